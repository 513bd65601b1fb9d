package engine

import (
	"context"
	"slices"

	"go.opentelemetry.io/collector/pdata/plog"
)

// Receipt is what remains to be done about a request once the next consumer has answered.
type Receipt struct {
	batches  []batchNote
	eventful []*tenant
}

// HasEvents reports whether the request caused events or digests.
func (r Receipt) HasEvents() bool {
	return len(r.eventful) > 0
}

// Observe counts the records of a request, and tags them if tag_records is set. It keeps no reference to its arguments.
// The caller passes the records on and then calls Settle.
func (e *Engine) Observe(ctx context.Context, logs plog.Logs) (receipt Receipt) {
	p := e.passes.Get().(*pass)
	defer func() {
		cause := recover()
		if cause != nil {
			e.logPanic(cause)
		}
		receipt = Receipt{batches: slices.Clone(p.batches), eventful: p.eventful}
		e.totals.addRecords(&p.records, logs.LogRecordCount()+p.unfolded)
		if cause == nil { // else the reader is not to be trusted again
			p.release()
			e.passes.Put(p)
		}
	}()
	p.read(ctx, logs)
	return receipt
}

// Settle reports the events that a request caused. If the request was refused, a retry of it will not be counted.
func (e *Engine) Settle(r Receipt, refused bool) {
	if refused {
		e.refused.remember(r.batches)
	} else {
		e.refused.forget(r.batches)
	}
	for _, t := range r.eventful {
		e.with(t, func() { e.publish(t) })
	}
}

// Feed is Observe and Settle, for records that go nowhere else.
func (e *Engine) Feed(ctx context.Context, logs plog.Logs) {
	e.Settle(e.Observe(ctx, logs), false)
}
