package emit

import (
	"flag"
	"testing"
	"time"

	"github.com/open-telemetry/opentelemetry-collector-contrib/pkg/golden"
	"github.com/open-telemetry/opentelemetry-collector-contrib/pkg/pdatatest/plogtest"
	"github.com/open-telemetry/opentelemetry-collector-contrib/pkg/pdatatest/ptracetest"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/ptrace"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// life returns a tenant's events in every state.
func life() (partition.Key, []topic.Event) {
	resource := pcommon.NewResource()
	resource.Attributes().PutStr("tenant", "acme")
	key := partition.NewScheme([]string{"tenant"}, nil).AppendResource(nil, resource)

	start := time.Date(2026, 3, 2, 14, 2, 10, 0, time.UTC)
	plain := topic.Event{
		ID: "00000000000000a1", Fingerprint: "00000000000000f1", Title: "redis refused", Body: "payment: redis refused", Severity: 17,
		Terms: []string{"redis", "refused"}, Users: 214, ExpectedUsers: 0.33333, Records: 300, CountedBy: "user.id", Rank: 12.5, FirstSeen: start,
	}
	opened, merged, resolved := plain, plain, plain
	opened.State, opened.Time, opened.SplitFrom, opened.HeldBack = topic.Opened, start.Add(10*time.Second), "00000000000000a0", 3
	opened.Examples, opened.Services, opened.TraceIDs = []string{"Redis refused"}, []string{"payment"}, [][16]byte{{1, 2}}
	opened.ConfinedTo, opened.Related = []string{"service.version=2.4.1"}, []string{"00000000000000a2"}
	merged.State, merged.Time, merged.ID, merged.MergedInto, merged.Severity = topic.Merged, start.Add(time.Minute), "00000000000000a2", plain.ID, 13
	resolved.State, resolved.Time = topic.Resolved, start.Add(5*time.Minute)
	resolved.Duration, resolved.PeakUsers, resolved.Reason = 150*time.Second, 250, topic.Ended
	return partition.Key(key), []topic.Event{opened, merged, resolved}
}

func TestLogs(t *testing.T) {
	const file = "testdata/logs.yaml"
	got := Logs(life())
	if *update {
		require.NoError(t, golden.WriteLogsToFile(file, got))
	}
	want, err := golden.ReadLogs(file)
	require.NoError(t, err)
	require.NoError(t, plogtest.CompareLogs(want, got))
}

func TestTraces(t *testing.T) {
	const file = "testdata/traces.yaml"
	key, events := life()
	got := Traces(key, events, false)
	if *update {
		require.NoError(t, golden.WriteTracesToFile(file, got))
	}
	want, err := golden.ReadTraces(file)
	require.NoError(t, err)
	require.NoError(t, ptracetest.CompareTraces(want, got))
}

func TestTitledSpansAreNamedAfterTheirTopic(t *testing.T) {
	key, events := life()
	events[1].Title = ""
	spans := Traces(key, events, true).ResourceSpans().At(0).ScopeSpans().At(0).Spans()
	for i, want := range []string{"topic opened: redis refused", "topic merged", "topic resolved: redis refused"} {
		assert.Equal(t, want, spans.At(i).Name())
	}
}

func TestAPartitionKeepsItsOwnServiceName(t *testing.T) {
	resource := pcommon.NewResource()
	resource.Attributes().PutStr("service.name", "payment")
	key := partition.Key(partition.NewScheme([]string{"service.name"}, nil).AppendResource(nil, resource))
	assert.Equal(t, resource.Attributes().AsRaw(), Logs(key, nil).ResourceLogs().At(0).Resource().Attributes().AsRaw())
	assert.Equal(t, resource.Attributes().AsRaw(), Traces(key, nil, false).ResourceSpans().At(0).Resource().Attributes().AsRaw())
}

func TestAnEventsResourceLeadsBackToItsPartition(t *testing.T) {
	key, events := life()
	resource := Logs(key, events).ResourceLogs().At(0).Resource()
	assert.Equal(t, key, partition.Key(partition.NewScheme([]string{"service.name", "tenant"}, nil).AppendResource(nil, resource)))
}

func TestASpanGetsOneEventForEachTopic(t *testing.T) {
	_, events := life()
	span := ptrace.NewSpan()
	for i := range events {
		SpanEvent(span, &events[i])
	}
	assert.Equal(t, 2, span.Events().Len())
}

func TestSeverityText(t *testing.T) {
	for severity, want := range map[int32]string{0: "TRACE", 8: "DEBUG", 9: "INFO", 16: "WARN", 17: "ERROR", 24: "FATAL", 99: "FATAL"} {
		assert.Equal(t, want, SeverityText(severity))
	}
}
