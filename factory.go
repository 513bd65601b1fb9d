package logtopicsprocessor

import (
	"context"
	"fmt"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/consumer"
	"go.opentelemetry.io/collector/pipeline"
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

func (f *factory) createLogs(ctx context.Context, set processor.Settings, cfg component.Config, next consumer.Logs) (processor.Logs, error) {
	d, err := f.detection(set, cfg)
	if err != nil {
		return nil, err
	}
	if d.hasLogs {
		return nil, fmt.Errorf("%q is in more than one logs pipeline, but an id names one detector; "+
			"give each pipeline a processor with a name of its own, such as %s/second", set.ID, metadata.Type)
	}
	counts, err := newItems(ctx, set, pipeline.SignalLogs)
	if err != nil {
		return nil, err
	}
	if cfg.(*Config).TitleSpans {
		set.Logger.Warn("title_spans does nothing in a processor, which makes no spans; use the log_topics connector for it")
	}
	d.hasLogs = true
	d.service.SendLogs(eventCounter{next, counts})
	return &logsProcessor{detection: d, next: next, items: counts, tagRecords: cfg.(*Config).TagRecords}, nil
}

func (f *factory) createTraces(ctx context.Context, set processor.Settings, cfg component.Config, next consumer.Traces) (processor.Traces, error) {
	if cfg.(*Config).Mode == config.ModeDigest {
		return nil, fmt.Errorf("%q is in a traces pipeline, but mode digest knows no topic to put on a span; take it out of that pipeline, or use mode detect", set.ID)
	}
	d, err := f.detection(set, cfg)
	if err != nil {
		return nil, err
	}
	counts, err := newItems(ctx, set, pipeline.SignalTraces)
	if err != nil {
		return nil, err
	}
	d.service.FollowTraces()
	return &tracesProcessor{detection: d, next: next, items: counts, logger: set.Logger}, nil
}

func (f *factory) detection(set processor.Settings, cfg component.Config) (*detection, error) {
	return f.detections.Get(set.ID, cfg, func() (*detection, error) {
		s, err := service.New(cfg.(*Config), component.KindProcessor, set.ID, set.TelemetrySettings)
		return &detection{service: s, registry: &f.detections}, err
	})
}
