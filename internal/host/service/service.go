// Package service runs an engine inside a collector: it adds the timers, the outboxes, storage and telemetry.
// The processor and the connector are thin shells around it.
package service

import (
	"context"
	"errors"
	"sync"
	"time"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/consumer"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.opentelemetry.io/collector/pdata/ptrace"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/board"
	"github.com/logtopics/logtopicsprocessor/internal/host/config"
	"github.com/logtopics/logtopicsprocessor/internal/host/engine"
	"github.com/logtopics/logtopicsprocessor/internal/host/gauge"
	"github.com/logtopics/logtopicsprocessor/internal/host/outbox"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/host/store"
)

const (
	// The log gets each message logBurst times in logPeriod at most, however many partitions or records cause it.
	logBurst  = 5
	logPeriod = 10 * time.Minute

	// drainTimeout bounds the wait for consumers at shutdown, whose context mostly has no deadline.
	drainTimeout = 10 * time.Second
)

// Service is the detection of one component id. Its outputs are added before it starts.
type Service struct {
	cfg    *config.Config
	kind   component.Kind
	id     component.ID
	logger *zap.Logger

	engine    *engine.Engine
	telemetry *telemetry
	store     *store.Store // nil without storage
	health    *health      // nil without storage
	saveSoon  chan struct{}

	outboxes []anyOutbox
	events   []*outbox.Outbox[topic.Event]
	digests  *outbox.Outbox[[]byte] // nil in mode detect
	gauges   *gauge.Tracker         // nil without a metrics output
	boards   board.Feeds

	stop     context.CancelFunc // nil until started
	loops    sync.WaitGroup
	shutdown sync.Once
}

// New returns a service that has not started.
func New(cfg *config.Config, kind component.Kind, id component.ID, set component.TelemetrySettings) (*Service, error) {
	set.Logger = set.Logger.WithOptions(zap.WrapCore(func(core zapcore.Core) zapcore.Core {
		return zapcore.NewSamplerWithOptions(core, logPeriod, logBurst, 0)
	}), zap.AddStacktrace(zap.DPanicLevel)) // a panic is logged with its own stack, and other errors need none
	s := &Service{cfg: cfg, kind: kind, id: id, logger: set.Logger, saveSoon: make(chan struct{}, 1)}
	var err error
	if s.telemetry, err = newTelemetry(set, kind, id); err != nil {
		return nil, err
	}
	s.engine, err = engine.New(cfg, set, engine.Hooks{
		Report: s.report, Send: s.queueDigests, Closed: s.telemetry.quantumClosed, Load: s.load, Abandoned: s.forget,
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Start restores the saved state and starts the timers.
func (s *Service) Start(ctx context.Context, host component.Host) error {
	s.attachBoards(host)
	scheme := partition.NewScheme(s.cfg.PartitionBy, s.cfg.MetadataKeys)
	if err := s.openStore(ctx, host, scheme); err != nil {
		return err
	}
	if err := s.telemetry.observe(s.stats); err != nil {
		return err
	}
	if s.cfg.Mode != config.ModeDigest {
		if err := s.telemetry.observeDetection(s.stats); err != nil {
			return err
		}
	}
	settings := config.DetectorSettings(s.cfg)
	switch {
	case s.cfg.Mode == config.ModeDigest:
		s.logger.Info("Sending digests of the records; a log_topics component in mode detect must receive them", zap.Stringer("quantum", settings.Quantum))
	case scheme.Single():
		s.engine.Prepare("")
	default:
		s.logger.Info("Each partition starts learning with its first record, unless it has saved state",
			zap.Stringer("learning_period", settings.LearningPeriod), zap.Stringer("partitions", scheme))
	}

	running, stop := context.WithCancel(context.Background())
	s.stop = stop
	s.every(running, min(settings.Quantum/4, time.Second), s.engine.Tick)
	if s.gauges != nil {
		if scheme.Single() {
			s.gauges.Refresh("", nil)
		}
		s.every(running, min(settings.Quantum, 10*time.Second), s.refreshGauges)
	}
	if s.store != nil {
		s.loops.Go(func() { s.keepSaving(running) })
	}
	return nil
}

func (s *Service) every(ctx context.Context, interval time.Duration, work func()) {
	s.loops.Go(func() {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				work()
			case <-ctx.Done():
				return
			}
		}
	})
}

// Shutdown closes the open quanta, saves the state and sends the last events or digests. Further calls do nothing.
// It logs what goes wrong, as an error from here would end a collector that is only reloading.
func (s *Service) Shutdown(ctx context.Context) {
	s.shutdown.Do(func() {
		defer s.telemetry.builder.Shutdown()
		s.boards.Close()
		if s.stop != nil {
			s.stop()
			s.engine.Flush()
		}
		var last sync.WaitGroup
		drain, cancel := context.WithTimeout(ctx, drainTimeout)
		defer cancel()
		for _, o := range s.outboxes {
			last.Go(func() { o.Close(drain) })
		}
		if err := s.finish(ctx); err != nil {
			s.logger.Error("Storage failed at shutdown; the latest state may not have been saved", zap.Error(err))
		}
		last.Wait()
	})
}

// finish waits for the timers and saves once more. Storage that hangs holds it up for a minute at most.
func (s *Service) finish(ctx context.Context) error {
	if s.store == nil {
		s.loops.Wait()
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	done := make(chan error, 1)
	go func() {
		s.loops.Wait()
		done <- errors.Join(s.save(ctx, engine.Due, true), s.store.Close(ctx))
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// ConsumeLogs counts the records, passes them to next unless it is nil, and then sends the events that they caused.
// It returns the error of next, and none of its own.
func (s *Service) ConsumeLogs(ctx context.Context, logs plog.Logs, next consumer.Logs) (err error) {
	receipt := s.engine.Observe(ctx, logs)
	if next != nil {
		err = next.ConsumeLogs(ctx, logs)
	}
	s.engine.Settle(receipt, err != nil)
	if receipt.HasEvents() && err == nil {
		for _, o := range s.outboxes {
			o.Wait()
		}
	}
	return err
}

// FollowTraces prepares for MarkSpans.
func (s *Service) FollowTraces() {
	s.engine.FollowTraces()
}

// MarkSpans puts a span event on the spans that open topics have touched.
func (s *Service) MarkSpans(ctx context.Context, traces ptrace.Traces) {
	s.engine.MarkSpans(ctx, traces)
}

func (s *Service) stats() engine.Stats {
	stats := s.engine.Stats()
	stats.Size += int64(s.boards.Size())
	for _, o := range s.outboxes {
		stats.Size += int64(o.Size())
	}
	return stats
}
