package engine

import (
	"context"

	"go.opentelemetry.io/collector/pdata/ptrace"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
)

// FollowTraces makes the detectors remember which traces logged which lines, as MarkSpans needs.
func (e *Engine) FollowTraces() {
	if e.followTraces.Swap(true) {
		return
	}
	for _, t := range e.all() {
		e.with(t, func() { t.detector.FollowTraces() })
	}
}

// MarkSpans gives each span an event for every open topic of its partition that its trace logged a line of.
func (e *Engine) MarkSpans(ctx context.Context, traces ptrace.Traces) {
	if e.openTopics.Load() == 0 {
		return
	}
	request := e.scheme.AppendRequest(ctx, make([]byte, 0, 128))
	for _, rs := range traces.ResourceSpans().All() {
		t := e.find(e.scheme.AppendResource(request, rs.Resource()))
		if t == nil || !t.hasOpen.Load() {
			continue
		}
		for _, ss := range rs.ScopeSpans().All() {
			e.markSpans(t, ss.Spans())
		}
	}
}

func (e *Engine) markSpans(t *tenant, spans ptrace.SpanSlice) {
	type hit struct {
		span  ptrace.Span
		event topic.Event
	}
	var hits []hit
	e.with(t, func() {
		for _, span := range spans.All() {
			if span.TraceID().IsEmpty() {
				continue
			}
			for _, event := range t.detector.TopicsOf(span.TraceID()) {
				hits = append(hits, hit{span, event})
			}
		}
	})
	for i := range hits {
		emit.SpanEvent(hits[i].span, &hits[i].event)
	}
}
