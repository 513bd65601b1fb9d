package digest

import (
	"cmp"
	"maps"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/clock"
	"github.com/logtopics/logtopicsprocessor/internal/core/wire"
)

const (
	// maxAgents bounds the agents that are remembered. Beyond it, the one that has been silent longest goes.
	maxAgents = 8192
	// maxGaps bounds the runs of an agent's digests that are still missing. Beyond it, the oldest is given up.
	maxGaps = 64
)

// Agents remembers which digests have been counted, and which agents a quantum still waits for.
type Agents struct {
	byID map[uint64]*agent
	// The agents that have sent cells of step, and of the step before it.
	step            int64
	heard, expected int
}

type agent struct {
	highest int64
	gaps    []gap
	step    int64 // the latest that it has sent cells of
}

// gap is the numbers from first to last, which have not come.
type gap struct{ first, last int64 }

// Admit reports whether a digest comes for the first time, and notes that it has come.
func (a *Agents) Admit(h Header) bool {
	from := a.agentOf(h.Agent)
	if h.Number > from.highest {
		if h.Number > from.highest+1 {
			from.gaps = append(from.gaps, gap{from.highest + 1, h.Number - 1})
		}
		from.highest = h.Number
	} else {
		i := slices.IndexFunc(from.gaps, func(g gap) bool { return g.first <= h.Number && h.Number <= g.last })
		if i < 0 {
			return false
		}
		halves := []gap{{from.gaps[i].first, h.Number - 1}, {h.Number + 1, from.gaps[i].last}}
		from.gaps = slices.Replace(from.gaps, i, i+1, slices.DeleteFunc(halves, func(g gap) bool { return g.first > g.last })...)
	}
	from.gaps = slices.Delete(from.gaps, 0, max(0, len(from.gaps)-maxGaps))
	return true
}

func (a *Agents) agentOf(id uint64) *agent {
	if a.byID == nil {
		a.byID = map[uint64]*agent{}
	}
	if a.byID[id] == nil {
		if len(a.byID) >= maxAgents {
			a.Keep(maxAgents * 7 / 8)
		}
		a.byID[id] = &agent{step: a.step - 1}
	}
	return a.byID[id]
}

// Keep forgets all but the n agents that were heard last.
func (a *Agents) Keep(n int) {
	ids := slices.Sorted(maps.Keys(a.byID))
	slices.SortStableFunc(ids, func(x, y uint64) int { return cmp.Compare(a.byID[y].step, a.byID[x].step) })
	for _, id := range ids[min(n, len(ids)):] {
		delete(a.byID, id)
	}
}

// Heard notes that an agent has sent cells of the step of the present. It reports whether that agent was the last of as many
// as sent cells of the step before, so that the quantum need not wait for the next to begin.
func (a *Agents) Heard(id uint64, step int64) bool {
	if step != a.step {
		if a.step, a.expected, a.heard = step, a.heard, 0; step%clock.LateQuanta == 0 {
			maps.DeleteFunc(a.byID, func(_ uint64, old *agent) bool { return step-old.step > clock.LateQuanta })
		}
	}
	from := a.agentOf(id)
	if from.step == step {
		return false
	}
	from.step = step
	a.heard++
	return a.heard == a.expected
}

// Len returns the number of agents that sent cells of the last whole quantum.
func (a *Agents) Len() int { return max(a.heard, a.expected) }

// Size estimates the memory in bytes.
func (a *Agents) Size() int { return 128 * len(a.byID) }

// Save writes what has been counted.
func (a *Agents) Save(w *wire.Writer) {
	w.Len(len(a.byID))
	for _, id := range slices.Sorted(maps.Keys(a.byID)) {
		from := a.byID[id]
		w.Hash(id)
		w.Int(from.highest)
		w.Int(from.step)
		w.Len(len(from.gaps))
		for _, g := range from.gaps {
			w.Int(g.first)
			w.Int(g.last)
		}
	}
}

// Load reads what Save wrote.
func (a *Agents) Load(r *wire.Reader) {
	for range r.Len(maxAgents) {
		from := a.agentOf(r.Hash())
		from.highest, from.step, from.gaps = r.Int(), r.Int(), nil
		for range r.Len(maxGaps) {
			from.gaps = append(from.gaps, gap{r.Int(), r.Int()})
		}
	}
}
