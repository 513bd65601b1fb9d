package outbox

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/collector/consumer/consumererror"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

var errBusy = errors.New("busy")

const itemSize = 1000

// rig is an Outbox of numbers with a consumer that answers as the test says.
type rig struct {
	*Outbox[int]
	mu       sync.Mutex
	attempts int
	got      map[partition.Key][]int
	lost     map[Loss]int
}

func newRig(maxBytes int, answer func(ctx context.Context, key partition.Key, items []int) error) *rig {
	r := &rig{got: map[partition.Key][]int{}, lost: map[Loss]int{}}
	r.Outbox = New(Options[int]{
		Size: func(*int) int { return itemSize }, MaxBytes: maxBytes, Logger: zap.NewNop(),
		Send: func(ctx context.Context, key partition.Key, items []int) error {
			err := answer(ctx, key, items)
			r.mu.Lock()
			defer r.mu.Unlock()
			if r.attempts++; err == nil {
				r.got[key] = append(r.got[key], items...)
			}
			return err
		},
		Dropped: func(why Loss, n int) {
			r.mu.Lock()
			defer r.mu.Unlock()
			r.lost[why] += n
		},
	})
	return r
}

func failFor(d time.Duration) func(context.Context, partition.Key, []int) error {
	until := time.Now().Add(d)
	return func(context.Context, partition.Key, []int) error {
		if time.Now().Before(until) {
			return errBusy
		}
		return nil
	}
}

func numbers(from, to int) (items []int) {
	for n := from; n < to; n++ {
		items = append(items, n)
	}
	return items
}

func timed(f func()) time.Duration {
	start := time.Now()
	f()
	return time.Since(start)
}

func sleep(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func TestWaitReturnsWithTheItemsDelivered(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(1<<20, failFor(0))
		r.Put("a", numbers(0, 250)...)
		assert.Zero(t, timed(r.Wait))
		assert.Equal(t, numbers(0, 250), r.got["a"])
		assert.Zero(t, r.Size())
		assert.False(t, r.Holds("a"))
	})
}

func TestRefusedItemsAreSentAgainInOrderWithBackOff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(1<<20, failFor(time.Minute))
		for n := range 50 {
			r.Put("a", n)
			assert.Zero(t, timed(r.Wait))
			sleep(time.Second)
		}
		sleep(10*time.Second + maxBackOff)
		assert.Equal(t, numbers(0, 50), r.got["a"])
		assert.Less(t, r.attempts, 20)
		assert.Empty(t, r.lost)
	})
}

func TestAPermanentErrorDropsOnlyItsBatch(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(1<<20, func(_ context.Context, _ partition.Key, items []int) error {
			if items[0] == 0 {
				return consumererror.NewPermanent(errBusy)
			}
			return nil
		})
		r.Put("a", numbers(0, maxBatch+5)...)
		r.Wait()
		assert.Equal(t, numbers(maxBatch, maxBatch+5), r.got["a"])
		assert.Equal(t, map[Loss]int{Rejected: maxBatch}, r.lost)
	})
}

func TestOneTenantsTroubleDoesNotStopAnother(t *testing.T) {
	for name, trouble := range map[string]func(context.Context) error{
		"refused": func(context.Context) error { return errBusy },
		"hanging": func(ctx context.Context) error { <-ctx.Done(); return ctx.Err() },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				r := newRig(1<<20, func(ctx context.Context, key partition.Key, _ []int) error {
					if key == "bad" {
						return trouble(ctx)
					}
					return nil
				})
				r.Put("bad", 1)
				r.Put("good", 2)
				sleep(sendTimeout)
				assert.False(t, r.Holds("good"))
				r.Close(t.Context())
				assert.Equal(t, map[partition.Key][]int{"good": {2}}, r.got)
				assert.Equal(t, map[Loss]int{Shutdown: 1}, r.lost)
			})
		})
	}
}

func TestAFullOutboxDropsTheOldestOfTheLongestQueue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const maxBytes = 11 * itemSize // ten items and their queues
		r := newRig(maxBytes, failFor(time.Second))
		r.Put("quiet", 1, 2)
		for n := range 100 {
			r.Put("noisy", n)
			synctest.Wait()
			assert.LessOrEqual(t, r.Size(), maxBytes)
		}
		sleep(time.Minute)
		assert.Equal(t, map[partition.Key][]int{"quiet": {1, 2}, "noisy": numbers(92, 100)}, r.got)
		assert.Equal(t, map[Loss]int{QueueFull: 92}, r.lost)
	})
}

func TestItemsWithTheConsumerAreNotDropped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(1<<30, func(context.Context, partition.Key, []int) error { time.Sleep(time.Second); return nil })
		r.Put("a", 0, 1)
		synctest.Wait()
		r.Put("a", numbers(2, maxItems+3)...)
		sleep(time.Hour)
		assert.Equal(t, append([]int{0, 1}, numbers(5, maxItems+3)...), r.got["a"])
		assert.Equal(t, map[Loss]int{QueueFull: 3}, r.lost)
	})
}

func TestAStuckConsumerIsWaitedForOnceAndNotPastTheDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		stuck := make(chan struct{})
		defer close(stuck)
		r := newRig(1<<20, func(context.Context, partition.Key, []int) error { <-stuck; return nil })
		r.Put("a", 1)
		assert.Equal(t, patience, timed(r.Wait))
		r.Put("b", 2)
		assert.Zero(t, timed(r.Wait))

		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.Equal(t, time.Second, timed(func() { r.Close(ctx) }))
		r.Put("a", 3)
		assert.Equal(t, map[Loss]int{Shutdown: 3}, r.lost)
		assert.Zero(t, r.Size())
	})
}

func TestCloseDoesNotSitOutTheBackOff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(1<<20, failFor(time.Minute))
		r.Put("a", 1)
		sleep(time.Minute)
		assert.Zero(t, timed(func() { r.Close(t.Context()) }))
		assert.Equal(t, []int{1}, r.got["a"])
	})
}
