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

func (t *telemetry) digestsSent(n int) {
	t.builder.LogTopicsDigestsSent.Add(context.Background(), int64(n), t.with())
}

func (t *telemetry) digestsDropped(why outbox.Loss, n int) {
	t.builder.LogTopicsDigestsDropped.Add(context.Background(), int64(n), t.with(attribute.String("reason", string(why))))
}

var losses = []outbox.Loss{outbox.QueueFull, outbox.Rejected, outbox.Shutdown}

// addOutput starts an output's series at zero, as an alert on a counter's rise misses the first value.
func (t *telemetry) addOutput(signal string) {
	for _, why := range losses {
		t.eventsDropped(signal, why, 0)
	}
}

// addDigests is addOutput for an agent.
func (t *telemetry) addDigests() {
	t.digestsSent(0)
	for _, why := range losses {
		t.digestsDropped(why, 0)
	}
}

func (t *telemetry) single(stats func() engine.Stats, value func(engine.Stats) int64) metric.Int64Callback {
	return func(_ context.Context, o metric.Int64Observer) error {
		o.Observe(value(stats()), t.with())
		return nil
	}
}

// observe has the metrics of both modes read from stats.
func (t *telemetry) observe(stats func() engine.Stats) error {
	b := t.builder
	return errors.Join(
		b.RegisterLogTopicsRecordsReadCallback(t.single(stats, func(s engine.Stats) int64 { return s.Records[engine.Counted] })),
		b.RegisterLogTopicsMemoryCallback(t.single(stats, func(s engine.Stats) int64 { return s.Size })),
		b.RegisterLogTopicsRecordsSkippedCallback(func(_ context.Context, o metric.Int64Observer) error {
			for i, n := range stats().Records {
				if outcome := engine.Outcome(i); outcome != engine.Counted {
					o.Observe(n, t.with(attribute.Stringer("reason", outcome)))
				}
			}
			return nil
		}),
	)
}

// observeDetection adds the metrics that an agent does not have.
func (t *telemetry) observeDetection(stats func() engine.Stats) error {
	b := t.builder
	return errors.Join(
		b.RegisterLogTopicsTermsCallback(t.single(stats, func(s engine.Stats) int64 { return s.Terms })),
		b.RegisterLogTopicsGraphNodesCallback(t.single(stats, func(s engine.Stats) int64 { return s.Nodes })),
		b.RegisterLogTopicsGraphEdgesCallback(t.single(stats, func(s engine.Stats) int64 { return s.Edges })),
		b.RegisterLogTopicsTopicsOpenCallback(t.single(stats, func(s engine.Stats) int64 { return s.OpenTopics })),
		b.RegisterLogTopicsTopicsHeldBackCallback(t.single(stats, func(s engine.Stats) int64 { return s.HeldBack })),
		b.RegisterLogTopicsEvictionsCallback(t.single(stats, func(s engine.Stats) int64 { return s.Evictions })),
		b.RegisterLogTopicsAgentsCallback(t.single(stats, func(s engine.Stats) int64 { return s.Agents })),
		b.RegisterLogTopicsDigestsReceivedCallback(func(_ context.Context, o metric.Int64Observer) error {
			for fate, n := range stats().Digests {
				o.Observe(n, t.with(attribute.Stringer("outcome", engine.Fate(fate))))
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
