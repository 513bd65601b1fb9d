package recap

import (
	"maps"
	"slices"
	"time"
)

const (
	maxBins  = 480
	maxCells = 8 * maxBins
	// strayShare is the part of all records below which some, far from the rest, are left off the timeline.
	strayShare = 0.01
)

// Volume is the number of records in each Step from From on. The last step is cut short by To.
type Volume struct {
	From, To time.Time
	Step     time.Duration
	Records  []int64
}

// tally counts records in cells of time, which double in width whenever there are too many. Gaps take no room.
type tally struct {
	quantum time.Duration
	width   time.Duration
	cells   map[int64]cell // by the time since the epoch, in widths
}

type cell struct {
	from, to time.Time
	records  int64
}

func newTally(quantum time.Duration) tally {
	return tally{quantum: quantum, width: quantum, cells: map[int64]cell{}}
}

// add counts the records of the quantum that ends at end.
func (t *tally) add(end time.Time, records int) {
	if records == 0 {
		return
	}
	from := time.Unix(0, (end.UnixNano()-1)/int64(t.quantum)*int64(t.quantum))
	t.put(cell{from, from.Add(t.quantum), int64(records)})
	for len(t.cells) > maxCells {
		narrow := t.cells
		t.width, t.cells = 2*t.width, map[int64]cell{}
		for _, c := range narrow {
			t.put(c)
		}
	}
}

func (t *tally) put(c cell) {
	key := t.keyOf(c)
	if other, ok := t.cells[key]; ok {
		c = cell{earlier(c.from, other.from), later(c.to, other.to), c.records + other.records}
	}
	t.cells[key] = c
}

func (t *tally) keyOf(c cell) int64 { return c.from.UnixNano() / int64(t.width) }

// volume returns at most maxBins steps, each a whole number of cells so that steady logs give a level line.
func (t *tally) volume() Volume {
	cells := withoutStrays(slices.SortedFunc(maps.Values(t.cells), func(a, b cell) int { return a.from.Compare(b.from) }))
	if len(cells) == 0 {
		return Volume{}
	}
	first, last := t.keyOf(cells[0]), t.keyOf(cells[len(cells)-1])
	perBin := (last-first)/maxBins + 1
	v := Volume{
		From: time.Unix(0, first*int64(t.width)), To: cells[len(cells)-1].to,
		Step: time.Duration(perBin) * t.width, Records: make([]int64, (last-first)/perBin+1),
	}
	for _, c := range cells {
		v.Records[(t.keyOf(c)-first)/perBin] += c.records
	}
	return v
}

// withoutStrays drops a few records at either end that would squeeze all others into a tenth of the timeline.
func withoutStrays(cells []cell) []cell {
	var all, before int64
	for _, c := range cells {
		all += c.records
	}
	for i := 1; i < len(cells); i++ {
		before += cells[i-1].records
		if gap := cells[i].from.Sub(cells[i-1].to); gap < cells[len(cells)-1].to.Sub(cells[0].from)/10*9 {
			continue
		}
		switch share := float64(before) / float64(all); {
		case share < strayShare:
			return withoutStrays(cells[i:])
		case share > 1-strayShare:
			return withoutStrays(cells[:i])
		}
	}
	return cells
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
