package service

import (
	"maps"
	"sync"

	"go.opentelemetry.io/collector/component"
)

// Registry lets the instances that a collector creates for one component, one for each pipeline or signal, share a T.
// The zero Registry is ready for use.
type Registry[T any] struct {
	mu     sync.Mutex
	shared map[instanceKey]*T
}

// instanceKey includes the configuration, as a reload or a second collector in the process has the same ids.
type instanceKey struct {
	id  component.ID
	cfg component.Config
}

// Get returns the component's T, which create makes the first time.
func (r *Registry[T]) Get(id component.ID, cfg component.Config, create func() (*T, error)) (*T, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	key := instanceKey{id, cfg}
	if shared, ok := r.shared[key]; ok {
		return shared, nil
	}
	shared, err := create()
	if err != nil {
		return nil, err
	}
	if r.shared == nil {
		r.shared = map[instanceKey]*T{}
	}
	r.shared[key] = shared
	return shared, nil
}

// Remove forgets a T that has been shut down.
func (r *Registry[T]) Remove(shared *T) {
	r.mu.Lock()
	defer r.mu.Unlock()
	maps.DeleteFunc(r.shared, func(_ instanceKey, other *T) bool { return other == shared })
}
