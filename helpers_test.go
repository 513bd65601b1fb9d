package logtopicsprocessor

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/component/componenttest"
	"go.opentelemetry.io/collector/consumer"
	"go.opentelemetry.io/collector/consumer/consumertest"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.opentelemetry.io/collector/processor"
	"go.opentelemetry.io/collector/processor/processortest"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"github.com/logtopics/logtopicsprocessor/internal/metadata"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

var faulty = testlogs.Shop{Fault: testlogs.Fault}

// pipelines are a logs and a traces pipeline with the same processor, or an agent's logs pipeline. Most tests run them in a synctest bubble,
// where the wall clock moves only when they sleep.
type pipelines struct {
	t         *testing.T
	logs      processor.Logs
	traces    processor.Traces
	out       consumertest.LogsSink
	spans     consumertest.TracesSink
	log       *observer.ObservedLogs
	telemetry *componenttest.Telemetry

	// gate, if set, sees each batch on its way to out, and may block or refuse it.
	gate func(context.Context, plog.Logs) error
}

func start(t *testing.T, cfg *Config) *pipelines {
	t.Helper()
	return startOn(t, cfg, componenttest.NewNopHost())
}

func startOn(t *testing.T, cfg *Config, host component.Host) *pipelines {
	t.Helper()
	p := &pipelines{t: t, telemetry: componenttest.NewTelemetry()}
	core, log := observer.New(zap.InfoLevel)
	set := processortest.NewNopSettings(metadata.Type)
	set.ID, set.TelemetrySettings = component.NewID(metadata.Type), p.telemetry.NewTelemetrySettings()
	set.Logger, p.log = zap.New(core), log

	next, err := consumer.NewLogs(func(ctx context.Context, logs plog.Logs) error {
		if p.gate != nil {
			if err := p.gate(ctx, logs); err != nil {
				return err
			}
		}
		return p.out.ConsumeLogs(ctx, logs)
	})
	require.NoError(t, err)
	factory := NewFactory()
	if cfg.Mode != "digest" {
		p.traces, err = factory.CreateTraces(t.Context(), set, cfg, &p.spans)
		require.NoError(t, err)
	}
	p.logs, err = factory.CreateLogs(t.Context(), set, cfg, next)
	require.NoError(t, err)
	if p.traces != nil {
		require.NoError(t, p.traces.Start(t.Context(), host))
	}
	require.NoError(t, p.logs.Start(t.Context(), host))
	t.Cleanup(func() {
		p.stop()
		require.NoError(t, p.telemetry.Shutdown(context.Background()))
		require.Empty(t, p.log.FilterMessageSnippet("Detection failed").All(), "no panic was contained")
	})
	return p
}

func (p *pipelines) stop() {
	if p.traces != nil {
		require.NoError(p.t, p.traces.Shutdown(context.Background()))
	}
	require.NoError(p.t, p.logs.Shutdown(context.Background()))
}

func (p *pipelines) play(shop testlogs.Shop, from, to int) {
	for logs := range shop.Seconds(from, to) {
		require.NoError(p.t, p.logs.ConsumeLogs(p.t.Context(), logs))
	}
}

func (p *pipelines) events() []map[string]any {
	return testlogs.Events(p.out.AllLogs()...)
}

func (p *pipelines) life() []string {
	return testlogs.Life(p.events())
}

func (p *pipelines) logged(snippet string) int {
	return p.log.FilterMessageSnippet(snippet).Len()
}

// resource returns the resource attributes of the first batch that came out.
func (p *pipelines) resource() map[string]any {
	return p.out.AllLogs()[0].ResourceLogs().At(0).Resource().Attributes().AsRaw()
}

func isEvents(logs plog.Logs) bool {
	return len(testlogs.Events(logs)) > 0
}

func sleep(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}
