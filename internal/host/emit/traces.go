package emit

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"time"

	"github.com/cespare/xxhash/v2"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.opentelemetry.io/collector/pdata/ptrace"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// SpanEvent adds the event to a span, unless the span already has one of that topic.
func SpanEvent(span ptrace.Span, e *topic.Event) {
	for _, earlier := range span.Events().All() {
		if id, ok := earlier.Attributes().Get(IDKey); ok && earlier.Name() == EventName && id.Str() == e.ID {
			return
		}
	}
	event := span.Events().AppendEmpty()
	event.SetName(EventName)
	event.SetTimestamp(pcommon.NewTimestampFromTime(e.Time))
	event.Attributes().PutStr("logtopics.summary", e.Body)
	Attributes(event.Attributes(), e)
}

// Traces returns a partition's events as spans. A topic is one trace, whose root is the span of its opening.
// If titled, the names of the spans end in the topic's title.
func Traces(key partition.Key, events []topic.Event, titled bool) ptrace.Traces {
	traces := ptrace.NewTraces()
	rs := traces.ResourceSpans().AppendEmpty()
	putResource(rs.Resource(), key)
	ss := rs.ScopeSpans().AppendEmpty()
	ss.Scope().SetName(ScopeName)
	for i := range events {
		fillSpan(ss.Spans().AppendEmpty(), &events[i], titled)
	}
	return traces
}

func fillSpan(span ptrace.Span, e *topic.Event, titled bool) {
	setIDs(span, e)
	span.SetName("topic " + string(e.State))
	if titled && e.Title != "" {
		span.SetName(span.Name() + ": " + e.Title)
	}
	span.SetKind(ptrace.SpanKindInternal)
	span.SetStartTimestamp(pcommon.NewTimestampFromTime(e.Time))
	span.SetEndTimestamp(pcommon.NewTimestampFromTime(e.Time.Add(time.Millisecond)))
	if e.Severity >= int32(plog.SeverityNumberError) && (e.State == topic.Opened || e.State == topic.Updated) {
		span.Status().SetCode(ptrace.StatusCodeError)
		span.Status().SetMessage(e.Body)
	}
	putIdentity(span.Attributes(), e)
	SpanEvent(span, e)
	for _, trace := range e.TraceIDs {
		link := span.Links().AppendEmpty()
		link.SetTraceID(trace)
		link.Attributes().PutStr(IDKey, e.ID) // a link with no span id may be dropped unless it has an attribute
	}
}

// setIDs derives the ids from the event alone, so that a trace goes on over a restart and a span sent twice is one span.
func setIDs(span ptrace.Span, e *topic.Event) {
	id, _ := strconv.ParseUint(e.ID, 16, 64)
	root := binary.BigEndian.AppendUint64(nil, id)
	span.SetTraceID(pcommon.TraceID(binary.BigEndian.AppendUint64(root, id)))
	if e.State == topic.Opened {
		span.SetSpanID(pcommon.SpanID(root))
		return
	}
	own := xxhash.Sum64(fmt.Append(nil, e.ID, e.State, e.Time.UnixNano(), e.Records, e.Body))
	span.SetSpanID(pcommon.SpanID(binary.BigEndian.AppendUint64(nil, own)))
	span.SetParentSpanID(pcommon.SpanID(root))
}
