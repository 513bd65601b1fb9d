package engine

import (
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cespare/xxhash/v2"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// core is what a detector and a digester have in common.
type core interface {
	Observe(*message.Batch, time.Time)
	Tick(time.Time)
	Flush()
	Shrink(bytes int)
	Size() int
	Stats() detector.Stats
}

// tenant is the state of one partition.
type tenant struct {
	key  partition.Key
	salt uint64 // keeps equal batches of two tenants from looking like a retry

	size     atomic.Int64
	lastSeen atomic.Int64 // wall time of the last record, in Unix nanoseconds
	hasOpen  atomic.Bool

	mu       sync.Mutex
	core     core // one of the next two; nil until first used, and once freed
	detector *detector.Detector
	digester *detector.Digester
	stats    detector.Stats // as of the last step
	events   []topic.Event  // not yet reported
	awaited  bool           // a caller of Observe is going to report them
	freed    bool
	identity identity
	digestAt int64 // wall time of the last digest that was counted

	save       Urgency
	heard      int64 // as State.Heard
	unread     bool  // as State.Unread
	unresolved bool  // as State.Unresolved
	written    bool  // it has been saved from here
	superseded bool  // another collector has saved it since, and had the later record
}

// find returns the tenant of a key, or nil.
func (e *Engine) find(key []byte) *tenant {
	e.mu.RLock()
	defer e.mu.RUnlock()
	return e.tenants[partition.Key(key)]
}

// admit returns the tenant of a key, a new one if need be, or nil if there is no room for it.
func (e *Engine) admit(key []byte) *tenant {
	if t := e.find(key); t != nil {
		return t
	}
	if len(key) > partition.MaxKeySize {
		e.logger.Warn("Records pass uncounted: the values of partition_by and metadata_keys are too long; partition by shorter ones",
			zap.Int("max_bytes", partition.MaxKeySize))
		return nil
	}
	t := e.add(key)
	if t == nil {
		e.crowded.Store(true)
		if entry := e.logger.Check(zap.WarnLevel, "Records pass uncounted: there are too many partitions; "+
			"raise max_partitions and memory_limit_mib, or partition by fewer values"); entry != nil {
			entry.Write(zap.Int("limit", e.maxPartitions), partition.Key(key).Field())
		}
	}
	return t
}

func (e *Engine) add(key []byte) *tenant {
	e.mu.Lock()
	defer e.mu.Unlock()
	t := e.tenants[partition.Key(key)]
	if t == nil && len(e.tenants) < e.maxPartitions {
		t = &tenant{key: partition.Key(key), salt: xxhash.Sum64(key)}
		t.lastSeen.Store(e.hooks.Now().UnixNano())
		e.tenants[t.key] = t
	}
	return t
}

// with runs step under the tenant's lock and books what it did to the detector.
// It returns false if the tenant has been freed, or if the step panicked: then the tenant starts afresh.
func (e *Engine) with(t *tenant, step func()) (done bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.freed {
		return false
	}
	defer func() {
		if cause := recover(); cause != nil {
			e.logPanic(cause)
			if t.detector != nil {
				e.resolveAll(t)
			}
			e.startAfresh(t)
			e.book(t)
		}
	}()
	switch {
	case t.core != nil:
	case e.digesting:
		e.startAfresh(t)
	default:
		e.load(t)
	}
	start, quanta := time.Now(), t.stats.Quanta
	step()
	e.book(t)
	if t.stats.Quanta != quanta && e.hooks.Closed != nil {
		e.hooks.Closed(time.Since(start))
	}
	return true
}

// resolveAll ends the open topics of a detector that is about to be dropped, and that may be broken.
func (e *Engine) resolveAll(t *tenant) {
	defer e.containPanic()
	t.detector.Abandon()
	t.events = append(t.events, t.detector.TakeEvents()...)
}

// sendLast sends what a digester that is about to be dropped has counted.
func (e *Engine) sendLast(t *tenant) {
	defer e.containPanic()
	t.digester.Flush()
	e.collect(t)
}

// containPanic must be deferred.
func (e *Engine) containPanic() {
	if cause := recover(); cause != nil {
		e.logPanic(cause)
	}
}

func (e *Engine) logPanic(cause any) {
	e.logger.Error("Detection failed; the data passes on unharmed. Please report this as a bug", zap.Any("panic", cause), zap.Stack("stack"))
}

func (e *Engine) settingsOf(key partition.Key) detector.Settings {
	s := e.settings
	s.Partition, s.Explain = string(key), e.hooks.Explain
	if e.hooks.Watch != nil {
		s.Watch = func(q detector.Quantum) { e.hooks.Watch(key, q) }
	}
	return s
}

// startAfresh gives the tenant a detector that has learned nothing, or a digester with an id of its own.
func (e *Engine) startAfresh(t *tenant) {
	if !e.digesting {
		e.install(t, detector.New(e.settingsOf(t.key)))
		return
	}
	t.digester = detector.NewDigester(e.settings, rand.Uint64())
	t.core, t.stats = t.digester, detector.Stats{}
}

// install gives the tenant a detector, whose totals start from zero.
func (e *Engine) install(t *tenant, d *detector.Detector) {
	if e.followTraces.Load() {
		d.FollowTraces()
	}
	t.core, t.detector = d, d
	t.stats = detector.Stats{OpenTopics: t.stats.OpenTopics, Learning: d.Stats().Learning}
}

// book brings the engine's sums up to date with a tenant's detector.
func (e *Engine) book(t *tenant) {
	before, after := t.stats, t.core.Stats()
	t.stats = after
	e.collect(t)

	size := int64(t.core.Size() + tenantOverhead + len(t.key))
	if grown := size - t.size.Swap(size); grown != 0 {
		e.size.Add(grown)
	}
	if opened := after.OpenTopics - before.OpenTopics; opened != 0 {
		e.openTopics.Add(int64(opened))
		t.hasOpen.Store(after.OpenTopics > 0)
	}
	if n := after.Evictions - before.Evictions; n != 0 {
		e.totals.evictions.Add(n)
	}
	if n := after.HeldBack - before.HeldBack; n != 0 {
		e.totals.heldBack.Add(n)
	}
	e.announce(t, &before, &after)
}

// collect takes what a tenant's core has made, and reports whether there was any. Events wait for publish, and digests leave at once.
func (e *Engine) collect(t *tenant) bool {
	if t.digester != nil {
		digests := t.digester.TakeDigests()
		if len(digests) > 0 {
			e.hooks.Send(t.key, digests)
		}
		return len(digests) > 0
	}
	events := t.detector.TakeEvents()
	t.events = append(t.events, events...)
	return len(events) > 0
}

// publish reports a tenant's events. The caller holds the tenant's lock, which keeps them in order.
func (e *Engine) publish(t *tenant) {
	e.collect(t)
	events := t.events
	t.events, t.awaited = nil, false
	if len(events) == 0 {
		return
	}
	for i := range events {
		if events[i].State != topic.Updated {
			t.save = Urgent
		}
	}
	e.hooks.Report(t.key, events)
}
