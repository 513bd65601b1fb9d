package window

import (
	"cmp"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/userset"
)

// spread counts each user once for every feature of their lines. It returns the number of users, and fills active with a sample.
//
// Where lines are sampled, a user counts for a feature with the weight of the fullest sample in which they have it.
// That is the inverse of their chance to be seen with it at all, so the count is unbiased, and exact for rare lines.
func (w *Window) spread(seen *table, active *userset.Set) (users float64) {
	slices.SortStableFunc(w.open, func(a, b *Line) int { return cmp.Compare(b.open.Level, a.open.Level) })
	seen.listLines(w.open)

	*active = userset.Set{Users: active.Users[:0]}
	if len(w.open) > 0 {
		active.Level = w.open[0].open.Level
	}
	for len(seen.users)>>active.Level > routineSample {
		active.Level++
	}
	for i, user := range seen.users {
		if user <= active.Level.Max() {
			active.Users = append(active.Users, user)
		}
		users += float64(w.open[seen.links[seen.heads[i]].line].open.Level.Weight())
		for at := seen.heads[i]; at >= 0; at = seen.links[at].next {
			l := w.open[seen.links[at].line]
			weight := float32(l.open.Level.Weight())
			for t := range l.Terms {
				w.table.Count(l.Terms[t].Feature, uint32(i+1), weight)
			}
			if l.Shape != nil {
				w.table.Count(l.Shape, uint32(i+1), weight)
			}
		}
	}
	return users
}
