package engine

import "sync/atomic"

// Outcome is what became of a record. Every record has exactly one.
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
	Failed                 // detection panicked
	outcomes
)

// String returns the outcome's name in the component's telemetry.
func (o Outcome) String() string {
	return [outcomes]string{"counted", "empty", "backfill", "filtered", "own_event", "retried", "partition_limit", "error"}[o]
}

// Stats describe all partitions together.
type Stats struct {
	// Totals since New.
	Records   [outcomes]int64 // by Outcome
	Evictions int64
	HeldBack  int64

	// The present.
	Learning, Ready     int64 // partitions
	Terms, Nodes, Edges int64
	OpenTopics          int64
	Size                int64 // bytes
}

type totals struct {
	records             [outcomes]atomic.Int64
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
	for _, t := range e.all() {
		t.mu.Lock()
		stats := t.stats
		t.mu.Unlock()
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
