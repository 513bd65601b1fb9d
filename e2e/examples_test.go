package e2e

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/ptrace"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

func startExample(t *testing.T, name string, backend *rig.Backend, env ...string) *rig.Collector {
	t.Helper()
	return rig.Default.Start(t, rig.Path("examples/"+name), append(env, "BACKEND="+backend.URL)...)
}

func TestLiveTellsWhatItDoesAndPrintsTopics(t *testing.T) {
	t.Parallel()
	collector, site := rig.Default.Start(t, rig.Path("examples/live.yaml")), rig.NewSite()
	collector.AwaitOutput(`Learning what is normal.*"10m0s"`, 1)
	collector.Send(site.Healthy(rig.ToLearn)...)
	collector.AwaitOutput(`Learning is over`, 1)
	collector.AwaitOutput(`stands for a user.*"user\.id"`, 1)

	collector.Send(site.Failing(rig.ToOpen, rig.PaymentFault+" \x1b[2J")...)
	collector.AwaitOutput(`shop: .*certificate expired.* users .*logtopics\.state=opened`, 1)
	collector.Stop()
	assert.NotContains(t, collector.Output(), "\x1b")
}

func TestSpanEvents(t *testing.T) {
	t.Parallel()
	backend, site := rig.NewBackend(t), rig.NewSite()
	collector := startExample(t, "span-events.yaml", backend)
	collector.Send(site.Healthy(rig.ToLearn)...)
	fault := site.Failing(rig.ToOpen, rig.PaymentFault)
	collector.Send(fault...)
	opened := backend.AwaitEvent("opened")

	// Each request has a span, named after the line that it logged.
	traces := ptrace.NewTraces()
	spans := traces.ResourceSpans().AppendEmpty().ScopeSpans().AppendEmpty().Spans()
	for _, record := range rig.Records(fault...) {
		span := spans.AppendEmpty()
		span.SetTraceID(record.TraceID)
		span.SetName(record.Body)
	}
	collector.SendTraces(traces)
	collector.Stop()

	require.Len(t, backend.Spans(), spans.Len())
	for i, span := range backend.Spans() {
		if span.Name() != rig.PaymentFault {
			assert.Equal(t, spans.At(i), span)
			continue
		}
		require.Equal(t, 1, span.Events().Len())
		event := span.Events().At(0)
		assert.Equal(t, "logtopics.topic", event.Name())
		assert.Equal(t, opened.ID(), event.Attributes().AsRaw()["logtopics.id"])
		assert.NotEmpty(t, event.Attributes().AsRaw()["logtopics.title"])
	}
}

func TestTagRecords(t *testing.T) {
	t.Parallel()
	backend, site := rig.NewBackend(t), rig.NewSite()
	collector := startExample(t, "tag-records.yaml", backend)
	sent := slices.Concat(site.Healthy(rig.ToLearn), site.Failing(2*rig.ToOpen, rig.PaymentFault))
	collector.Send(sent...)
	collector.Stop()

	opened := backend.AwaitEvent("opened")
	records := rig.SortByTime(backend.Records())
	tagged := 0
	for _, record := range records {
		if record.Body != rig.PaymentFault || record.Time.Before(opened.Time) {
			assert.Empty(t, record.ID(), record)
		} else if record.Time.After(opened.Time) {
			assert.Equal(t, opened.ID(), record.ID(), record)
			tagged++
		}
		delete(record.Attributes, "logtopics.id")
	}
	assert.Positive(t, tagged)
	assert.Equal(t, rig.Records(sent...), records, "but for the tag, the records are as they came")
}

