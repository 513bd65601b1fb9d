package logtopicsexporter

import (
	"context"
	"maps"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/confmap"
	"go.opentelemetry.io/collector/exporter"
	"go.opentelemetry.io/collector/exporter/exportertest"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/metadata"
)

type settings = map[string]any

type host map[component.ID]component.Component

func (h host) GetExtensions() map[component.ID]component.Component { return h }

// wire is an authenticator that hands each request to a handler. With no socket, a test can run on synctest's clock.
type wire struct {
	component.StartFunc
	component.ShutdownFunc
	handler http.Handler
}

func (w wire) RoundTripper(http.RoundTripper) (http.RoundTripper, error) { return w, nil }

func (w wire) RoundTrip(request *http.Request) (*http.Response, error) {
	recorder := httptest.NewRecorder()
	w.handler.ServeHTTP(recorder, request)
	return recorder.Result(), nil
}

// running is a started exporter.
type running struct {
	exporter.Logs
	t    *testing.T
	log  *observer.ObservedLogs
	stop func()
}

func configOf(t *testing.T, all ...settings) *Config {
	t.Helper()
	cfg := defaultConfig().(*Config)
	merged := settings{}
	for _, s := range all {
		maps.Copy(merged, s)
	}
	require.NoError(t, confmap.NewFromStringMap(merged).Unmarshal(cfg))
	return cfg
}

func start(t *testing.T, cfg *Config, extensions host, set exporter.Settings) *running {
	t.Helper()
	require.NoError(t, confmap.Validate(cfg))
	core, log := observer.New(zap.DebugLevel)
	set.Logger = zap.New(core)
	logs, err := NewFactory().CreateLogs(t.Context(), set, cfg)
	require.NoError(t, err)
	require.NoError(t, logs.Start(t.Context(), extensions))
	stop := sync.OnceFunc(func() { assert.NoError(t, logs.Shutdown(context.WithoutCancel(t.Context()))) })
	t.Cleanup(stop)
	return &running{logs, t, log, stop}
}

// startWired starts an exporter whose requests go to a handler. It needs a synctest bubble.
func startWired(t *testing.T, format string, handler http.Handler, more settings, others ...component.Host) *running {
	t.Helper()
	extensions := host{component.MustNewID("wire"): wire{handler: handler}}
	for _, other := range others {
		maps.Copy(extensions, other.GetExtensions())
	}
	wired := settings{"endpoint": "http://127.0.0.1:1/base", "format": format, "auth": settings{"authenticator": "wire"}}
	return start(t, configOf(t, wired, more), extensions, exportertest.NewNopSettings(metadata.Type))
}

// send passes events in one batch, and waits until the exporter has done what it can for now.
func (r *running) send(events ...topic.Event) {
	r.t.Helper()
	r.sendLogs(r.t.Context(), emit.Logs("", events))
}

func (r *running) sendLogs(ctx context.Context, logs plog.Logs) {
	r.t.Helper()
	require.NoError(r.t, r.ConsumeLogs(ctx, logs))
	pass(time.Millisecond)
}

func pass(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func story(t *testing.T, name string, tell func(t *testing.T)) {
	t.Helper()
	t.Run(name, func(t *testing.T) { synctest.Test(t, tell) })
}

// opened returns a topic's first event, by a clock that is far from the test's.
func opened(id string) topic.Event {
	at := time.Date(2031, time.March, 2, 9, 0, 0, 0, time.UTC)
	return topic.Event{
		ID: id, Fingerprint: "00ff", State: topic.Opened, Time: at, FirstSeen: at, Severity: int32(plog.SeverityNumberError),
		Title: "pool is full", Services: []string{"payment"}, Users: 10, ExpectedUsers: 0.25, Examples: []string{"pool is full for ann"},
	}
}

func updated(e topic.Event, users int, severity plog.SeverityNumber) topic.Event {
	e.State, e.Users, e.Severity = topic.Updated, users, int32(severity)
	return e
}

func resolved(e topic.Event, reason topic.Reason) topic.Event {
	e.State, e.Reason, e.PeakUsers, e.Duration = topic.Resolved, reason, 70, 90*time.Second
	return e
}

func merged(e topic.Event, into string) topic.Event {
	e.State, e.MergedInto = topic.Merged, into
	return e
}
