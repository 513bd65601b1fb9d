// Package store keeps each partition's state in a storage extension.
//
// A state is read when its partition first shows up, so collectors that share a storage can take over from each other.
// An index lists the states, to find open topics that nobody looks after and to delete what has long been unused.
package store

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"sync"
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

var errPaused = errors.New("a read failed a moment ago")

// Store is one component's storage. Load and Forget may be called at any time, the other methods one at a time.
// Whatever goes wrong in the extension comes back as an error, and the next call tries again.
type Store struct {
	client *client
	scheme string
	owner  string // tells this collector's saves from those of others
	logger *zap.Logger

	pausedUntil atomic.Int64
	forgotten   sync.Map         // the names of states that are yet to be deleted
	unlisted    map[string]entry // saved since the index was written, by name
}

// New returns the store that an extension keeps for a component. It fails only if there is no such storage extension.
func New(host component.Host, extensionID component.ID, kind component.Kind, id component.ID,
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
	c := &client{
		connect: func(ctx context.Context) (storage.Client, error) { return extension.GetClient(ctx, kind, id, "") },
		turn:    make(chan struct{}, 1),
		file:    fileOf(extension, kind, id),
	}
	return &Store{client: c, scheme: scheme.String(), owner: rand.Text()[:12], logger: logger, unlisted: map[string]entry{}}, nil
}

// Close releases the storage client.
func (s *Store) Close(ctx context.Context) error {
	return s.client.close(ctx)
}

// Load passes a partition's state, if there is one, to restore. An error says that there may be one that was not restored.
func (s *Store) Load(key partition.Key, restore func([]byte) error) error {
	name := s.nameOf(key)
	if _, ok := s.forgotten.Load(name); ok {
		return nil
	}
	if time.Now().UnixNano() < s.pausedUntil.Load() {
		return errPaused
	}
	ctx, cancel := context.WithTimeout(context.Background(), loadTimeout)
	defer cancel()
	state, err := s.client.get(ctx, name)
	if err != nil {
		s.pausedUntil.Store(time.Now().Add(loadPause).UnixNano())
		s.logger.Warn("Cannot read the saved state; starting afresh", zap.Error(err), key.Field())
		return err
	}
	if state == nil {
		return nil
	}
	if err = restore(state); err != nil {
		s.logger.Warn("Cannot use the saved state; setting it aside and starting afresh",
			zap.Error(err), zap.String("set_aside_as", asideName(name, state)), key.Field())
	}
	return err
}

// SetAside copies a partition's stored state, if there is one, to a name that is never overwritten or deleted, and returns it.
func (s *Store) SetAside(ctx context.Context, key partition.Key) ([]byte, error) {
	name := s.nameOf(key)
	state, err := s.client.get(ctx, name)
	if err != nil || state == nil {
		return nil, err
	}
	return state, s.client.set(ctx, asideName(name, state), state)
}

// Save writes a partition's state. heard is the wall time of its last record here in Unix nanoseconds, or 0 if none has come.
// WriteIndex follows a round of them.
func (s *Store) Save(ctx context.Context, key partition.Key, state []byte, hasOpen bool, heard int64) error {
	name := s.nameOf(key)
	if err := s.client.set(ctx, name, state); err != nil {
		return err
	}
	s.unlisted[name] = entry{Scheme: s.scheme, Key: []byte(key), Saved: time.Now().Unix(), Open: hasOpen, Owner: s.owner, Heard: heard}
	return nil
}

// Forget hides a partition's state from Load at once, and leaves it to Purge to delete it. It does not block.
func (s *Store) Forget(key partition.Key) {
	s.forgotten.Store(s.nameOf(key), key)
}

// Purge deletes the states that were forgotten. It comes before a round of Save.
func (s *Store) Purge(ctx context.Context) error {
	for name, key := range s.forgotten.Range {
		if err := s.client.delete(ctx, name.(string)); err != nil {
			return err
		}
		s.unlisted[name.(string)] = entry{Scheme: s.scheme, Key: []byte(key.(partition.Key)), Owner: s.owner} // past its retention
		s.forgotten.Delete(name)
	}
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
