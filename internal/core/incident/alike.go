package incident

import (
	"math"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/wording"
)

const (
	// youngQuanta is how long an incident is compared with the others. After that, shared users are more likely chance than cause.
	youngQuanta = 12
	// Two bursts began together if at most togetherQuanta lie between them, and soon after each other up to soonQuanta.
	togetherQuanta = 6
	soonQuanta     = 12
	// maxCompared is the number of an incident's bursts, the first, whose wording is compared.
	maxCompared = 16
)

// pair is two incidents, of which later began no earlier than the other.
type pair struct {
	earlier, later *incident
	known          bool // both have been told
	rivals         int  // the incidents that either is compared with
}

func (k *Tracker) pairOf(a, b *incident) pair {
	if b.Since < a.Since {
		a, b = b, a
	}
	return pair{a, b, a.IsOpen() && b.IsOpen(), max(1, len(k.incidents)-1)}
}

func (p pair) apart() int64 { return p.later.Since - p.earlier.Since }

// evidence returns what shared users must prove against chance, which has the more tries the more incidents there are:
// each pair of them, in every quantum.
func (p pair) evidence() float64 {
	evidence := 3 * math.Log(float64(p.rivals))
	switch {
	case p.known:
		evidence += evidenceIfKnown
	case p.apart() > togetherQuanta:
		evidence += evidenceIfApart
	}
	return evidence
}

// mayJoin reports false for trouble that began well after something milder: it is news, whoever it hits.
func (k *Tracker) mayJoin(p pair) bool {
	earlier, _ := k.sums(p.earlier)
	later, _ := k.sums(p.later)
	return len(earlier.members) > 0 && len(later.members) > 0 && !p.earlier.settled && !p.later.settled &&
		(later.band <= earlier.band || p.apart() <= togetherQuanta && !p.earlier.muted)
}

func (k *Tracker) isYoung(in *incident) bool { return k.now.Tick-in.Born <= youngQuanta }

// mergeAlike makes one incident of those that are one: by their users, then by their wording, then by their timing.
func (k *Tracker) mergeAlike() {
	for ground, likeness := range []func(pair) float64{k.sharedUsers, k.sharedWording, k.sharedTiming} {
		for _, in := range k.incidents {
			for k.isYoung(in) && in.into == nil {
				other := k.mostAlike(in, likeness)
				if other == nil {
					break
				}
				k.merge(in, other, ground == 2)
			}
		}
	}
}

func (k *Tracker) mostAlike(in *incident, likeness func(pair) float64) (best *incident) {
	most := 0.0
	for _, other := range k.incidents {
		if p := k.pairOf(in, other); other != in && other.into == nil && k.mayJoin(p) {
			if alike := likeness(p); alike > most {
				best, most = other, alike
			}
		}
	}
	return best
}

// overlap compares the cores of two incidents, or all of them if one is only vague.
func (k *Tracker) overlap(p pair) overlap {
	a, aCore := k.sums(p.earlier)
	b, bCore := k.sums(p.later)
	if a.vague || b.vague {
		return overlapOf(a.reaches, b.reaches)
	}
	return overlapOf(aCore.reaches, bCore.reaches)
}

// sharedUsers takes half of the smaller incident's users, beyond those whom chance would put in the other.
func (k *Tracker) sharedUsers(p pair) float64 {
	if o := k.overlap(p); o.beyond >= 0.5 && o.evidence >= p.evidence() {
		return o.shared
	}
	return 0
}

// sharedWording finds the same error in lines with different users: with another value in it, or seen from another endpoint or service.
func (k *Tracker) sharedWording(p pair) float64 {
	earlier, _ := k.sums(p.earlier)
	later, _ := k.sums(p.later)
	// Many faults end in the same words, so those count only for a while. But once a value has been seen to vary, any other may follow.
	soon, variants := p.apart() <= soonQuanta, 0
	for _, a := range earlier.members[:min(len(earlier.members), maxCompared)] {
		for _, b := range later.members[:min(len(later.members), maxCompared)] {
			l, m := a.Line, b.Line
			if a.family() == b.family() && !wording.IsVague(l) {
				if variants++; soon || variants == 2 || a.IsPool() {
					return 1
				}
			}
			if !wording.IsVague(l) && slices.Equal(l.Words, m.Words) || soon && sameCause(l, m) {
				return 1
			}
		}
	}
	return 0
}

// sameCause reports whether two lines end in the same error or, within a service, in one that begins alike, as an exception does with its class.
func sameCause(a, b *message.Line) bool {
	x, y := a.Words[len(a.Words)-a.Cause:], b.Words[len(b.Words)-b.Cause:]
	need := 0.8
	if a.Service == b.Service {
		if need = 0.6; len(x) > 0 && len(y) > 0 && x[0] == y[0] {
			return true
		}
	}
	return quotes(a.Words, y, need) || quotes(b.Words, x, need)
}

// quotes reports whether words hold a share of a cause that is long enough to be told by.
func quotes(words, cause []string, share float64) bool {
	found := 0
	for _, word := range cause {
		if slices.Contains(words, word) {
			found++
		}
	}
	return found >= 3 && float64(found) >= share*float64(len(cause))
}

// sharedTiming stands in where users cannot tell two incidents apart, or one only says that requests fail, or is routine.
// The less the later one says by itself, the later it may begin. What is worse than the earlier one must begin with it.
func (k *Tracker) sharedTiming(p pair) float64 {
	earlier, _ := k.sums(p.earlier)
	later, _ := k.sums(p.later)
	sameService := slices.ContainsFunc(later.services, func(s string) bool { return slices.Contains(earlier.services, s) })
	if k.overlap(p).telling && !earlier.vague && !later.vague && (later.band != message.Routine || !sameService) || p.earlier.muted || p.later.muted {
		return 0
	}
	var joins bool
	switch lesser := level(later.severity) - level(earlier.severity); {
	case later.band > earlier.band:
		joins = !p.earlier.IsOpen()
	case lesser > 0:
		joins = p.apart() <= togetherQuanta || !p.earlier.IsOpen()
	case later.vague && sameService && later.pace < thick*earlier.pace:
		joins = true
	case later.band == message.Routine || lesser < 0 && (sameService || later.vague) && later.pace < thick*earlier.pace:
		joins = p.later.Since <= p.earlier.Hot+soonQuanta
	default:
		joins = p.later.Since <= p.earlier.Grew+soonQuanta
	}
	if !joins {
		return 0
	}
	return 1 / float64(1+p.apart())
}

// level numbers the ranges of severities, with FATAL as ERROR.
func level(severity int32) int32 { return (min(severity, message.Error) + 3) / 4 }

// merge makes one incident of two. The one that was announced first survives.
func (k *Tracker) merge(a, b *incident, byTiming bool) {
	if a, b = a.survivor(), b.survivor(); a == b {
		return
	}
	if b.IsOpen() && !a.IsOpen() || b.IsOpen() == a.IsOpen() && slices.Index(k.incidents, b) < slices.Index(k.incidents, a) {
		a, b = b, a
	}
	for _, m := range b.members {
		m.byTiming = m.byTiming || byTiming
	}
	a.members, a.all, a.edges = append(a.members, b.members...), nil, append(a.edges, b.edges...)
	a.Since, a.Grew, a.Hot = min(a.Since, b.Since), max(a.Grew, b.Grew), max(a.Hot, b.Hot)
	a.Event.Rank = max(a.Event.Rank, b.Event.Rank)
	b.members, b.into = nil, a
}
