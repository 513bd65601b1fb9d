// Package outbox delivers items to a consumer that may be slow, stuck or failing.
//
// Each partition has a queue of its own, which is sent in order and retried with back-off while the others go on.
// One goroutine sends, and exists only while there is something to send.
package outbox

import (
	"context"
	"slices"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

const (
	maxItems     = 10000
	maxBatch     = 100
	firstBackOff = 100 * time.Millisecond
	maxBackOff   = 10 * time.Second
	sendTimeout  = 10 * time.Second
	// patience is how long the sender may be busy before Wait stops waiting for it.
	patience = 50 * time.Millisecond
	// lastAttempts is how often a queue is tried after Close.
	lastAttempts = 3
	// queueOverhead is the size of an empty queue with its timer and its place in the map.
	queueOverhead = 320
)

// Loss says why items were dropped.
type Loss string

// The ways to lose items.
const (
	QueueFull Loss = "queue_full"
	Rejected  Loss = "rejected" // with a permanent error
	Shutdown  Loss = "shutdown"
)

// Options configure an Outbox of items of type T.
type Options[T any] struct {
	// Send delivers items. Its context carries the partition's metadata. It is called with no lock held.
	Send func(context.Context, partition.Key, []T) error
	// Size estimates an item's bytes, and MaxBytes bounds their sum.
	Size     func(*T) int
	MaxBytes int
	// MaxSendBytes, if above 0, bounds the sum in a call of Send that has more than one item.
	MaxSendBytes int
	// Dropped counts lost items. It must not call the Outbox.
	Dropped func(Loss, int)
	Logger  *zap.Logger
	// What names the items in the log.
	What string
}

// Outbox is safe for concurrent use.
type Outbox[T any] struct {
	options Options[T]
	ctx     context.Context // ends when Close gives up
	cancel  context.CancelFunc

	mu           sync.Mutex
	queues       map[partition.Key]*queue[T]
	ready        []*queue[T] // the queues that are neither being sent nor backing off
	items, bytes int
	idle         chan struct{} // closed when the sender ends; nil if there is none
	waitUntil    time.Time     // for Wait
	drained      chan struct{} // made by Close, and closed once no queue is left
}

type queue[T any] struct {
	key      partition.Key
	items    []T
	sending  int // so many items in front are with the consumer
	failures int
	backOff  *time.Timer
}

// New returns an empty Outbox.
func New[T any](options Options[T]) *Outbox[T] {
	ctx, cancel := context.WithCancel(context.Background())
	return &Outbox[T]{options: options, ctx: ctx, cancel: cancel, queues: map[partition.Key]*queue[T]{}}
}

// Put queues one or more items and does not block. A full Outbox drops the oldest items of its longest queue.
func (o *Outbox[T]) Put(key partition.Key, items ...T) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.drained != nil {
		o.lose(Shutdown, len(items))
		return
	}
	q := o.queues[key]
	if q == nil {
		q = &queue[T]{key: key}
		o.queues[key] = q
		o.bytes += queueOverhead + len(key)
		o.schedule(q)
	}
	q.items = append(q.items, items...)
	o.items += len(items)
	o.bytes += o.sizeOf(items)
	o.makeRoom()
}

// Wait returns when all that can be sent now has been. It waits briefly at most, and not for a stuck or failing consumer.
func (o *Outbox[T]) Wait() {
	o.mu.Lock()
	idle, left := o.idle, time.Until(o.waitUntil)
	o.mu.Unlock()
	if idle == nil || left <= 0 {
		return
	}
	select {
	case <-idle:
	case <-time.After(left):
	}
}

// Holds reports whether a partition has items that are not yet delivered.
func (o *Outbox[T]) Holds(key partition.Key) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.queues[key] != nil
}

// Size returns the estimated bytes of all queues.
func (o *Outbox[T]) Size() int {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.bytes
}

// Close tries every queue a few more times, and drops what is left then or when ctx ends. It must be called only once.
func (o *Outbox[T]) Close(ctx context.Context) {
	drained := make(chan struct{})
	o.mu.Lock()
	o.drained = drained
	if len(o.queues) == 0 {
		close(drained)
	}
	for _, q := range o.queues {
		q.failures = 0
		if q.backOff != nil && q.backOff.Stop() {
			o.schedule(q)
		}
	}
	o.mu.Unlock()

	select {
	case <-drained:
	case <-ctx.Done():
	}

	o.mu.Lock()
	defer o.mu.Unlock()
	o.cancel()
	o.ready = nil
	for _, q := range o.queues {
		o.abandon(q)
	}
}

// makeRoom drops items until the bounds hold, or only those are left that the consumer is working on.
func (o *Outbox[T]) makeRoom() {
	dropped := 0
	for ; o.items > maxItems || o.bytes > o.options.MaxBytes; dropped++ {
		var longest *queue[T]
		waiting := 0
		for _, q := range o.queues {
			if n := len(q.items) - q.sending; n > waiting {
				longest, waiting = q, n
			}
		}
		if longest == nil {
			break
		}
		o.remove(longest, longest.sending, longest.sending+1)
		if len(longest.items) == 0 {
			o.ready = slices.DeleteFunc(o.ready, func(q *queue[T]) bool { return q == longest })
			o.retire(longest)
		}
	}
	o.lose(QueueFull, dropped)
}

func (o *Outbox[T]) remove(q *queue[T], from, to int) {
	o.items -= to - from
	o.bytes -= o.sizeOf(q.items[from:to])
	// Moving the few items in front is cheaper than moving the many behind.
	copy(q.items[to-from:to], q.items[:from])
	clear(q.items[:to-from])
	q.items = q.items[to-from:]
}

func (o *Outbox[T]) abandon(q *queue[T]) {
	o.lose(Shutdown, len(q.items))
	o.remove(q, 0, len(q.items))
	o.retire(q)
}

// retire forgets an empty queue.
func (o *Outbox[T]) retire(q *queue[T]) {
	if q.backOff != nil {
		q.backOff.Stop()
	}
	delete(o.queues, q.key)
	o.bytes -= queueOverhead + len(q.key)
	if o.drained != nil && len(o.queues) == 0 {
		close(o.drained)
	}
}

func (o *Outbox[T]) lose(why Loss, n int) {
	if n > 0 {
		o.options.Dropped(why, n)
	}
}

func (o *Outbox[T]) sizeOf(items []T) (size int) {
	for i := range items {
		size += o.options.Size(&items[i])
	}
	return size
}
