package service

import (
	"context"
	"errors"
	"time"

	"go.opentelemetry.io/collector/component"

	"github.com/logtopics/logtopicsprocessor/internal/host/engine"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/host/store"
)

const (
	// saveDelay lies between a topic's opening or end and the save. It lets the event leave first, and gathers a storm's saves.
	saveDelay = 500 * time.Millisecond
	// openTimeout is how long storage that hangs may hold up the start.
	openTimeout = 5 * time.Second
)

// openStore fails only for a wrong configuration. Without its state the component still does its work.
func (s *Service) openStore(ctx context.Context, host component.Host, scheme partition.Scheme) (err error) {
	if s.cfg.Storage == nil {
		return nil
	}
	if s.store, err = store.New(host, *s.cfg.Storage, s.kind, s.id, scheme, s.logger); err != nil {
		return err
	}
	s.health = &health{host: host, storage: *s.cfg.Storage, logger: s.logger}
	ctx, cancel := context.WithTimeout(ctx, openTimeout)
	defer cancel()
	if err := s.store.FindOrphans(ctx, true, s.engine); err != nil {
		s.health.fail(err)
	}
	return nil
}

func (s *Service) load(key partition.Key, restore func([]byte) error) bool {
	if s.store == nil {
		return true
	}
	defer s.wakeSaver()
	err := s.store.Load(key, restore)
	if err != nil && !errors.Is(err, engine.ErrMisfit) {
		s.health.fail(err)
	}
	return err == nil
}

// forget keeps topics that have resolved from coming back with their partition's saved state.
func (s *Service) forget(key partition.Key) {
	if s.store != nil {
		s.store.Forget(key)
	}
}

func (s *Service) wakeSaver() {
	select {
	case s.saveSoon <- struct{}{}:
	default:
	}
}

func (s *Service) keepSaving(ctx context.Context) {
	ticker := time.NewTicker(store.SaveInterval)
	defer ticker.Stop()
	var soon <-chan time.Time
	for {
		var err error
		select {
		case <-ctx.Done():
			return
		case <-s.saveSoon:
			if soon == nil {
				soon = time.After(saveDelay)
			}
		case <-soon:
			soon, err = nil, s.save(ctx, engine.Urgent, false)
		case <-ticker.C:
			if err = s.round(ctx); err == nil && ctx.Err() == nil {
				s.health.succeed()
			}
		}
		if err != nil && ctx.Err() == nil {
			s.health.fail(err)
		}
	}
}

// round saves all that has changed, and takes on the open topics that nobody looks after.
func (s *Service) round(ctx context.Context) error {
	if err := s.save(ctx, engine.Due, false); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, store.SaveInterval)
	defer cancel()
	return s.store.FindOrphans(ctx, false, s.engine)
}

func (s *Service) save(ctx context.Context, least engine.Urgency, last bool) error {
	ctx, cancel := context.WithTimeout(ctx, store.SaveInterval)
	defer cancel()
	rivals, err := s.store.Rivals(ctx)
	if err != nil {
		return err
	}
	s.engine.Yield(rivals, store.SaveInterval)
	if err = s.store.Purge(ctx); err == nil {
		err = s.engine.Save(least, func(state engine.State) error { return s.write(ctx, state) })
	}
	return errors.Join(err, s.store.WriteIndex(ctx, last))
}

func (s *Service) write(ctx context.Context, state engine.State) (err error) {
	var unread []byte
	if state.Unread {
		if unread, err = s.store.SetAside(ctx, state.Key); err != nil {
			return err
		}
	}
	if err = s.store.Save(ctx, state.Key, state.Snapshot, state.HasOpen, state.Heard); err != nil {
		return err
	}
	if state.Unresolved && unread != nil {
		s.engine.Abandon(state.Key, unread)
	}
	return nil
}
