package service

import (
	"context"
	"time"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/consumer"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/host/engine"
	"github.com/logtopics/logtopicsprocessor/internal/host/outbox"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

const (
	// maxRequestBytes bounds the digests that leave together, so that even in base64 they are within Kafka's default of a million bytes.
	maxRequestBytes = 512 << 10
	// digestOverhead allows for a digest's place in the queue, and for the record around it.
	digestOverhead = 256
)

// sendDigests has digests sent to next as log records.
func (s *Service) sendDigests(next consumer.Logs) {
	agent := emit.Agent{Scheme: partition.NewScheme(s.cfg.PartitionBy, s.cfg.MetadataKeys), PassesRecords: s.kind == component.KindProcessor}
	s.telemetry.addDigests()
	s.digests = outbox.New(outbox.Options[[]byte]{
		Send: func(ctx context.Context, key partition.Key, digests [][]byte) error {
			err := next.ConsumeLogs(ctx, agent.Digests(key, digests, time.Now()))
			if err == nil {
				s.telemetry.digestsSent(len(digests))
			}
			return err
		},
		Size:     func(data *[]byte) int { return cap(*data) + digestOverhead },
		MaxBytes: engine.SharesOf(s.cfg).Outboxes, MaxSendBytes: maxRequestBytes,
		Logger: s.logger, What: "digests",
		Dropped: func(why outbox.Loss, n int) {
			s.logger.Warn("Dropped digests that the next consumer did not take; the detector will miss their records",
				zap.Int("digests", n), zap.String("reason", string(why)))
			s.telemetry.digestsDropped(why, n)
		},
	})
	s.outboxes = append(s.outboxes, s.digests)
}

func (s *Service) queueDigests(key partition.Key, digests [][]byte) {
	s.digests.Put(key, digests...)
}
