package traffic

import (
	"cmp"
	"slices"
)

// sums adds up amounts by step, so that the sum before any recent step takes one search.
type sums struct {
	base  float64 // all that is no longer told apart, less what has faded
	steps []sum
}

type sum struct {
	step, came int64
	through    float64 // of steps, up to and including this one
}

func (s *sums) search(step int64) (int, bool) {
	return slices.BinarySearchFunc(s.steps, step, func(e sum, step int64) int { return cmp.Compare(e.step, step) })
}

func (s *sums) through(n int) float64 {
	if n == 0 {
		return 0
	}
	return s.steps[n-1].through
}

func (s *sums) add(step, tick int64, amount float64) {
	if amount == 0 {
		return
	}
	i, found := s.search(step)
	if !found {
		s.steps = slices.Insert(s.steps, i, sum{step, tick, s.through(i)})
	}
	for ; i < len(s.steps); i++ {
		s.steps[i].through += amount
	}
}

func (s *sums) before(step int64) float64 {
	i, _ := s.search(step)
	return max(0, s.base+s.through(i))
}

func (s *sums) total() float64 { return s.base + s.through(len(s.steps)) }

// fold moves the earliest steps into the base, as far as they came before a tick.
func (s *sums) fold(tick int64) {
	n := 0
	for n < len(s.steps) && s.steps[n].came < tick {
		n++
	}
	if n == 0 {
		return
	}
	folded := s.through(n)
	s.base, s.steps = s.base+folded, slices.Delete(s.steps, 0, n)
	for i := range s.steps {
		s.steps[i].through -= folded
	}
	if cap(s.steps) > 4*len(s.steps) {
		s.steps = append([]sum(nil), s.steps...)
	}
}

func (s *sums) fade(factor float64) { s.base -= s.total() * (1 - factor) }

func (s *sums) size() int { return 24 * cap(s.steps) }

// spells is the time in which records came. A silence belongs to it for a window before its end, so that an outage of the
// collector does not make every line look rarer than it is.
type spells struct {
	base float64
	list []spell // in order, and apart
}

type spell struct{ first, end int64 } // end is not part of it

func (s *spells) add(step, window int64) {
	added := spell{step, step + 1}
	from, _ := slices.BinarySearchFunc(s.list, step-window+1, func(e spell, step int64) int { return cmp.Compare(e.end, step) })
	if len(s.list) > 0 && s.list[0].first < step {
		added.first = max(step-window+1, s.list[0].first)
	}
	to := from
	for ; to < len(s.list) && s.list[to].first <= added.end; to++ {
		added = spell{min(added.first, s.list[to].first), max(added.end, s.list[to].end)}
	}
	s.list = slices.Replace(s.list, from, to, added)
}

func (s *spells) before(step int64) float64 {
	var quanta int64
	for _, e := range s.list {
		quanta += max(0, min(e.end, step)-e.first)
	}
	return max(0, s.base+float64(quanta))
}

func (s *spells) total() float64 {
	if len(s.list) == 0 {
		return s.base
	}
	return s.before(s.list[len(s.list)-1].end)
}

// fold moves the time before a step into the base. The last spell keeps a quantum, so that a silence after it is seen as one.
func (s *spells) fold(step int64) {
	for len(s.list) > 1 && s.list[0].end <= step {
		s.base, s.list = s.base+float64(s.list[0].end-s.list[0].first), slices.Delete(s.list, 0, 1)
	}
	if len(s.list) > 0 && s.list[0].first < step {
		first := min(step, s.list[0].end-1)
		s.base, s.list[0].first = s.base+float64(first-s.list[0].first), first
	}
}

func (s *spells) fade(factor float64) { s.base -= s.total() * (1 - factor) }
