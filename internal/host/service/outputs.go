package service

import (
	"context"
	"unsafe"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/consumer"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/config"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/host/engine"
	"github.com/logtopics/logtopicsprocessor/internal/host/gauge"
	"github.com/logtopics/logtopicsprocessor/internal/host/outbox"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// anyOutbox is an outbox of any type of item. Each signal has its own, so that one that fails repeats nothing in another.
type anyOutbox interface {
	Wait()
	Size() int
	Close(context.Context)
}

// SendLogs has events, or in mode digest the digests, sent to next as log records.
func (s *Service) SendLogs(next consumer.Logs) {
	if s.cfg.Mode == config.ModeDigest {
		s.sendDigests(next)
		return
	}
	s.events = append(s.events, addOutbox(s, "logs", eventSize, func(ctx context.Context, key partition.Key, events []topic.Event) error {
		return next.ConsumeLogs(ctx, emit.Logs(key, events))
	}))
}

// SendTraces has events sent to next as spans.
func (s *Service) SendTraces(next consumer.Traces) {
	s.events = append(s.events, addOutbox(s, "traces", eventSize, func(ctx context.Context, key partition.Key, events []topic.Event) error {
		return next.ConsumeTraces(ctx, emit.Traces(key, events, s.cfg.TitleSpans))
	}))
}

// SendMetrics has the open topics sent to next as gauges.
func (s *Service) SendMetrics(next consumer.Metrics) {
	o := addOutbox(s, "metrics", (*gauge.Sample).Size, func(ctx context.Context, key partition.Key, samples []gauge.Sample) error {
		return next.ConsumeMetrics(ctx, gauge.Metrics(key, samples))
	})
	s.gauges = gauge.NewTracker(func(key partition.Key, sample gauge.Sample, repeated bool) {
		if !repeated || !o.Holds(key) {
			o.Put(key, sample)
		}
	})
}

func addOutbox[T any](s *Service, signal string, size func(*T) int, send func(context.Context, partition.Key, []T) error) *outbox.Outbox[T] {
	maxBytes := engine.SharesOf(s.cfg).Outboxes
	if s.kind == component.KindConnector {
		maxBytes /= 3 // it may feed three signals
	}
	s.telemetry.addOutput(signal)
	logger := s.logger.With(zap.String("output", signal))
	o := outbox.New(outbox.Options[T]{
		Send: send, Size: size, MaxBytes: maxBytes, Logger: logger, What: "a topic's data",
		Dropped: func(why outbox.Loss, n int) {
			logger.Warn("Dropped events that the next consumer did not take", zap.Int("events", n), zap.String("reason", string(why)))
			s.telemetry.eventsDropped(signal, why, n)
		},
	})
	s.outboxes = append(s.outboxes, o)
	return o
}

func (s *Service) report(key partition.Key, events []topic.Event) {
	for _, o := range s.events {
		o.Put(key, events...)
	}
	if s.gauges != nil {
		s.gauges.Apply(key, events)
	}
	s.boards.Report(key, events)
	s.wakeSaver()
}

func (s *Service) refreshGauges() {
	s.engine.EachOpen(s.gauges.Refresh)
	s.gauges.Sweep()
}

// eventSize estimates the bytes of a queued event, in a slice that may have room for as many again.
func eventSize(e *topic.Event) int {
	size := 2*int(unsafe.Sizeof(*e)) + len(e.Title) + len(e.Body) + 16*len(e.TraceIDs) + int(unsafe.Sizeof(topic.Edge{}))*cap(e.Edges)
	for _, list := range [][]string{e.Terms, e.Examples, e.Services, e.ConfinedTo, e.Related} {
		for _, text := range list {
			size += 32 + len(text)
		}
	}
	return size
}
