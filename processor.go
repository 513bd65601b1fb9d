package logtopicsprocessor

import (
	"context"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/consumer"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.opentelemetry.io/collector/pdata/ptrace"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/host/service"
)

// detection is what the pipelines with one processor id share.
type detection struct {
	service  *service.Service
	registry *service.Registry[detection]
	hasLogs  bool
}

func (d *detection) shutdown(ctx context.Context) {
	d.registry.Remove(d)
	d.service.Shutdown(ctx)
}

// logsProcessor feeds the detection, and starts and stops it: events go down its pipeline, which must be running.
// It does without processorhelper, which would hide the next consumer's answer.
type logsProcessor struct {
	*detection
	next       consumer.Logs
	items      *items
	tagRecords bool
}

func (p *logsProcessor) Start(ctx context.Context, host component.Host) error {
	return p.service.Start(ctx, host)
}

func (p *logsProcessor) Shutdown(ctx context.Context) error {
	p.shutdown(ctx)
	return nil
}

func (p *logsProcessor) Capabilities() consumer.Capabilities {
	return consumer.Capabilities{MutatesData: p.tagRecords}
}

func (p *logsProcessor) ConsumeLogs(ctx context.Context, logs plog.Logs) error {
	p.items.pass(ctx, logs.LogRecordCount())
	return p.service.ConsumeLogs(ctx, logs, p.next)
}

// tracesProcessor puts the detection's open topics on the spans that pass.
type tracesProcessor struct {
	*detection
	next   consumer.Traces
	items  *items
	logger *zap.Logger
}

func (p *tracesProcessor) Start(context.Context, component.Host) error {
	if !p.hasLogs {
		p.logger.Warn("No span will get an event, as this processor is in no logs pipeline; add the same id to one")
	}
	return nil
}

func (p *tracesProcessor) Shutdown(ctx context.Context) error {
	if !p.hasLogs {
		p.shutdown(ctx)
	}
	return nil
}

func (*tracesProcessor) Capabilities() consumer.Capabilities {
	return consumer.Capabilities{MutatesData: true}
}

func (p *tracesProcessor) ConsumeTraces(ctx context.Context, traces ptrace.Traces) error {
	p.items.pass(ctx, traces.SpanCount())
	p.service.MarkSpans(ctx, traces)
	return p.next.ConsumeTraces(ctx, traces)
}
