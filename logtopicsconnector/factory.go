package logtopicsconnector

import (
	"context"
	"fmt"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/connector"
	"go.opentelemetry.io/collector/consumer"

	"github.com/logtopics/logtopicsprocessor/internal/host/config"
	"github.com/logtopics/logtopicsprocessor/internal/host/service"
	"github.com/logtopics/logtopicsprocessor/logtopicsconnector/internal/metadata"
)

// NewFactory returns the factory of the log_topics connector.
func NewFactory() connector.Factory {
	f := &factory{}
	return connector.NewFactory(
		metadata.Type,
		func() component.Config { return config.Default() },
		connector.WithLogsToLogs(f.createLogsToLogs, metadata.LogsToLogsStability),
		connector.WithLogsToTraces(f.createLogsToTraces, metadata.LogsToTracesStability),
		connector.WithLogsToMetrics(f.createLogsToMetrics, metadata.LogsToMetricsStability),
	)
}

type factory struct {
	detections service.Registry[detection]
}

func (f *factory) createLogsToLogs(_ context.Context, set connector.Settings, cfg component.Config, next consumer.Logs) (connector.Logs, error) {
	return f.create(set, cfg, func(s *service.Service) { s.SendLogs(next) })
}

func (f *factory) createLogsToTraces(_ context.Context, set connector.Settings, cfg component.Config, next consumer.Traces) (connector.Logs, error) {
	if err := needsTopics(set.ID, cfg, "traces"); err != nil {
		return nil, err
	}
	return f.create(set, cfg, func(s *service.Service) { s.SendTraces(next) })
}

func (f *factory) createLogsToMetrics(_ context.Context, set connector.Settings, cfg component.Config, next consumer.Metrics) (connector.Logs, error) {
	if err := needsTopics(set.ID, cfg, "metrics"); err != nil {
		return nil, err
	}
	return f.create(set, cfg, func(s *service.Service) { s.SendMetrics(next) })
}

func needsTopics(id component.ID, cfg component.Config, signal string) error {
	if cfg.(*Config).Mode != config.ModeDigest {
		return nil
	}
	return fmt.Errorf("%q feeds a %s pipeline, but mode digest makes only log records; move that pipeline to the detector", id, signal)
}

func (f *factory) create(set connector.Settings, cfg component.Config, addOutput func(*service.Service)) (connector.Logs, error) {
	d, err := f.detections.Get(set.ID, cfg, func() (*detection, error) {
		own := *cfg.(*Config)
		if own.TagRecords {
			set.Logger.Warn("tag_records does nothing in a connector, which passes no record on; use the log_topics processor for it")
			own.TagRecords = false
		}
		s, err := service.New(&own, component.KindConnector, set.ID, set.TelemetrySettings)
		return &detection{service: s, registry: &f.detections}, err
	})
	if err != nil {
		return nil, err
	}
	addOutput(d.service)
	return &logsConnector{detection: d, feeds: d.unstarted.Add(1) == 1}, nil
}
