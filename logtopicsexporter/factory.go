package logtopicsexporter

import (
	"context"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/exporter"
	"go.opentelemetry.io/collector/exporter/exporterhelper"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/event"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/metadata"
)

// NewFactory returns the factory of the log_topics exporter.
func NewFactory() exporter.Factory {
	return exporter.NewFactory(metadata.Type, defaultConfig, exporter.WithLogs(createLogs, metadata.LogsStability))
}

func createLogs(ctx context.Context, set exporter.Settings, config component.Config) (exporter.Logs, error) {
	cfg := *config.(*Config)
	if queue := cfg.QueueConfig.Get(); queue != nil && queue.NumConsumers > 1 {
		set.Logger.Warn("sending_queue has one consumer whatever num_consumers says, so that events keep their order")
		queue.NumConsumers = 1
	}
	e := newTopicExporter(&cfg, set)
	queued, err := exporterhelper.NewLogs(ctx, set, config, e.push,
		exporterhelper.WithStart(e.start),
		exporterhelper.WithShutdown(e.shutdown),
		exporterhelper.WithTimeout(exporterhelper.TimeoutConfig{}), // the HTTP client times each request
		exporterhelper.WithRetry(cfg.RetryConfig),
		exporterhelper.WithQueue(cfg.QueueConfig),
	)
	if err != nil {
		return nil, err
	}
	return &sieve{Logs: queued, metadataKeys: cfg.MetadataKeys, logger: e.logger}, nil
}

// sieve stands before the queue, so that other records neither fill it nor wait for it.
type sieve struct {
	exporter.Logs
	metadataKeys []string
	logger       *zap.Logger
}

func (s *sieve) ConsumeLogs(ctx context.Context, logs plog.Logs) error {
	events, err := event.Select(ctx, logs, s.metadataKeys)
	if err != nil {
		s.logger.Warn("Dropped an event that cannot be told", zap.Error(err))
	}
	if events.ResourceLogs().Len() == 0 {
		return nil
	}
	return s.Logs.ConsumeLogs(ctx, events)
}
