package service

import (
	"context"
	"errors"
	"strings"
	"time"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"

	"github.com/logtopics/logtopicsprocessor/internal/host/engine"
	"github.com/logtopics/logtopicsprocessor/internal/host/outbox"
	"github.com/logtopics/logtopicsprocessor/internal/metadata"
)

// telemetry is the component's own metrics. Nearly all are read when they are collected, and cost the data path nothing.
type telemetry struct {
	builder   *metadata.TelemetryBuilder
	component attribute.KeyValue
}

func newTelemetry(set component.TelemetrySettings, kind component.Kind, id component.ID) (*telemetry, error) {
	builder, err := metadata.NewTelemetryBuilder(set)
	return &telemetry{builder, attribute.String("component", strings.ToLower(kind.String())+"/"+id.String())}, err
}

func (t *telemetry) with(attributes ...attribute.KeyValue) metric.MeasurementOption {
	return metric.WithAttributes(append(attributes, t.component)...)
}

func (t *telemetry) quantumClosed(took time.Duration) {
	t.builder.LogTopicsQuantumCloseDuration.Record(context.Background(), took.Seconds(), t.with())
}

func (t *telemetry) eventsDropped(signal string, why outbox.Loss, n int) {
	t.builder.LogTopicsEventsDropped.Add(context.Background(), int64(n), t.with(attribute.String("output", signal), attribute.String("reason", string(why))))
}

// addOutput starts an output's series at zero, as an alert on a counter's rise misses the first value.
func (t *telemetry) addOutput(signal string) {
	for _, why := range []outbox.Loss{outbox.QueueFull, outbox.Rejected, outbox.Shutdown} {
		t.eventsDropped(signal, why, 0)
	}
}

// observe has the metrics read from stats.
func (t *telemetry) observe(stats func() engine.Stats) error {
	single := func(value func(engine.Stats) int64) metric.Int64Callback {
		return func(_ context.Context, o metric.Int64Observer) error {
			o.Observe(value(stats()), t.with())
			return nil
		}
	}
	b := t.builder
	return errors.Join(
		b.RegisterLogTopicsRecordsReadCallback(single(func(s engine.Stats) int64 { return s.Records[engine.Counted] })),
		b.RegisterLogTopicsTermsCallback(single(func(s engine.Stats) int64 { return s.Terms })),
		b.RegisterLogTopicsGraphNodesCallback(single(func(s engine.Stats) int64 { return s.Nodes })),
		b.RegisterLogTopicsGraphEdgesCallback(single(func(s engine.Stats) int64 { return s.Edges })),
		b.RegisterLogTopicsTopicsOpenCallback(single(func(s engine.Stats) int64 { return s.OpenTopics })),
		b.RegisterLogTopicsTopicsHeldBackCallback(single(func(s engine.Stats) int64 { return s.HeldBack })),
		b.RegisterLogTopicsMemoryCallback(single(func(s engine.Stats) int64 { return s.Size })),
		b.RegisterLogTopicsEvictionsCallback(single(func(s engine.Stats) int64 { return s.Evictions })),
		b.RegisterLogTopicsRecordsSkippedCallback(func(_ context.Context, o metric.Int64Observer) error {
			for i, n := range stats().Records {
				if outcome := engine.Outcome(i); outcome != engine.Counted {
					o.Observe(n, t.with(attribute.Stringer("reason", outcome)))
				}
			}
			return nil
		}),
		b.RegisterLogTopicsPartitionsCallback(func(_ context.Context, o metric.Int64Observer) error {
			s := stats()
			o.Observe(s.Learning, t.with(attribute.String("state", "learning")))
			o.Observe(s.Ready, t.with(attribute.String("state", "ready")))
			return nil
		}),
	)
}
