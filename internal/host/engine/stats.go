package engine

import (
	"sync/atomic"
	"time"
)

// Outcome is what became of a record. Every record has exactly one, and a digest that is counted has those of its records.
type Outcome int

// The outcomes. All but Counted are reasons for skipping a record.
const (
	Counted        Outcome = iota
	Empty                  // it has no terms
	Backfill               // it is older than the window
	Filtered               // it meets none of the conditions
	OwnEvent               // it is a topic's event
	Retried                // it was counted before the next consumer refused it
	PartitionLimit         // there was no room for its partition
	Digest                 // it is a digest that was refused or repeated, or that passed through an agent
	LateDigest             // it is in a digest that came too late
	Failed                 // detection panicked
	outcomes
)

// String returns the outcome's name in the component's telemetry.
func (o Outcome) String() string {
	return [outcomes]string{"counted", "empty", "backfill", "filtered", "own_event", "retried", "partition_limit", "digest", "late_digest", "error"}[o]
}

// Stats describe all partitions together.
type Stats struct {
	// Totals since New.
	Records   [outcomes]int64 // by Outcome
	Digests   [fates]int64    // by Fate
	Evictions int64
	HeldBack  int64

	// The present.
	Learning, Ready     int64 // partitions
	Terms, Nodes, Edges int64
	OpenTopics          int64
	Agents              int64
	Size                int64 // bytes
}

type totals struct {
	records             [outcomes]atomic.Int64
	digests             [fates]atomic.Int64
	evictions, heldBack atomic.Int64
}

// addRecords adds the outcomes of a request with so many records. Those without one were lost to a panic.
func (t *totals) addRecords(records *[outcomes]int64, all int) {
	failed := int64(all)
	for outcome, n := range records {
		if n != 0 {
			t.records[outcome].Add(n)
			failed -= n
		}
	}
	if failed != 0 {
		t.records[Failed].Add(failed)
	}
}

// A partition that has had no digest for agentQuanta has no agents. Its detector cannot tell, as only digests move its count.
const agentQuanta = 6

// Stats returns the engine's figures.
func (e *Engine) Stats() Stats {
	s := Stats{
		Evictions:  e.totals.evictions.Load(),
		HeldBack:   e.totals.heldBack.Load(),
		OpenTopics: e.openTopics.Load(),
		Size:       e.size.Load() + int64(e.refused.size()),
	}
	for outcome := range s.Records {
		s.Records[outcome] = e.totals.records[outcome].Load()
	}
	for fate := range s.Digests {
		s.Digests[fate] = e.totals.digests[fate].Load()
	}
	lately := e.hooks.Now().Add(-agentQuanta * e.settings.Quantum)
	for _, t := range e.all() {
		t.mu.Lock()
		stats, digestAt := t.stats, time.Unix(0, t.digestAt)
		t.mu.Unlock()
		if digestAt.After(lately) {
			s.Agents += int64(stats.Agents)
		}
		if stats.Learning {
			s.Learning++
		} else {
			s.Ready++
		}
		s.Terms += int64(stats.Terms)
		s.Nodes += int64(stats.Nodes)
		s.Edges += int64(stats.Edges)
	}
	return s
}
