// Package storetest has a storage extension in memory, for tests.
package storetest

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/component/componentstatus"
	"go.opentelemetry.io/collector/extension/xextension/storage"
)

// ID is the id under which a Memory lists itself.
var ID = component.MustNewID("memory")

// Memory is a host with one storage extension, and that extension's only client.
type Memory struct {
	component.StartFunc
	component.ShutdownFunc

	mu     sync.Mutex
	values map[string][]byte
	fault  func() error
	status []componentstatus.Status
}

// New returns an empty Memory.
func New() *Memory {
	return &Memory{values: map[string][]byte{}}
}

// Clone returns what a crash would leave behind now.
func (m *Memory) Clone() *Memory {
	m.mu.Lock()
	defer m.mu.Unlock()
	return &Memory{values: maps.Clone(m.values)}
}

// Break has every operation, from GetClient to Close, call fault first, and fail with its error. Nil repairs the Memory.
func (m *Memory) Break(fault func() error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.fault = fault
}

// WithPrefix returns the entries whose keys start with prefix.
func (m *Memory) WithPrefix(prefix string) map[string][]byte {
	values := m.Clone().values
	maps.DeleteFunc(values, func(key string, _ []byte) bool { return !strings.HasPrefix(key, prefix) })
	return values
}

func (m *Memory) do(operation func()) error {
	m.mu.Lock()
	fault := m.fault
	m.mu.Unlock()
	if fault != nil {
		if err := fault(); err != nil {
			return err
		}
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	operation()
	return nil
}

// GetExtensions implements component.Host.
func (m *Memory) GetExtensions() map[component.ID]component.Component {
	return map[component.ID]component.Component{ID: m}
}

// Report implements componentstatus.Reporter.
func (m *Memory) Report(event *componentstatus.Event) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.status = append(m.status, event.Status())
}

// Statuses returns what components have reported.
func (m *Memory) Statuses() []componentstatus.Status {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.status)
}

// GetClient implements storage.Extension.
func (m *Memory) GetClient(context.Context, component.Kind, component.ID, string) (storage.Client, error) {
	return m, m.do(func() {})
}

// Get implements storage.Client.
func (m *Memory) Get(_ context.Context, key string) ([]byte, error) {
	var value []byte
	err := m.do(func() { value = slices.Clone(m.values[key]) })
	return value, err
}

// Set implements storage.Client.
func (m *Memory) Set(_ context.Context, key string, value []byte) error {
	return m.do(func() { m.values[key] = slices.Clone(value) })
}

// Delete implements storage.Client.
func (m *Memory) Delete(_ context.Context, key string) error {
	return m.do(func() { delete(m.values, key) })
}

// Batch is not supported.
func (*Memory) Batch(context.Context, ...*storage.Operation) error {
	return errors.ErrUnsupported
}

// Close leaves the Memory usable.
func (m *Memory) Close(context.Context) error {
	return m.do(func() {})
}
