// Package engine feeds pdata to one detector for each partition, within a limit on memory. In mode digest it has digesters in their place.
//
// An Engine is safe for concurrent use, and has no goroutine or timer. To replay records, call Feed with
// each batch and Flush at the end; the events arrive at Hooks.Report.
//
// Locks are taken in this order: Engine.shrinking, a tenant's, Engine.mu. A hook runs under its tenant's lock.
package engine

import (
	"maps"
	"regexp"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"go.opentelemetry.io/collector/component"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/config"
	"github.com/logtopics/logtopicsprocessor/internal/host/filter"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/record"
)

// Hooks connect an Engine to its owner. All but Report, and in mode digest Send, may be nil. None may call the Engine.
type Hooks struct {
	// Report takes a partition's events, in order.
	Report func(partition.Key, []topic.Event)
	// Send takes a partition's digests, in order.
	Send func(partition.Key, [][]byte)
	// Watch sees every quantum that closes, as detector.Settings.Watch does.
	Watch func(partition.Key, detector.Quantum)
	// Explain chooses the lines that Watch is told about, as detector.Settings.Explain does.
	Explain *regexp.Regexp
	// Closed learns how long a step took in which a quantum closed.
	Closed func(time.Duration)
	// Load passes a new partition's saved state, if there is one, to restore.
	// It returns false if there may be a state that was not restored.
	Load func(key partition.Key, restore func([]byte) error) bool
	// Abandoned learns that a partition was freed and its open topics resolved, which its saved state does not know.
	Abandoned func(partition.Key)
	// Now replaces time.Now as the wall clock.
	Now func() time.Time
}

// Engine runs the detectors of one component.
type Engine struct {
	settings      detector.Settings
	scheme        partition.Scheme
	filter        *filter.Filter
	digesting     bool
	tagRecords    bool
	maxPartitions int
	budget        int64 // bytes for all tenants
	hooks         Hooks
	logger        *zap.Logger

	passes       sync.Pool
	refused      refusals
	direct       directServices
	totals       totals
	followTraces atomic.Bool
	size         atomic.Int64 // of all tenants
	openTopics   atomic.Int64
	crowded      atomic.Bool // a partition was turned away since the last Tick

	shrinking sync.Mutex

	mu      sync.RWMutex
	tenants map[partition.Key]*tenant
}

// New returns an engine for cfg, or the reasons why cfg is not valid.
func New(cfg *config.Config, set component.TelemetrySettings, hooks Hooks) (*Engine, error) {
	if err := cfg.Validate(); err != nil {
		return nil, err
	}
	selected, err := filter.New(cfg.Conditions, set)
	if err != nil {
		return nil, err
	}
	if hooks.Now == nil {
		hooks.Now = time.Now
	}
	shares := SharesOf(cfg)
	e := &Engine{
		settings:      config.DetectorSettings(cfg),
		scheme:        partition.NewScheme(cfg.PartitionBy, cfg.MetadataKeys),
		filter:        selected,
		digesting:     cfg.Mode == config.ModeDigest,
		tagRecords:    cfg.TagRecords,
		maxPartitions: min(cfg.MaxPartitions, shares.Detectors/minTenantShare),
		budget:        int64(shares.Detectors),
		hooks:         hooks,
		logger:        set.Logger,
		refused:       refusals{limit: shares.Refusals},
		tenants:       map[partition.Key]*tenant{},
	}
	options := config.ReadOptions(cfg)
	e.passes.New = func() any { return &pass{engine: e, reader: record.New(options)} }
	return e, nil
}

// Tick lets wall time move the clocks of silent partitions, and frees idle ones.
func (e *Engine) Tick() {
	now, tenants := e.hooks.Now(), e.all()
	for _, t := range tenants {
		e.with(t, func() {
			t.core.Tick(now)
			// Events wait one tick for the call that caused them, so that they follow its records.
			if t.awaited {
				t.awaited = false
				return
			}
			e.publish(t)
		})
	}
	e.freeIdle(tenants, now)
	e.holdLimit()
}

// Flush closes the open quantum of every partition and reports all events and digests. It resolves no topic.
func (e *Engine) Flush() {
	for _, t := range e.all() {
		e.with(t, func() { t.core.Flush() })
		e.with(t, func() { e.publish(t) })
	}
}

// EachOpen calls visit, as a hook, for every partition that has open topics.
func (e *Engine) EachOpen(visit func(partition.Key, []topic.Event)) {
	for _, t := range e.all() {
		if t.hasOpen.Load() {
			e.with(t, func() { visit(t.key, t.detector.Open()) })
		}
	}
}

// all returns the tenants in the order of their keys, which keeps a replay's events in one order.
func (e *Engine) all() []*tenant {
	e.mu.RLock()
	defer e.mu.RUnlock()
	tenants := make([]*tenant, 0, len(e.tenants))
	for _, key := range slices.Sorted(maps.Keys(e.tenants)) {
		tenants = append(tenants, e.tenants[key])
	}
	return tenants
}
