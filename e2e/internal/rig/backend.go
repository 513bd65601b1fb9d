package rig

import (
	"compress/gzip"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/collector/pdata/pmetric"
	"go.opentelemetry.io/collector/pdata/ptrace"
)

// A Backend is an OTLP/HTTP server that keeps what it gets.
type Backend struct {
	URL string
	// Busy has requests refused with an answer that asks for a retry, and Refused counts them.
	Busy    atomic.Bool
	Refused atomic.Int64

	t       *testing.T
	mu      sync.Mutex
	records []Record
	spans   []ptrace.Span
	metrics []pmetric.Metric
}

// NewBackend starts a back end for the length of a test.
func NewBackend(t *testing.T) *Backend {
	t.Helper()
	b := &Backend{t: t}
	mux := http.NewServeMux()
	mux.Handle("POST /v1/logs", b.handler(b.addLogs))
	mux.Handle("POST /v1/traces", b.handler(b.addTraces))
	mux.Handle("POST /v1/metrics", b.handler(b.addMetrics))
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	b.URL = server.URL
	return b
}

func (b *Backend) handler(add func([]byte) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if b.Busy.Load() {
			b.Refused.Add(1)
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		var body []byte
		unzipped, err := gzip.NewReader(r.Body)
		if err == nil {
			body, err = io.ReadAll(unzipped)
		}
		if err != nil { // as when the sender is killed
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		b.mu.Lock()
		defer b.mu.Unlock()
		assert.NoError(b.t, add(body))
	}
}

func (b *Backend) addLogs(body []byte) error {
	records, err := DecodeRecords(body)
	b.records = append(b.records, records...)
	return err
}

func (b *Backend) addTraces(body []byte) error {
	traces, err := new(ptrace.ProtoUnmarshaler).UnmarshalTraces(body)
	if err != nil {
		return err
	}
	for _, rs := range traces.ResourceSpans().All() {
		for _, ss := range rs.ScopeSpans().All() {
			for _, span := range ss.Spans().All() {
				b.spans = append(b.spans, span)
			}
		}
	}
	return nil
}

func (b *Backend) addMetrics(body []byte) error {
	metrics, err := new(pmetric.ProtoUnmarshaler).UnmarshalMetrics(body)
	if err != nil {
		return err
	}
	for _, rm := range metrics.ResourceMetrics().All() {
		for _, sm := range rm.ScopeMetrics().All() {
			for _, metric := range sm.Metrics().All() {
				b.metrics = append(b.metrics, metric)
			}
		}
	}
	return nil
}

// Records returns the log records that are not events.
func (b *Backend) Records() []Record {
	return slices.DeleteFunc(snapshot(b, &b.records), Record.isEvent)
}

// Events returns the events of topics in the given states, or all if none is given.
func (b *Backend) Events(states ...string) []Record {
	return Events(snapshot(b, &b.records), states...)
}

// Arrivals returns all log records, events included, in the order in which they came.
func (b *Backend) Arrivals() []Record { return snapshot(b, &b.records) }

// AwaitEvent waits for the first event in a state.
func (b *Backend) AwaitEvent(state string) Record {
	b.t.Helper()
	Await(b.t, "an event in the state "+state, func() bool { return len(b.Events(state)) > 0 })
	return b.Events(state)[0]
}

// Spans returns the spans received so far.
func (b *Backend) Spans() []ptrace.Span { return snapshot(b, &b.spans) }

// Metrics returns the metrics received so far.
func (b *Backend) Metrics() []pmetric.Metric { return snapshot(b, &b.metrics) }

func snapshot[T any](b *Backend, list *[]T) []T {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(*list)
}
