package window

import (
	"cmp"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// spread counts each user once for every feature of their lines. It returns the number of users, and fills active with a sample.
//
// Where lines are sampled, a user counts for a feature with the weight of the fullest sample in which they have it.
// That is the inverse of their chance to be seen with it at all, so the count is unbiased, and exact for rare lines.
func (w *Window) spread(s *scratch, active *userset.Set) (users float64) {
	slices.SortStableFunc(w.open, func(a, b *Line) int { return cmp.Compare(a.open.Level, b.open.Level) })
	s.listPairs(w.open)
	s.listFeatures(w.open)

	*active = userset.Set{Users: active.Users[:0]}
	if len(w.open) > 0 {
		active.Level = w.open[len(w.open)-1].open.Level
	}
	for start, end := 0, 0; start < len(s.pairs); start = end {
		first := s.pairs[start]
		for end++; end < len(s.pairs) && s.pairs[end].user() == first.user(); {
			end++
		}
		users += float64(s.spans[first.line()].weight)
		if end-start > 1 {
			s.discount(int32(start+1), s.pairs[start:end])
		}
		if first.user() <= active.Level.Max() {
			for active.Users = append(active.Users, first.user()); len(active.Users) > routineSample; {
				active.Halve()
			}
		}
	}

	for i, f := range s.features {
		f.Slot = 0
		w.table.Count(f, float32(s.tallies[i].users))
	}
	clear(s.features)
	return users
}

// tally counts the users of a feature.
type tally struct {
	users    int64
	lines    int32
	lastUser int32
}

// span is an open line's part of scratch.shared.
type span struct{ start, end, weight int32 }

// listFeatures numbers the features of lines, and gives each the sum of its lines' users.
// Only features of several lines can have a user twice in that sum, so only those are listed for each line.
func (s *scratch) listFeatures(lines []*Line) {
	s.features, s.tallies, s.spans, s.shared = s.features[:0], s.tallies[:0], s.spans[:0], s.shared[:0]
	add := func(f *burst.Feature, users int) {
		if f.Slot == 0 {
			s.features, s.tallies = append(s.features, f), append(s.tallies, tally{})
			f.Slot = int32(len(s.features))
		}
		t := &s.tallies[f.Slot-1]
		t.users, t.lines, s.shared = t.users+int64(users), t.lines+1, append(s.shared, f.Slot-1)
	}
	for _, l := range lines {
		start, weight := len(s.shared), l.open.Level.Weight()
		for _, t := range l.Terms {
			add(t.Feature, int(l.open.count)*weight)
		}
		if l.Shape != nil {
			add(l.Shape, int(l.open.count)*weight)
		}
		s.spans = append(s.spans, span{int32(start), int32(len(s.shared)), int32(weight)})
	}
	for i := range s.spans {
		line := &s.spans[i]
		shared := slices.DeleteFunc(s.shared[line.start:line.end], func(f int32) bool { return s.tallies[f].lines == 1 })
		line.end = line.start + int32(len(shared))
	}
}

// discount takes a user with several lines off each feature for all but the first line that has it.
func (s *scratch) discount(user int32, pairs []pair) {
	tallies := s.tallies
	for _, p := range pairs {
		line := s.spans[p.line()]
		for _, f := range s.shared[line.start:line.end] {
			t, twice := &tallies[f], int64(0)
			if t.lastUser == user { // compiles to no branch, which could not be predicted
				twice = int64(line.weight)
			}
			t.users, t.lastUser = t.users-twice, user
		}
	}
}
