package logtopicsprocessor

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/consumer/consumererror"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/sdk/metric/metricdata"

	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

// metric returns the sum of an own metric's points that have all the given attribute values. A histogram gives its count.
func (p *pipelines) metric(name string, values ...string) int64 {
	return p.sum("otelcol_log_topics_"+name, values...)
}

// sum is metric for a whole name. It fails the test if there is no such point.
func (p *pipelines) sum(name string, values ...string) (sum int64) {
	m, err := p.telemetry.GetMetric(name)
	require.NoError(p.t, err)
	var points []metricdata.DataPoint[int64]
	switch data := m.Data.(type) {
	case metricdata.Sum[int64]:
		points = data.DataPoints
	case metricdata.Gauge[int64]:
		points = data.DataPoints
	case metricdata.Histogram[float64]:
		return int64(data.DataPoints[0].Count)
	}
	found := false
	for _, point := range points {
		lacks := func(value string) bool {
			return !slices.ContainsFunc(point.Attributes.ToSlice(), func(kv attribute.KeyValue) bool { return kv.Value.AsString() == value })
		}
		if !slices.ContainsFunc(values, lacks) {
			sum, found = sum+point.Value, true
		}
	}
	require.True(p.t, found, "%s has no series for %q", name, values)
	return sum
}

func TestTelemetryAndTheLogFollowTheDetector(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cfg := testlogs.Config()
		cfg.Conditions = []string{`not IsMatch(log.body, "basket")`}
		p := start(t, cfg)
		learning := p.log.FilterMessageSnippet("Learning what is normal").All()
		require.Len(t, learning, 1)
		assert.Equal(t, "3m0s", learning[0].ContextMap()["learning_period"])
		assert.Equal(t, int64(1), p.metric("partitions", "learning", "processor/log_topics"))

		p.play(faulty, 0, testlogs.FaultOpen)
		assert.Equal(t, 1, p.logged("ready to report topics"))
		users := p.log.FilterMessageSnippet("stands for a user").All()
		require.Len(t, users, 1)
		assert.Equal(t, "user.id", users[0].ContextMap()["counted_by"])

		assert.Equal(t, int64(1), p.metric("partitions", "ready"))
		assert.Equal(t, int64(1), p.metric("topics_open"))
		assert.Equal(t, int64(3*testlogs.FaultOpen), p.metric("records_skipped", "filtered"))
		assert.Equal(t, int64(p.out.LogRecordCount()-len(p.events())), p.metric("records_read")+p.metric("records_skipped"))
		for _, name := range []string{"terms", "graph_nodes", "graph_edges", "memory", "quantum_close_duration"} {
			assert.Positive(t, p.metric(name), name)
		}
		assert.Zero(t, p.metric("evictions"))
	})
}

func TestCountersToAlertOnStartAtZero(t *testing.T) {
	p := start(t, testlogs.Config())
	for _, reason := range []string{"queue_full", "rejected", "shutdown"} {
		assert.Zero(t, p.metric("events_dropped", "logs", reason))
	}
	for _, reason := range []string{"partition_limit", "error"} {
		assert.Zero(t, p.metric("records_skipped", reason))
	}
	assert.Zero(t, p.metric("evictions"))
}

func TestItemsAreCountedAsByOtherProcessors(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, testlogs.Config())
		p.play(faulty, 0, testlogs.FaultOpen)
		p.pass("", testlogs.Trace(0, 0))
		require.NotEmpty(t, p.events())
		assert.Equal(t, int64(p.out.LogRecordCount()-len(p.events())), p.sum("otelcol_processor_incoming_items", "log_topics", "logs"))
		assert.Equal(t, int64(p.out.LogRecordCount()), p.sum("otelcol_processor_outgoing_items", "log_topics", "logs"))
		assert.Equal(t, int64(1), p.sum("otelcol_processor_incoming_items", "log_topics", "traces"))
		assert.Equal(t, int64(1), p.sum("otelcol_processor_outgoing_items", "log_topics", "traces"))
	})
}

func TestRejectedEventsAreCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, rejected := start(t, testlogs.Config()), 0
		p.gate = func(_ context.Context, logs plog.Logs) error {
			if isEvents(logs) {
				rejected += logs.LogRecordCount()
				return consumererror.NewPermanent(errBusy)
			}
			return nil
		}
		p.play(faulty, 0, testlogs.Calm)
		assert.Equal(t, int64(rejected), p.metric("events_dropped", "logs", "rejected"))
		assert.Positive(t, p.logged("Dropped events"))
	})
}

func TestAStormSaysHowManyTopicsAreHeldBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const faults = 30
		p := start(t, testlogs.Config())
		p.play(testlogs.Shop{}, 0, testlogs.FaultStart)
		for second := testlogs.FaultStart; second < testlogs.FaultOpen; second++ {
			for n := range faults {
				logs := testlogs.Shop{Fault: testlogs.Word(3*n) + " " + testlogs.Word(3*n+1) + " " + testlogs.Word(3*n+2)}.Second(second)
				logs.ResourceLogs().At(1).Resource().Attributes().PutStr("service.name", testlogs.Word(1000+n))
				for lr := range testlogs.Records(logs) {
					user, _ := lr.Attributes().Get("user.id")
					user.SetStr(user.Str() + testlogs.Word(n))
					lr.SetTraceID(testlogs.Trace(second, 100+n))
				}
				require.NoError(t, p.logs.ConsumeLogs(t.Context(), logs))
			}
		}
		require.Len(t, p.life(), 10)
		assert.Equal(t, int64(faults-10), p.metric("topics_held_back"))
		assert.Equal(t, int64(faults-10), p.events()[9]["logtopics.held_back"])
		assert.Positive(t, p.logged("held back"))
	})
}
