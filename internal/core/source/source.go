// Package source follows the resources that send records: how much they send, how late, and whether they have stopped.
package source

import (
	"iter"
	"maps"
	"math"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

const (
	maxSources = 16384
	// keptTicks is how long a source that has stopped is remembered, and how long a pause is expected again.
	keptTicks = 360
	// maxPause bounds how long an end waits for a source that delivers in lumps.
	maxPause = 90
	// decay makes Source.Routine cover about the last three quanta.
	decay = 0.7
)

// Source is what is known of a resource. Its ticks are quanta on the detector's own time, which never jumps.
type Source struct {
	*cell.Source
	Last   int64 // the time of its latest record
	Came   int64 // the tick at which a record last came
	Lag    int64 // the quanta by which that delivery began late
	Pause  int64 // the most ticks for which it has held records back, of late
	Streak int64 // the ticks in a row in which it has sent

	pausedAt int64
	routine  float64 // as of Came
}

// Table holds the sources.
type Table struct {
	byID  map[uint64]*Source
	tick  int64
	bytes int
}

// Add takes the cells that have come by a tick, when the present is in a step.
func (t *Table) Add(cells []*cell.Cell, step, tick int64) {
	if tick/30 != t.tick/30 {
		maps.DeleteFunc(t.byID, func(_ uint64, s *Source) bool {
			gone := tick-s.Came > keptTicks
			if gone {
				t.bytes -= s.size()
			}
			return gone
		})
	}
	t.tick = tick
	for _, c := range cells {
		for _, share := range c.Shares {
			if s := t.sourceOf(share.Source); s != nil {
				if s.arrive(max(0, step-c.Step), tick); c.Line.Band != message.Trouble {
					s.routine += float64(share.Records)
				}
				s.Last = max(s.Last, c.Last)
			}
		}
	}
}

func (t *Table) sourceOf(from *cell.Source) *Source {
	s := t.byID[from.ID]
	if s == nil && len(t.byID) < maxSources {
		if t.byID == nil {
			t.byID = map[uint64]*Source{}
		}
		s = &Source{Source: from, Came: t.tick}
		t.byID[from.ID], t.bytes = s, t.bytes+s.size()
	}
	return s
}

// arrive notes a record that is so many quanta late. A source that is rarely heard, or steadily late, holds nothing back: it takes both.
func (s *Source) arrive(late, tick int64) {
	gap := tick - s.Came
	if gap == 0 {
		s.Lag = max(s.Lag, late)
		return
	}
	if pause := min(gap, late, maxPause); pause >= s.Pause || tick-s.pausedAt > keptTicks {
		s.Pause, s.pausedAt = pause, tick
	}
	if s.Streak++; gap > 1+late {
		s.Streak = 0
	}
	s.routine, s.Came, s.Lag = s.routine*math.Pow(decay, float64(gap)), tick, late
}

func (s *Source) size() int { return 112 + s.Size() }

// Routine returns a source's recent records that are no trouble, as a weight beside other sources.
func (t *Table) Routine(s *Source) float64 {
	return s.routine * math.Pow(decay, float64(t.tick-s.Came))
}

// Pause returns the longest pause of a cell's sources.
func (t *Table) Pause(c *cell.Cell) (pause int64) {
	for _, share := range c.Shares {
		if s := t.byID[share.Source.ID]; s != nil {
			pause = max(pause, s.Pause)
		}
	}
	return pause
}

// All yields the sources, in no order.
func (t *Table) All() iter.Seq[*Source] { return maps.Values(t.byID) }

// Size estimates the table's memory in bytes.
func (t *Table) Size() int { return t.bytes }

// Forget forgets all sources.
func (t *Table) Forget() { t.byID, t.bytes = nil, 0 }
