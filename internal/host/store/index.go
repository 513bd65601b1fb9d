package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

const (
	indexName    = "index"
	indexVersion = 1

	// SaveInterval is how often a partition with open topics must be saved, to show that it is looked after.
	SaveInterval = time.Minute
	// orphanAge is how long such a partition goes unsaved before its collector is taken to be dead.
	orphanAge = 5 * SaveInterval / 2
	// retention is how long the state of a partition without records is kept.
	retention = 7 * 24 * time.Hour
)

// index lists the stored states by name.
type index map[string]entry

type entry struct {
	Scheme   string `json:"scheme"`
	Key      []byte `json:"key"`
	Saved    int64  `json:"saved"` // Unix time
	Open     bool   `json:"open,omitempty"`
	Released bool   `json:"released,omitempty"` // saved by a collector as it stopped
}

func (e entry) age() time.Duration {
	return time.Since(time.Unix(e.Saved, 0))
}

// envelope is the stored form of the index.
type envelope struct {
	Version  int             `json:"version"`
	Checksum uint32          `json:"checksum"`
	States   json.RawMessage `json:"states"`
}

// Orphans returns the partitions that have open topics and whose collector has stopped or died.
func (s *Store) Orphans(ctx context.Context) ([]partition.Key, error) {
	states, err := s.readIndex(ctx)
	var keys []partition.Key
	for _, e := range states {
		if e.Scheme == s.scheme && e.Open && (e.Released || e.age() > orphanAge) {
			keys = append(keys, partition.Key(e.Key))
		}
	}
	slices.Sort(keys)
	return keys, err
}

// CheckScheme warns if the storage holds states that were partitioned in another way.
func (s *Store) CheckScheme(ctx context.Context) error {
	states, err := s.readIndex(ctx)
	for _, e := range states {
		if e.Scheme != s.scheme {
			s.logger.Warn("Some saved state no longer fits partition_by and metadata_keys; it is set aside for a week, in case they are changed back",
				zap.String("saved_under", e.Scheme), zap.String("now", s.scheme))
			break
		}
	}
	return err
}

// WriteIndex lists the states saved since it was last called, and deletes those past their retention.
// With release, their open topics are free for the next collector that starts.
func (s *Store) WriteIndex(ctx context.Context, release bool) error {
	if len(s.unlisted) == 0 {
		return nil
	}
	states, err := s.readIndex(ctx) // another collector may have changed it
	if err != nil {
		return err
	}
	for name, e := range s.unlisted {
		e.Released = release
		states[name] = e
	}
	for name, e := range states {
		if e.age() > retention && s.client.Delete(ctx, name) == nil {
			delete(states, name)
		}
	}
	if err := s.client.Set(ctx, indexName, states.encode()); err != nil {
		return err
	}
	s.unlisted = map[string]entry{}
	return nil
}

// readIndex sets an unusable index aside. The states are found without it, and list themselves again as they are saved.
func (s *Store) readIndex(ctx context.Context) (index, error) {
	stored, err := s.client.Get(ctx, indexName)
	if err != nil || stored == nil {
		return index{}, err
	}
	states, err := decodeIndex(stored)
	if err == nil {
		return states, nil
	}
	aside := asideName(indexName, stored)
	s.logger.Warn("Cannot use the index of saved states; setting it aside", zap.Error(err), zap.String("set_aside_as", aside))
	if err := s.client.Set(ctx, aside, stored); err != nil {
		return index{}, err
	}
	return index{}, s.client.Delete(ctx, indexName)
}

func (x index) encode() []byte {
	states, _ := json.Marshal(x) // strings, numbers and booleans cannot fail
	stored, _ := json.Marshal(envelope{Version: indexVersion, Checksum: crc32.ChecksumIEEE(states), States: states})
	return stored
}

func decodeIndex(stored []byte) (index, error) {
	var e envelope
	if err := json.Unmarshal(stored, &e); err != nil {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	if e.Version != indexVersion {
		return nil, fmt.Errorf("its format is version %d, and this collector reads version %d", e.Version, indexVersion)
	}
	var states index
	if crc32.ChecksumIEEE(e.States) != e.Checksum || json.Unmarshal(e.States, &states) != nil || states == nil {
		return nil, errors.New("it is damaged: the content does not match the checksum")
	}
	return states, nil
}
