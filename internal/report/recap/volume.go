package recap

import (
	"maps"
	"slices"
	"time"
)

const (
	maxBins  = 480
	maxCells = 8 * maxBins

	// A time is a stray if it lies strayDistance times the span of the bulk outside it.
	// The bulk is all records but the first and the last hundredth.
	strayDistance = 10
)

// Volume is the number of records in each Step from From on. The last step is cut short by To.
type Volume struct {
	From, To time.Time
	Step     time.Duration
	Records  []int64
}

// tally counts records in cells of time, which double in width whenever there are too many. Gaps take no room.
type tally struct {
	width time.Duration
	cells map[int64]int64 // by the time since the epoch, in widths
	total int64
}

func (t *tally) add(sinceEpoch time.Duration) {
	t.total++
	t.cells[int64(sinceEpoch/t.width)]++
	for len(t.cells) > maxCells {
		wide := map[int64]int64{}
		for cell, records := range t.cells {
			wide[cell/2] += records
		}
		t.width, t.cells = 2*t.width, wide
	}
}

// volume returns at most maxBins steps, each a whole number of cells so that steady logs give a level line.
func (t *tally) volume() Volume {
	cells := t.withoutStrays(slices.Sorted(maps.Keys(t.cells)))
	if len(cells) == 0 {
		return Volume{}
	}
	first, last := cells[0], cells[len(cells)-1]
	perBin := (last-first)/maxBins + 1
	v := Volume{
		From: time.Unix(0, first*int64(t.width)), To: time.Unix(0, last*int64(t.width)).Add(t.width),
		Step: time.Duration(perBin) * t.width, Records: make([]int64, (last-first)/perBin+1),
	}
	for _, cell := range cells {
		v.Records[(cell-first)/perBin] += t.cells[cell]
	}
	return v
}

// withoutStrays drops the few cells that would squeeze all others into a sliver of the timeline.
func (t *tally) withoutStrays(cells []int64) []int64 {
	var first, last, before int64
	for _, cell := range cells {
		if before <= t.total/100 {
			first = cell
		}
		if before < t.total-t.total/100 {
			last = cell
		}
		before += t.cells[cell]
	}
	reach := strayDistance * (last - first + 1)
	return slices.DeleteFunc(cells, func(cell int64) bool { return cell < first-reach || cell > last+reach })
}
