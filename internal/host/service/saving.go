package service

import (
	"context"
	"errors"
	"fmt"
	"time"

	"go.opentelemetry.io/collector/component"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/host/engine"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/host/store"
)

// saveDelay lies between a topic's opening or end and the save. It lets the event leave first, and gathers a storm's saves.
const saveDelay = 500 * time.Millisecond

func (s *Service) openStore(ctx context.Context, host component.Host, scheme partition.Scheme) (err error) {
	if s.cfg.Storage == nil {
		return nil
	}
	if s.store, err = store.Open(ctx, host, *s.cfg.Storage, s.kind, s.id, scheme, s.logger); err != nil {
		return err
	}
	if err = s.store.CheckScheme(ctx); err == nil {
		err = s.adoptOrphans(ctx)
	}
	if err != nil {
		return fmt.Errorf("storage is %q, which cannot be read; repair it, or remove the setting to run without saved state: %w", s.cfg.Storage, err)
	}
	return nil
}

func (s *Service) load(key partition.Key, restore func([]byte) error) bool {
	if s.store == nil {
		return true
	}
	defer s.wakeSaver()
	return s.store.Load(key, restore)
}

// adoptOrphans restores the open topics that nobody looks after, so that they resolve even if no record comes for them.
func (s *Service) adoptOrphans(ctx context.Context) error {
	keys, err := s.store.Orphans(ctx)
	for _, key := range keys {
		s.engine.Prepare(key)
	}
	return err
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
			if err = s.save(ctx, engine.Due, false); err == nil {
				err = s.adoptOrphans(ctx)
			}
		}
		if err != nil && ctx.Err() == nil {
			s.logger.Warn("Storage failed; detection goes on, and saving will be tried again", zap.Error(err))
		}
	}
}

func (s *Service) save(ctx context.Context, least engine.Urgency, last bool) error {
	ctx, cancel := context.WithTimeout(ctx, store.SaveInterval)
	defer cancel()
	err := s.engine.Save(least, func(state engine.State) error {
		if state.Unread {
			if err := s.store.SetAside(ctx, state.Key); err != nil {
				return err
			}
		}
		return s.store.Save(ctx, state.Key, state.Snapshot, state.HasOpen)
	})
	if err = errors.Join(err, s.store.WriteIndex(ctx, last)); err != nil {
		return fmt.Errorf("cannot save the state to %q: %w", s.cfg.Storage, err)
	}
	return nil
}
