package logtopicsprocessor

import (
	"testing"
	"testing/synctest"

	"github.com/open-telemetry/opentelemetry-collector-contrib/pkg/pdatatest/ptracetest"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/ptrace"

	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

// spansOf returns one span of a trace.
func spansOf(tenant string, trace pcommon.TraceID) ptrace.Traces {
	traces := ptrace.NewTraces()
	rs := traces.ResourceSpans().AppendEmpty()
	rs.Resource().Attributes().PutStr("tenant", tenant)
	span := rs.ScopeSpans().AppendEmpty().Spans().AppendEmpty()
	span.SetName("checkout")
	span.SetTraceID(trace)
	return traces
}

// pass sends a span through the traces pipeline and returns the events that it comes out with.
func (p *pipelines) pass(tenant string, trace pcommon.TraceID) ptrace.SpanEventSlice {
	p.spans.Reset()
	require.NoError(p.t, p.traces.ConsumeTraces(p.t.Context(), spansOf(tenant, trace)))
	out := p.spans.AllTraces()[0]
	events := ptrace.NewSpanEventSlice()
	out.ResourceSpans().At(0).ScopeSpans().At(0).Spans().At(0).Events().MoveAndAppendTo(events)
	require.NoError(p.t, ptracetest.CompareTraces(spansOf(tenant, trace), out), "nothing else changes")
	return events
}

func TestSpansOfAffectedTracesGetAnEventWhileTheTopicIsOpen(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, testlogs.Config())
		early, late := testlogs.Trace(testlogs.FaultStart, 0), testlogs.Trace(testlogs.FaultOpen-1, 3)
		p.play(faulty, 0, testlogs.FaultStart+1)
		assert.Zero(t, p.pass("", early).Len(), "the topic has not opened")

		p.play(faulty, testlogs.FaultStart+1, testlogs.FaultOpen)
		for _, trace := range []pcommon.TraceID{early, late} {
			events := p.pass("", trace)
			require.Equal(t, 1, events.Len())
			assert.Equal(t, "logtopics.topic", events.At(0).Name())
			attributes := events.At(0).Attributes().AsRaw()
			assert.Equal(t, p.events()[0]["logtopics.id"], attributes["logtopics.id"])
			assert.Contains(t, attributes["logtopics.summary"], "redis")
			assert.Contains(t, []string{"opened", "updated"}, attributes["logtopics.state"])
		}
		assert.Zero(t, p.pass("", testlogs.Trace(testlogs.FaultOpen-1, 4)).Len(), "this request was not hit")
		assert.Zero(t, p.pass("", pcommon.TraceID{}).Len())

		p.play(faulty, testlogs.FaultOpen, testlogs.Calm)
		assert.Zero(t, p.pass("", late).Len(), "the topic has resolved")
	})
}
