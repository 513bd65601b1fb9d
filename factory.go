package logtopicsprocessor

import (
	"context"
	"fmt"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/consumer"
	"go.opentelemetry.io/collector/processor"

	"github.com/logtopics/logtopicsprocessor/internal/host/config"
	"github.com/logtopics/logtopicsprocessor/internal/host/service"
	"github.com/logtopics/logtopicsprocessor/internal/metadata"
)

// NewFactory returns the factory of the log_topics processor.
func NewFactory() processor.Factory {
	f := &factory{}
	return processor.NewFactory(
		metadata.Type,
		func() component.Config { return config.Default() },
		processor.WithLogs(f.createLogs, metadata.LogsStability),
		processor.WithTraces(f.createTraces, metadata.TracesStability),
	)
}

type factory struct {
	detections service.Registry[detection]
}

func (f *factory) createLogs(_ context.Context, set processor.Settings, cfg component.Config, next consumer.Logs) (processor.Logs, error) {
	d, err := f.detection(set, cfg)
	if err != nil {
		return nil, err
	}
	if d.hasLogs {
		return nil, fmt.Errorf("%q is in more than one logs pipeline, but an id names one detector; "+
			"give each pipeline a processor with a name of its own, such as %s/second", set.ID, metadata.Type)
	}
	d.hasLogs = true
	d.service.SendLogs(next)
	return &logsProcessor{detection: d, next: next, tagRecords: cfg.(*Config).TagRecords}, nil
}

func (f *factory) createTraces(_ context.Context, set processor.Settings, cfg component.Config, next consumer.Traces) (processor.Traces, error) {
	d, err := f.detection(set, cfg)
	if err != nil {
		return nil, err
	}
	d.service.FollowTraces()
	return &tracesProcessor{detection: d, next: next, logger: set.Logger}, nil
}

func (f *factory) detection(set processor.Settings, cfg component.Config) (*detection, error) {
	return f.detections.Get(set.ID, cfg, func() (*detection, error) {
		s, err := service.New(cfg.(*Config), component.KindProcessor, set.ID, set.TelemetrySettings)
		return &detection{service: s, registry: &f.detections}, err
	})
}
