package incident

import (
	"math"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// crowded is the share of the active users from which shared users prove nothing.
const crowded = 0.9

// The evidence against chance that shared users must give, as a log-likelihood ratio.
const (
	evidenceIfApart = 3 // for a new burst that did not begin with the other
	evidenceIfKnown = 8 // for two that were told apart, and are compared again in every quantum
)

// reach is whom bursts have hit.
type reach struct {
	unit  string
	users userset.Set
	share float64 // of the users who were active meanwhile
}

// reachesOf returns the users of members in each unit that can be compared. Lines that name a user may have a trace as well.
func (k *Tracker) reachesOf(members []*member) (reaches []reach) {
	units := []string{message.ByTrace}
	for _, m := range members {
		if m.countedBy != message.ByRecord && !slices.Contains(units, m.countedBy) {
			units = append(units, m.countedBy)
		}
	}
	union := userset.NewUnion()
	defer union.Free()
	for _, unit := range units {
		first, last := int64(math.MaxInt64), int64(0)
		union.Reset()
		for _, m := range members {
			if len(m.Cells) == 0 {
				continue
			}
			if m.countedBy == unit {
				union.Add(m.users.Level, m.users.Users)
			} else if unit != message.ByTrace {
				continue
			}
			for i := 0; i < len(m.Cells) && m.countedBy != unit; i++ {
				union.Add(m.Cells[i].Traces.Level, m.Cells[i].Traces.Users)
			}
			first, last = min(first, m.View.First), max(last, m.View.Last)
		}
		// Users who are no longer known could still have told.
		if users := union.Set(); users.Len() > 0 || slices.ContainsFunc(members, func(m *member) bool { return m.countedBy == unit }) {
			reaches = append(reaches, reach{unit, users, min(1, float64(users.Len())/float64(max(1, k.activeIn(first, last))))})
		}
	}
	return reaches
}

func (k *Tracker) activeIn(first, last int64) int {
	span := [2]int64{first, last}
	if _, ok := k.active[span]; !ok {
		k.active[span] = k.table.Traffic.Active(nil, first, last)
	}
	return k.active[span]
}

// overlap is how far the users of two bursts or incidents are the same.
type overlap struct {
	// telling says that their users can tell whether they are one: they are counted in the same unit, and are not nearly everyone.
	telling  bool
	shared   float64 // the share of the smaller one's users who are in the larger one
	beyond   float64 // and of those whom chance would not have put there
	evidence float64 // against chance
}

// overlapOf returns the overlap in the unit that shows most of it.
func overlapOf(these, those []reach) (best overlap) {
	for _, a := range these {
		for _, b := range those {
			chance := b.share
			if a.users.Len() > b.users.Len() {
				chance = a.share
			}
			if a.unit != b.unit || chance >= crowded {
				continue
			}
			best.telling = true
			found, tried := userset.Overlap(a.users, b.users)
			if shared := float64(found) / float64(max(1, tried)); found >= 2 && (shared-chance)/(1-chance) > best.beyond {
				best = overlap{true, shared, (shared - chance) / (1 - chance), float64(tried) * divergence(shared, chance)}
			}
		}
	}
	return best
}

// divergence is the log-likelihood ratio, for each trial, of seeing the share p where q is expected.
func divergence(p, q float64) float64 {
	d := p * math.Log(p/q)
	if p < 1 {
		d += (1 - p) * math.Log((1-p)/(1-q))
	}
	return d
}
