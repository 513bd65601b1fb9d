package logtopicsprocessor

import (
	"context"

	"go.opentelemetry.io/collector/consumer"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.opentelemetry.io/collector/pipeline"
	"go.opentelemetry.io/collector/processor"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"

	"github.com/logtopics/logtopicsprocessor/internal/metadata"
)

// items counts what goes into and out of a processor, in the metrics that processorhelper gives to others.
type items struct {
	incoming, outgoing metric.Int64Counter
	labels             []metric.AddOption
}

func newItems(ctx context.Context, set processor.Settings, signal pipeline.Signal) (*items, error) {
	builder, err := metadata.NewTelemetryBuilder(set.TelemetrySettings)
	if err != nil {
		return nil, err
	}
	labels := metric.WithAttributes(attribute.Stringer("processor", set.ID), attribute.Stringer("otel.signal", signal))
	i := &items{incoming: builder.ProcessorIncomingItems, outgoing: builder.ProcessorOutgoingItems, labels: []metric.AddOption{labels}}
	i.pass(ctx, 0)
	return i, nil
}

// pass counts items that come in and go on.
func (i *items) pass(ctx context.Context, n int) {
	i.incoming.Add(ctx, int64(n), i.labels...)
	i.outgoing.Add(ctx, int64(n), i.labels...)
}

// eventCounter is the next consumer of a processor's events. It counts those that are taken, so each once however often it is sent.
type eventCounter struct {
	consumer.Logs
	items *items
}

func (c eventCounter) ConsumeLogs(ctx context.Context, events plog.Logs) error {
	n := events.LogRecordCount()
	err := c.Logs.ConsumeLogs(ctx, events)
	if err == nil {
		c.items.outgoing.Add(ctx, int64(n), c.items.labels...)
	}
	return err
}
