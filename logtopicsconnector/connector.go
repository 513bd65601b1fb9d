package logtopicsconnector

import (
	"context"
	"sync/atomic"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/consumer"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/host/service"
)

// detection is what the instances of one connector id share. The collector makes an instance for each signal that it feeds.
//
// An instance's pipelines are sure to run only between its own start and shutdown.
// So the detection starts with the last instance, and stops with the first.
type detection struct {
	service   *service.Service
	registry  *service.Registry[detection]
	unstarted atomic.Int32
}

type logsConnector struct {
	*detection
	feeds bool // every instance is given the same records, so only the first one reads them
}

func (c *logsConnector) Start(ctx context.Context, host component.Host) error {
	if c.unstarted.Add(-1) != 0 {
		return nil
	}
	return c.service.Start(ctx, host)
}

func (c *logsConnector) Shutdown(ctx context.Context) error {
	c.registry.Remove(c.detection)
	c.service.Shutdown(ctx)
	return nil
}

func (*logsConnector) Capabilities() consumer.Capabilities {
	return consumer.Capabilities{MutatesData: false}
}

func (c *logsConnector) ConsumeLogs(ctx context.Context, logs plog.Logs) error {
	if !c.feeds {
		return nil
	}
	return c.service.ConsumeLogs(ctx, logs, nil)
}
