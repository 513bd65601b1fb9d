package logtopicsconnector

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component/componenttest"
	"go.opentelemetry.io/collector/connector"
	"go.opentelemetry.io/collector/connector/connectortest"
	"go.opentelemetry.io/collector/consumer"
	"go.opentelemetry.io/collector/consumer/consumertest"
	"go.opentelemetry.io/collector/pdata/pmetric"

	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
	"github.com/logtopics/logtopicsprocessor/logtopicsconnector/internal/metadata"
)

// instances are those of one connector that feeds all three signals.
type instances []connector.Logs

func start(t *testing.T, cfg *Config, logs consumer.Logs, traces consumer.Traces, metrics consumer.Metrics) instances {
	t.Helper()
	factory, set := NewFactory(), connectortest.NewNopSettings(metadata.Type)
	toTraces, err := factory.CreateLogsToTraces(t.Context(), set, cfg, traces)
	require.NoError(t, err)
	toLogs, err := factory.CreateLogsToLogs(t.Context(), set, cfg, logs)
	require.NoError(t, err)
	toMetrics, err := factory.CreateLogsToMetrics(t.Context(), set, cfg, metrics)
	require.NoError(t, err)
	all := instances{toLogs, toTraces, toMetrics}
	for _, c := range all {
		require.NoError(t, c.Start(t.Context(), componenttest.NewNopHost()))
		t.Cleanup(func() { require.NoError(t, c.Shutdown(context.Background())) })
	}
	return all
}

func (all instances) playUntil(t *testing.T, second int) {
	t.Helper()
	for logs := range (testlogs.Shop{Fault: testlogs.Fault}).Seconds(0, second) {
		logs.MarkReadOnly()
		for _, c := range all {
			require.NoError(t, c.ConsumeLogs(t.Context(), logs))
		}
	}
}

func usersPoints(sink *consumertest.MetricsSink) (points []pmetric.NumberDataPoint) {
	for _, metrics := range sink.AllMetrics() {
		for _, m := range metrics.ResourceMetrics().At(0).ScopeMetrics().At(0).Metrics().All() {
			for _, dp := range m.Gauge().DataPoints().All() {
				if m.Name() == "logtopics.topic.users" {
					points = append(points, dp)
				}
			}
		}
	}
	return points
}

func TestOneDetectionFeedsAllThreeSignals(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		logs, traces, metrics := &consumertest.LogsSink{}, &consumertest.TracesSink{}, &consumertest.MetricsSink{}
		cfg := testlogs.Config()
		cfg.TagRecords = true // has no effect
		start(t, cfg, logs, traces, metrics).playUntil(t, testlogs.Calm)

		events := testlogs.Events(logs.AllLogs()...)
		require.Equal(t, []string{"opened", "resolved"}, testlogs.Life(events))
		assert.Equal(t, len(events), logs.LogRecordCount(), "only events leave")
		assert.Equal(t, events[0]["logtopics.users"], events[0]["logtopics.records"], "each record is counted once")

		id := events[0]["logtopics.id"].(string)
		require.Equal(t, len(events), traces.SpanCount())
		for i, batch := range traces.AllTraces() {
			span := batch.ResourceSpans().At(0).ScopeSpans().At(0).Spans().At(0)
			assert.Equal(t, id+id, span.TraceID().String())
			assert.Subset(t, span.Events().At(0).Attributes().AsRaw(), events[i])
			assert.Positive(t, span.Links().Len())
			assert.Equal(t, "topic "+events[i]["logtopics.state"].(string), span.Name())
		}

		points := usersPoints(metrics)
		require.Len(t, points, len(events), "no timer has fired")
		assert.Equal(t, map[string]any{"fingerprint": events[0]["logtopics.fingerprint"], "severity": "error", "service": "payment"}, points[0].Attributes().AsRaw())
		assert.Equal(t, events[0]["logtopics.users"], points[0].IntValue())
		assert.Zero(t, points[len(points)-1].IntValue())
	})
}

func TestMetricsRepeatWhileATopicIsOpenAndEndAfterIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		metrics := &consumertest.MetricsSink{}
		start(t, testlogs.Config(), consumertest.NewNop(), consumertest.NewNop(), metrics).playUntil(t, testlogs.FaultOpen)
		metrics.Reset()
		time.Sleep(35 * time.Second)
		points := usersPoints(metrics)
		require.GreaterOrEqual(t, len(points), 3)
		assert.Positive(t, points[len(points)-1].IntValue())

		time.Sleep(time.Hour)
		points = usersPoints(metrics)
		assert.True(t, points[len(points)-1].Flags().NoRecordedValue())
		assert.Less(t, points[len(points)-1].Timestamp().AsTime(), time.Now().Add(-5*time.Minute))
	})
}

func TestAFailingSignalDoesNotDisturbAnother(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		logs, failing := &consumertest.LogsSink{}, consumertest.NewErr(errors.New("down"))
		start(t, testlogs.Config(), logs, failing, failing).playUntil(t, testlogs.Calm)
		time.Sleep(time.Minute)
		assert.Equal(t, []string{"opened", "resolved"}, testlogs.Life(testlogs.Events(logs.AllLogs()...)))
	})
}

func TestTheFirstShutdownFlushesEverySignal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		logs, traces := &consumertest.LogsSink{}, &consumertest.TracesSink{}
		all := start(t, testlogs.Config(), logs, traces, consumertest.NewNop())
		all.playUntil(t, testlogs.FaultStart+9)
		require.Zero(t, logs.LogRecordCount())
		require.NoError(t, all[2].Shutdown(t.Context()))
		assert.Equal(t, 1, logs.LogRecordCount())
		assert.Equal(t, 1, traces.SpanCount())
	})
}

func TestAnAgentSendsOnlyDigestsAndOnlyAsLogs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		factory, set, cfg := NewFactory(), connectortest.NewNopSettings(metadata.Type), testlogs.Config()
		cfg.Mode = "digest"
		_, err := factory.CreateLogsToTraces(t.Context(), set, cfg, consumertest.NewNop())
		require.ErrorContains(t, err, "feeds a traces pipeline, but mode digest makes only log records")
		_, err = factory.CreateLogsToMetrics(t.Context(), set, cfg, consumertest.NewNop())
		require.ErrorContains(t, err, "feeds a metrics pipeline")

		digests, events := &consumertest.LogsSink{}, &consumertest.LogsSink{}
		agent, err := factory.CreateLogsToLogs(t.Context(), set, cfg, digests)
		require.NoError(t, err)
		require.NoError(t, agent.Start(t.Context(), componenttest.NewNopHost()))
		instances{agent}.playUntil(t, testlogs.Calm)
		require.NoError(t, agent.Shutdown(t.Context()))
		assert.Equal(t, testlogs.Calm/10, digests.LogRecordCount(), "one for each quantum")

		detector := start(t, testlogs.Config(), events, consumertest.NewNop(), consumertest.NewNop())
		for _, logs := range digests.AllLogs() {
			for _, c := range detector {
				require.NoError(t, c.ConsumeLogs(t.Context(), logs))
			}
		}
		assert.Equal(t, []string{"opened", "resolved"}, testlogs.Life(testlogs.Events(events.AllLogs()...)))
	})
}
