package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"time"

	"go.uber.org/zap"
)

const (
	indexName    = "index"
	indexVersion = 1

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
	Owner    string `json:"owner,omitempty"`    // that collector
	Heard    int64  `json:"heard,omitempty"`    // when it last had a record of the partition, in Unix nanoseconds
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
		if e.age() > retention && s.client.delete(ctx, name) == nil {
			delete(states, name)
		}
	}
	if err := s.client.set(ctx, indexName, states.encode()); err != nil {
		return err
	}
	s.unlisted = map[string]entry{}
	return nil
}

// readIndex sets an unusable index aside. The states are found without it, and list themselves again as they are saved.
func (s *Store) readIndex(ctx context.Context) (index, error) {
	stored, err := s.client.get(ctx, indexName)
	if err != nil || stored == nil {
		return index{}, err
	}
	states, err := decodeIndex(stored)
	if err == nil {
		return states, nil
	}
	aside := asideName(indexName, stored)
	s.logger.Warn("Cannot use the index of saved states; setting it aside", zap.Error(err), zap.String("set_aside_as", aside))
	if err := s.client.set(ctx, aside, stored); err != nil {
		return index{}, err
	}
	return index{}, s.client.delete(ctx, indexName)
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