func TestConnector(t *testing.T) {
	t.Parallel()
	store, topics, site := rig.NewBackend(t), rig.NewBackend(t), rig.NewSite()
	collector := startExample(t, "connector.yaml", store, "TOPICS_BACKEND="+topics.URL)
	sent := slices.Concat(site.Healthy(rig.ToLearn), site.Failing(rig.ToOpen, rig.PaymentFault))
	collector.Send(sent...)
	opened := topics.AwaitEvent("opened")
	fingerprint := opened.Text("logtopics.fingerprint")
	rig.Await(t, "the topic's users as a metric", func() bool { return lastUsers(topics, fingerprint) > 0 })
	recovery := site.Healthy(rig.ToResolve)
	collector.Send(recovery...)
	rig.Await(t, "the metric's end", func() bool { return lastUsers(topics, fingerprint) == 0 })
	collector.Stop()

	assert.Equal(t, rig.Records(append(sent, recovery...)...), rig.SortByTime(store.Records()))
	assert.Empty(t, store.Events())
	assert.Empty(t, topics.Records())
	assert.Len(t, topics.Events("opened"), 1)
	assert.Len(t, topics.Events("resolved"), 1)

	var failed []pcommon.TraceID
	for _, record := range rig.Records(sent...) {
		if record.Body == rig.PaymentFault {
			failed = append(failed, record.TraceID)
		}
	}
	var events, spans []string
	for _, event := range topics.Events() {
		events = append(events, event.ID()+" topic "+event.Text("logtopics.state")+": "+event.Text("logtopics.title"))
	}
	for _, span := range topics.Spans() {
		spans = append(spans, fmt.Sprint(span.Attributes().AsRaw()["logtopics.id"], " ", span.Name()))
		assert.Equal(t, opened.ID()+opened.ID(), span.TraceID().String())
		if span.ParentSpanID().IsEmpty() {
			assert.Positive(t, span.Links().Len())
		}
		for _, link := range span.Links().All() {
			assert.Contains(t, failed, link.TraceID())
			assert.Equal(t, opened.ID(), link.Attributes().AsRaw()["logtopics.id"])
		}
	}
	assert.ElementsMatch(t, events, spans)
}

func TestConnectorKeepsEventsInOrderThroughAnOutage(t *testing.T) {
	t.Parallel()
	store, topics, site := rig.NewBackend(t), rig.NewBackend(t), rig.NewSite()
	topics.Busy.Store(true)
	collector := startExample(t, "connector.yaml", store, "TOPICS_BACKEND="+topics.URL)
	collector.Send(slices.Concat(site.Healthy(rig.ToLearn), site.Failing(rig.ToOpen, rig.PaymentFault), site.Healthy(rig.ToResolve))...)
	collector.AwaitOutput(`The next consumer refused.*"output": "logs"`, 1)
	topics.Busy.Store(false)
	topics.AwaitEvent("resolved")
	collector.Stop()

	assert.Len(t, topics.Events("opened"), 1)
	assert.Equal(t, topics.Events(), topics.Arrivals())
	assert.NotContains(t, collector.Output(), "Dropped events")
}

// lastUsers returns the latest value of logtopics.topic.users for a fingerprint, or -1 if there is none.
func lastUsers(backend *rig.Backend, fingerprint string) int64 {
	users, latest := int64(-1), pcommon.Timestamp(0)
	for _, metric := range backend.Metrics() {
		if metric.Name() != "logtopics.topic.users" {
			continue
		}
		for _, point := range metric.Gauge().DataPoints().All() {
			if point.Attributes().AsRaw()["fingerprint"] == fingerprint && point.Timestamp() >= latest {
				users, latest = point.IntValue(), point.Timestamp()
			}
		}
	}
	return users
}

func TestTenants(t *testing.T) {
	t.Parallel()
	backend := rig.NewBackend(t)
	collector := startExample(t, "tenants.yaml", backend)
	partitions := []struct{ tenant, environment, usual, fault string }{
		// A shared detector would learn the second fault from the partitions in which it is usual.
		{"acme", "production", rig.DiskFault, rig.PaymentFault},
		{"acme", "staging", "", rig.DiskFault},
		{"globex", "production", "", rig.DiskFault},
		{"globex", "staging", rig.DiskFault, rig.DiskFault},
	}
	want := map[string][]any{}
	for _, p := range partitions {
		site := rig.NewSite()
		site.Environment = p.environment
		collector.SendAs(p.tenant, site.Failing(rig.ToLearn, p.usual)...)
		// No record follows the fault's first quantum, so its event leaves by a timer or at shutdown, outside any request.
		collector.SendAs(p.tenant, site.Failing(rig.Quantum, p.fault)...)
		if p.fault != p.usual {
			want[p.tenant+" "+p.environment] = []any{p.fault}
		}
	}
	collector.Stop()

	got := map[string][]any{}
	for _, event := range backend.Events("opened") {
		partition := fmt.Sprint(event.Resource["tenant"], " ", event.Resource["deployment.environment.name"])
		got[partition] = append(got[partition], event.Attributes["logtopics.examples"].([]any)...)
	}
	assert.Equal(t, want, got)
}
