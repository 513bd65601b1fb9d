package engine

import (
	"cmp"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/host/config"
)

const (
	// tenantOverhead is the size of a tenant without its detector and key, with its place in the map.
	tenantOverhead = 512
	// minTenantShare is the least memory that is worth giving a partition. It caps their number.
	minTenantShare = 16 << 10

	// maxIdle is how long a partition without records keeps its baseline: over a quiet night, for one.
	maxIdle = 24 * time.Hour
)

// Shares divide the memory limit, in bytes. What they leave over is scratch space for reading.
type Shares struct {
	Detectors int
	Outboxes  int
	Refusals  int
}

// SharesOf returns the shares of memory_limit_mib. An agent keeps little, but its digests may have to wait.
func SharesOf(cfg *config.Config) Shares {
	limit := config.MemoryLimit(cfg)
	if cfg.Mode == config.ModeDigest {
		return Shares{Detectors: limit / 16 * 7, Outboxes: limit / 2, Refusals: limit / 32}
	}
	return Shares{Detectors: limit / 8 * 7, Outboxes: limit / 16, Refusals: limit / 32}
}

// holdLimit brings the tenants back to four fifths of their budget once they have passed it.
// The largest are cut to a common level, so a noisy tenant does not cost a quiet one its baseline.
func (e *Engine) holdLimit() {
	if e.size.Load() <= e.budget {
		return
	}
	e.shrinking.Lock()
	defer e.shrinking.Unlock()
	before := e.size.Load()
	if before <= e.budget {
		return
	}
	tenants := e.all()
	sizes := make([]int64, len(tenants))
	for i, t := range tenants {
		sizes[i] = t.size.Load()
	}
	level := commonLevel(sizes, e.budget/5*4)
	for _, t := range tenants {
		if t.size.Load() > level {
			e.with(t, func() { t.core.Shrink(max(int(level)-tenantOverhead-len(t.key), 0)) })
		}
	}
	freed := e.freeUntil(tenants, e.budget/10*9)
	text := "Reached memory_limit_mib and forgot what matters least; raise it if this goes on"
	if e.digesting {
		text = "Reached memory_limit_mib and sent digests early, which makes them larger in all; raise it if this goes on"
	}
	e.logger.Warn(text,
		zap.Int64("bytes_before", before), zap.Int64("bytes_after", e.size.Load()), zap.Int("partitions_freed", freed))
}

// commonLevel returns the highest level at which the sizes, each cut to it, add up to no more than total. It sorts sizes.
func commonLevel(sizes []int64, total int64) int64 {
	slices.Sort(sizes)
	for i, size := range sizes {
		if level := total / int64(len(sizes)-i); size > level {
			return level
		}
		total -= size
	}
	return total + slices.Max(append(sizes, 0))
}

// freeUntil is the last resort for detectors that cannot shrink far enough. It spares the partition in most recent use.
func (e *Engine) freeUntil(tenants []*tenant, size int64) (freed int) {
	if e.size.Load() <= size {
		return 0
	}
	for _, t := range byDispensability(tenants)[:max(len(tenants)-1, 0)] {
		if e.size.Load() <= size {
			break
		}
		e.free(t)
		freed++
	}
	return freed
}

// freeIdle frees the partitions that have long had no record. When others are being turned away,
// it also frees up to a tenth of all, among those with no open topic and no record for a whole window.
func (e *Engine) freeIdle(tenants []*tenant, now time.Time) {
	if e.scheme.Single() {
		return
	}
	wanted := 0
	if e.crowded.Swap(false) {
		wanted, tenants = 1+len(tenants)/10, byDispensability(tenants)
	}
	window := time.Duration(e.settings.Window) * e.settings.Quantum
	for _, t := range tenants {
		idle := now.Sub(time.Unix(0, t.lastSeen.Load()))
		if idle > max(maxIdle, window) || wanted > 0 && idle > window && !t.hasOpen.Load() {
			e.free(t)
			wanted--
		}
	}
}

// byDispensability returns first the tenants with no open topic, and among equals the longest idle.
func byDispensability(tenants []*tenant) []*tenant {
	claims := make(map[*tenant]uint64, len(tenants)) // read once, as records keep coming during the sort
	for _, t := range tenants {
		claims[t] = uint64(max(t.lastSeen.Load(), 0))
		if t.hasOpen.Load() {
			claims[t] |= 1 << 63
		}
	}
	return slices.SortedStableFunc(slices.Values(tenants), func(a, b *tenant) int { return cmp.Compare(claims[a], claims[b]) })
}

func (e *Engine) free(t *tenant) {
	t.mu.Lock()
	defer t.mu.Unlock()
	e.freeLocked(t)
}

// freeLocked drops a tenant. Its open topics resolve, unless another collector goes on with them.
func (e *Engine) freeLocked(t *tenant) {
	if t.freed {
		return
	}
	if t.hasOpen.Load() && !t.superseded {
		e.resolveAll(t)
		if e.hooks.Abandoned != nil {
			e.hooks.Abandoned(t.key)
		}
	}
	if t.digester != nil {
		e.sendLast(t)
	}
	if t.detector != nil {
		e.publish(t)
	}
	e.size.Add(-t.size.Swap(0))
	e.openTopics.Add(-int64(t.stats.OpenTopics))
	t.freed, t.core, t.detector, t.digester = true, nil, nil, nil

	e.mu.Lock()
	defer e.mu.Unlock()
	delete(e.tenants, t.key)
}
