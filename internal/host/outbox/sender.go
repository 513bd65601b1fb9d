package outbox

import (
	"context"
	"slices"
	"time"

	"go.opentelemetry.io/collector/consumer/consumererror"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// schedule puts a queue in line, and starts the sender if there is none.
func (o *Outbox[T]) schedule(q *queue[T]) {
	q.backOff = nil
	o.ready = append(o.ready, q)
	if o.idle != nil {
		return
	}
	o.idle, o.waitUntil = make(chan struct{}), time.Time{}
	if q.failures == 0 {
		o.waitUntil = time.Now().Add(patience)
	}
	go o.run()
}

func (o *Outbox[T]) run() {
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(o.ready) > 0 {
		q := o.ready[0]
		o.ready[0], o.ready = nil, o.ready[1:]
		q.sending = o.batchOf(q.items)
		batch := slices.Clone(q.items[:q.sending])

		o.mu.Unlock()
		err := o.send(q.key, batch)
		o.mu.Lock()

		if o.ctx.Err() == nil {
			o.settle(q, err)
		}
	}
	close(o.idle)
	o.idle = nil
}

// batchOf returns how many items in front may be sent at once.
func (o *Outbox[T]) batchOf(items []T) int {
	n, bytes := min(len(items), maxBatch), 0
	for i := 0; i < n && o.options.MaxSendBytes > 0; i++ {
		if bytes += o.options.Size(&items[i]); bytes > o.options.MaxSendBytes {
			return max(i, 1)
		}
	}
	return n
}

func (o *Outbox[T]) send(key partition.Key, batch []T) error {
	ctx, cancel := context.WithTimeout(key.Context(o.ctx), sendTimeout)
	defer cancel()
	err := o.options.Send(ctx, key, batch)
	if err != nil && o.ctx.Err() == nil {
		o.options.Logger.Warn("The next consumer refused "+o.options.What, zap.Error(err),
			zap.Bool("will_retry", !consumererror.IsPermanent(err)), key.Field())
	}
	return err
}

// settle acts on the consumer's answer to the front of a queue.
func (o *Outbox[T]) settle(q *queue[T], err error) {
	sent := q.sending
	q.sending = 0
	if err != nil && !consumererror.IsPermanent(err) {
		o.retryLater(q)
		return
	}
	if err != nil {
		o.lose(Rejected, sent)
	}
	q.failures = 0
	o.remove(q, 0, sent)
	if len(q.items) > 0 {
		o.schedule(q)
	} else {
		o.retire(q)
	}
}

func (o *Outbox[T]) retryLater(q *queue[T]) {
	q.failures++
	if o.drained != nil && q.failures >= lastAttempts {
		o.abandon(q)
		return
	}
	q.backOff = time.AfterFunc(min(firstBackOff<<min(q.failures-1, 16), maxBackOff), func() {
		o.mu.Lock()
		defer o.mu.Unlock()
		if o.queues[q.key] == q {
			o.schedule(q)
		}
	})
}
