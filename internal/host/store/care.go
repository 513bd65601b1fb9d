package store

import (
	"context"
	"maps"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

const (
	// SaveInterval is how often a partition with open topics must be saved, to show that it is looked after.
	SaveInterval = time.Minute
	// orphanAge is how long such a partition goes unsaved before its collector is taken to be gone.
	orphanAge = 5 * SaveInterval / 2
)

// Carer takes on the open topics that nobody looks after.
type Carer interface {
	// Prepare goes on with a partition from its stored state.
	Prepare(partition.Key)
	// Abandon resolves the open topics of a state, and returns it without them, or nil if it cannot be used.
	Abandon(key partition.Key, state []byte) []byte
}

// FindOrphans gives the carer the partitions that have open topics and whose collector is gone.
// No record can come for those of another scheme, so they are abandoned.
//
// A collector that is starting may be the one that has just stopped. One that is running waits, as the other may be restarting.
func (s *Store) FindOrphans(ctx context.Context, starting bool, carer Carer) error {
	states, err := s.readIndex(ctx)
	if err != nil {
		return err
	}
	warn := starting
	for _, name := range slices.Sorted(maps.Keys(states)) {
		if ctx.Err() != nil {
			break // the rest are found next time
		}
		e := states[name]
		if warn && e.Scheme != s.scheme {
			warn = false
			s.logger.Warn("Some saved state no longer fits partition_by and metadata_keys; its open topics resolve, "+
				"and the rest is kept for a week in case they are changed back", zap.String("saved_under", e.Scheme), zap.String("now", s.scheme))
		}
		stopped := e.Released || s.client.file != nil // a file has one user at a time
		switch orphan := e.Open && (starting && stopped || e.age() > orphanAge); {
		case orphan && e.Scheme == s.scheme:
			carer.Prepare(partition.Key(e.Key))
		case orphan:
			if err := s.abandon(ctx, name, e, carer); err != nil {
				return err
			}
		}
	}
	return s.WriteIndex(ctx, false)
}

func (s *Store) abandon(ctx context.Context, name string, e entry, carer Carer) error {
	if _, done := s.unlisted[name]; done {
		return nil
	}
	state, err := s.client.get(ctx, name)
	if err != nil {
		return err
	}
	e.Open = false
	s.unlisted[name] = e
	if state == nil {
		return nil
	}
	if rest := carer.Abandon(partition.Key(e.Key), state); rest != nil {
		return s.client.set(ctx, name, rest)
	}
	if err := s.client.set(ctx, asideName(name, state), state); err != nil {
		return err
	}
	return s.client.delete(ctx, name)
}

// Rivals returns the partitions that another collector saved last, each with the time of its last record there, as in Save.
func (s *Store) Rivals(ctx context.Context) (map[partition.Key]int64, error) {
	states, err := s.readIndex(ctx)
	heard := map[partition.Key]int64{}
	for name, e := range states {
		if _, savedSince := s.unlisted[name]; !savedSince && e.Scheme == s.scheme && e.Owner != s.owner {
			heard[partition.Key(e.Key)] = e.Heard
		}
	}
	return heard, err
}
