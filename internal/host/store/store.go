// Package store keeps each partition's state in a storage extension.
//
// A state is read when its partition first shows up, so collectors that share a storage can take over from each other.
// An index lists the states, to find open topics that nobody looks after and to delete what has long been unused.
package store

import (
	"context"
	"crypto/sha256"
	"fmt"
	"sync/atomic"
	"time"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/extension/xextension/storage"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

const (
	// loadTimeout is how long a partition's first record may wait for its state.
	loadTimeout = 2 * time.Second
	// loadPause is how long no state is read after a read has failed.
	loadPause = 30 * time.Second
)

// Store is one component's storage. Load may be called at any time, the other methods one at a time.
type Store struct {
	client storage.Client
	scheme string
	logger *zap.Logger

	pausedUntil atomic.Int64
	unlisted    map[string]entry // saved since the index was written, by name
}

// Open returns the store that an extension keeps for a component.
func Open(ctx context.Context, host component.Host, extensionID component.ID, kind component.Kind, id component.ID,
	scheme partition.Scheme, logger *zap.Logger,
) (*Store, error) {
	found, ok := host.GetExtensions()[extensionID]
	if !ok {
		return nil, fmt.Errorf("storage is %q, but no such extension is running; configure it under extensions and list it in service::extensions", extensionID)
	}
	extension, ok := found.(storage.Extension)
	if !ok {
		return nil, fmt.Errorf("storage is %q, which is no storage extension; name one that is, such as file_storage", extensionID)
	}
	client, err := extension.GetClient(ctx, kind, id, "")
	if err != nil {
		return nil, fmt.Errorf("storage is %q, which cannot be opened: %w", extensionID, err)
	}
	return &Store{client: client, scheme: scheme.String(), logger: logger, unlisted: map[string]entry{}}, nil
}

// Close releases the storage client.
func (s *Store) Close(ctx context.Context) error {
	return s.client.Close(ctx)
}

// Load passes a partition's state, if there is one, to restore. It returns false if there may be one that was not restored.
func (s *Store) Load(key partition.Key, restore func([]byte) error) bool {
	if time.Now().UnixNano() < s.pausedUntil.Load() {
		return false
	}
	name := s.nameOf(key)
	state, err := s.getSoon(name)
	if err != nil {
		s.pausedUntil.Store(time.Now().Add(loadPause).UnixNano())
		s.logger.Warn("Cannot read the saved state; starting afresh", zap.Error(err), key.Field())
		return false
	}
	if state == nil {
		return true
	}
	if err := restore(state); err != nil {
		s.logger.Warn("Cannot use the saved state; setting it aside and starting afresh",
			zap.Error(err), zap.String("set_aside_as", asideName(name, state)), key.Field())
		return false
	}
	return true
}

// getSoon holds to loadTimeout also with a client that ignores its context.
func (s *Store) getSoon(name string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(context.Background(), loadTimeout)
	defer cancel()
	var value []byte
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = s.client.Get(ctx, name)
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// SetAside copies a partition's stored state, if there is one, to a name that is never overwritten or deleted.
func (s *Store) SetAside(ctx context.Context, key partition.Key) error {
	name := s.nameOf(key)
	state, err := s.client.Get(ctx, name)
	if err != nil || state == nil {
		return err
	}
	return s.client.Set(ctx, asideName(name, state), state)
}

// Save writes a partition's state. WriteIndex follows a round of them.
func (s *Store) Save(ctx context.Context, key partition.Key, state []byte, hasOpen bool) error {
	name := s.nameOf(key)
	if err := s.client.Set(ctx, name, state); err != nil {
		return err
	}
	s.unlisted[name] = entry{Scheme: s.scheme, Key: []byte(key), Saved: time.Now().Unix(), Open: hasOpen}
	return nil
}

// nameOf depends on the scheme, so that no state is used for a partition that covers other records.
func (s *Store) nameOf(key partition.Key) string {
	sum := sha256.Sum256([]byte(s.scheme + string(key)))
	return fmt.Sprintf("state.%x", sum[:16])
}

func asideName(name string, value []byte) string {
	sum := sha256.Sum256(value)
	return fmt.Sprintf("set_aside.%s.%x", name, sum[:8])
}
