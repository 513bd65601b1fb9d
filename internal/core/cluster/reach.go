package cluster

import (
	"math"

	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

const (
	// crowded is the share of the active users from which shared users prove nothing.
	crowded = 0.9
	// togetherQuanta is how far apart two bursts may begin and still have begun together.
	togetherQuanta = 6
)

// The evidence against chance that shared users must give, as a log-likelihood ratio.
const (
	evidenceIfApart = 3 // for a new burst that did not begin with the other
	evidenceIfKnown = 8 // for two that were told apart, and are compared again in every quantum
)

// Reach says whom a burst has hit, and since when.
type Reach struct {
	Users   userset.Set
	Since   int64   // a quantum
	Share   float64 // of the users who were active since then
	Trouble bool
}

// Reach returns the reach of these users.
func (f *Finder) Reach(users userset.Set, since int64, trouble bool) Reach {
	from := max(since, f.window.Oldest())
	active, ok := f.active[from]
	if !ok {
		if active = f.window.ActiveSince(from); f.active == nil {
			f.active = map[int64]int{}
		}
		f.active[from] = active
	}
	return Reach{users, since, min(1, float64(users.Len())/float64(max(active, 1))), trouble}
}

// BeganWithin reports whether two bursts began at most so many quanta apart.
func (r Reach) BeganWithin(other Reach, quanta int64) bool {
	return max(r.Since-other.Since, other.Since-r.Since) <= quanta
}

// BeganWith reports whether two bursts began at about the same time.
func (r Reach) BeganWith(other Reach) bool { return r.BeganWithin(other, togetherQuanta) }

// MayJoin reports false for trouble that began well after a routine burst: it is news, whoever it hits.
func (r Reach) MayJoin(other Reach) bool {
	return r.Trouble == other.Trouble || r.BeganWith(other) || r.Trouble == (r.Since < other.Since)
}

// Shared returns the share of the smaller reach's users who are in the larger one, if that makes the two one incident, and else 0.
// It takes half of them, and half of those whom chance would not have put there. known says that both are topics already.
func Shared(a, b Reach, known bool) float64 {
	found, tried := userset.Overlap(a.Users, b.Users)
	if found < 2 || !a.MayJoin(b) {
		return 0
	}
	shared, chance := float64(found)/float64(tried), b.Share
	if a.Users.Len() > b.Users.Len() {
		chance = a.Share
	}
	var evidence float64
	if known {
		evidence = evidenceIfKnown
	} else if !a.BeganWith(b) {
		evidence = evidenceIfApart
	}
	if chance >= crowded {
		// All that is left to go by is that both hit nearly everyone, at once and in the same way.
		if evidence == 0 && a.Trouble == b.Trouble && shared >= crowded {
			return shared
		}
		return 0
	}
	if shared-chance < (1-chance)/2 || float64(tried)*divergence(shared, chance) < evidence {
		return 0
	}
	return shared
}

// divergence is the log-likelihood ratio, for each trial, of seeing the share p where q is expected.
func divergence(p, q float64) float64 {
	d := p * math.Log(p/q)
	if p < 1 {
		d += (1 - p) * math.Log((1-p)/(1-q))
	}
	return d
}
