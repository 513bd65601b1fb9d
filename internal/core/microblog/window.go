package microblog

import (
	"cmp"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// window is the paper's sliding window: the cells of the last quanta, by the keywords of their posts.
type window struct {
	quanta []quantum // the oldest first
	bytes  int
}

type quantum struct {
	tick     int64
	cells    []*cell.Cell
	keywords map[string][]*cell.Cell
	order    []string // the keywords as they came
	bytes    int
}

// add puts cells into the quantum of a tick, and drops the quanta that are more than length before it.
func (w *window) add(cells []*cell.Cell, tick int64, length int) {
	if n := len(w.quanta); n == 0 || w.quanta[n-1].tick != tick {
		w.quanta = append(w.quanta, quantum{tick: tick, keywords: make(map[string][]*cell.Cell, 4*len(cells))})
	}
	q := w.latest()
	w.bytes -= q.bytes
	for _, c := range cells {
		for _, word := range c.Line.Words {
			if q.keywords[word] == nil {
				q.order = append(q.order, word)
			}
			q.keywords[word] = append(q.keywords[word], c)
		}
		q.cells, q.bytes = append(q.cells, c), q.bytes+c.Size()+cell.LineSize(c.Line)+80*len(c.Line.Words)
	}
	for w.bytes += q.bytes; w.quanta[0].tick <= tick-int64(length); {
		w.dropOldest()
	}
}

func (w *window) latest() *quantum { return &w.quanta[len(w.quanta)-1] }

func (w *window) dropOldest() {
	w.bytes, w.quanta = w.bytes-w.quanta[0].bytes, slices.Delete(w.quanta, 0, 1)
}

// bursting is the two-state automaton of section 3.1: a keyword is in the high state in each quantum in which minUsers users have it.
// It returns those of the latest quantum, the most users first. The active graph adds the hysteresis.
func (w *window) bursting(minUsers int) []string {
	q, users := w.latest(), map[string]int{}
	union := userset.NewUnion()
	defer union.Free()
	high := slices.DeleteFunc(slices.Clone(q.order), func(word string) bool {
		union.Reset()
		for _, c := range q.keywords[word] {
			union.Add(c.Users.Level, c.Users.Users)
		}
		if union.Len() >= minUsers {
			users[word] = union.Len()
		}
		return union.Len() < minUsers
	})
	slices.SortStableFunc(high, func(a, b string) int { return cmp.Compare(users[b], users[a]) })
	return high
}

// cellsOf returns the cells that have a keyword, the oldest first.
func (w *window) cellsOf(word string) (cells []*cell.Cell) {
	for i := range w.quanta {
		cells = append(cells, w.quanta[i].keywords[word]...)
	}
	return cells
}
