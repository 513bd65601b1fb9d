package burst

import (
	"math"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/traffic"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

const (
	// reach is the most quanta over which a rise is sought: a quiet site needs long for what a busy one shows at once.
	// A routine line is only sought within the window.
	reach = 360
	// knownSurprise is what a well-known pattern needs beyond a new one. It has a chance to be unlucky in every quantum, all day.
	knownSurprise = 7
	// The longer the past, the more rare things it has had time for. Each doubling beyond shortPast quanta adds pastSurprise.
	shortPast    = 60
	pastSurprise = 1.4
	// poolShare is the part of its pool's users that a line is expected to have, even if it is new:
	// where other routes or values fail all the time, one more is no surprise.
	poolShare = 1.0 / 8
	// clumpUsers is how many users it takes before a pattern's own clumps count as much as the guess about them.
	clumpUsers = 3
)

// bar is what it takes to burst: ratio times the expected users, and so much surprise.
type bar struct{ ratio, surprise float64 }

// onsetBar is what the quanta before a burst's most surprising span need to be part of it.
var onsetBar = bar{4, 2}

// barOf asks more of a line the less plainly it tells of a failure.
func barOf(p *pattern, before usage, past float64) (b bar) {
	switch {
	case p.severity >= message.Error:
		b = bar{4, 8}
	case p.band != message.Routine:
		b = bar{4, 11}
	default:
		b = bar{8, 18}
	}
	b.surprise += knownSurprise*before.users/(before.users+3) + pastSurprise*math.Log2(max(1, past/shortPast))
	return b
}

func (t *Table) reachOf(p *pattern) int64 {
	if p.band == message.Routine {
		return int64(t.settings.Window)
	}
	return max(reach, int64(t.settings.Window))
}

// span is some quanta of a pattern, beside all before them.
type span struct {
	users, quanta, voices float64 // summed over the quanta in which it came, and their number
	volume, past          traffic.Volume
	before                usage
}

func (s *span) take(t *tally) {
	s.users, s.quanta, s.voices = s.users+float64(t.count), s.quanta+1, s.voices+float64(t.voices)
}

// share returns how many times its past the span is. For a line that was never seen, much of a surge may be the fault's own.
func (s *span) share() float64 {
	if s.before.users < 1 {
		return min(traffic.Volume{Quanta: s.volume.Quanta, All: s.volume.All}.Over(s.past), traffic.MaxSurge*s.volume.Quanta/s.past.Quanta)
	}
	return s.volume.Over(s.past)
}

func (s *span) expected() float64 { return s.before.users * s.share() }

// clump returns how many users come at once. They are that much less evidence than users who come one by one.
// It is the pattern's variance over its mean, but no more than the span itself shows: a past blip says little about a steady fault.
func (s *span) clump() float64 {
	guess := 1.0
	if s.voices > 0 {
		guess = s.users / s.voices
	}
	learned := (s.before.squares+guess*clumpUsers)/(s.before.users+clumpUsers) - s.before.users/s.past.Quanta
	return max(1, min(learned, s.users/s.quanta))
}

// clears returns the span's surprise if it clears a bar, and else 0.
//
// Surprise is the log-likelihood ratio of two Poisson rates against one. With a long past it tends to n ln(n/e) − (n − e)
// for e expected users; with a short one it is less, as the baseline is less sure.
func (s *span) clears(b bar) float64 {
	if s.past.Quanta < 1 || s.volume.Quanta <= 0 {
		return 0
	}
	n, c, x := s.users, s.before.users, s.share()
	if n < b.ratio*c*x || n <= 0 {
		return 0
	}
	surprise := n * math.Log(n/(n+c)*(1+x)/x)
	if c > 0 {
		surprise += c * math.Log(c/(n+c)*(1+x))
	}
	if surprise /= s.clump(); surprise < b.surprise {
		return 0
	}
	return surprise
}

// rise reports whether a burst ends with the tally last, and returns the tally with which it begins.
func (t *Table) rise(p *pattern, last int) (first int, ok bool) {
	if _, ok = t.bestSpan(p, last, nil); !ok {
		return 0, false
	}
	// So far a user has counted once in each quantum. But a few who go on and on start no burst.
	union := userset.NewUnion()
	defer union.Free()
	if first, ok = t.bestSpan(p, last, union); !ok {
		t.miss(p, last, union.Len())
		return 0, false
	}
	return t.onset(p, first, last), true
}

// bestSpan tries every tally up to last as the start of a burst. With a union, it counts distinct users.
func (t *Table) bestSpan(p *pattern, last int, union *userset.Union) (first int, ok bool) {
	step, earliest, least := p.tallies[last].step, t.earliest(p, last), float64(t.settings.MinUsers)
	if p.recent < least {
		return 0, false
	}
	// A quantum that is hardly above the mean makes no span more surprising. That spares nearly all of them the search.
	end, users := t.past(p, step+1), float64(p.tallies[last].count)
	if users*end.Quanta < 1.5*(p.past.users+p.recent-users) && last == len(p.tallies)-1 {
		return 0, false
	}
	ratio, pool := barOf(p, usage{}, 0).ratio, t.byKey[p.template]
	all, best := span{before: p.before(last + 1)}, 0.0
	for i := last; i >= 0 && p.tallies[i].step >= earliest; i-- {
		tally := &p.tallies[i]
		all.take(tally)
		count := float64(tally.count)
		all.before = usage{max(0, all.before.users-count), max(0, all.before.squares-count*count)}
		s := all
		if union != nil {
			union.Add(tally.users.Level, tally.users.Users)
			s.users = min(s.users, float64(union.Len()))
		}
		quanta := max(s.quanta, float64(min(step-tally.step+1, int64(t.settings.Window)))) // at least
		if s.users < least || s.voices > 0 && s.voices < least || s.users*end.Quanta < ratio*s.before.users*quanta {
			continue
		}
		if pool != nil && pool != p {
			s.before = s.before.atLeast(pool.beforeStep(tally.step), poolShare)
		}
		s.past = t.past(p, tally.step)
		s.volume = end.Less(s.past)
		if surprise := s.clears(barOf(p, s.before, s.past.Quanta)); surprise > best {
			first, best = i, surprise
		}
	}
	return first, best > 0
}

// earliest returns the first step that a burst which reaches to the tally last may begin in.
func (t *Table) earliest(p *pattern, last int) int64 {
	step := p.tallies[last].step
	if judged := t.judgedFrom(p); step >= judged {
		return max(step-t.reachOf(p)+1, judged)
	}
	return step - t.reachOf(p) + 1
}

// onset returns the tally with which a burst really began: the first of a new line, or one that it began in the middle of.
// Anything further back is as likely a known line's usual records.
func (t *Table) onset(p *pattern, first, last int) int {
	var s span
	for i := first - 1; i >= 0 && p.tallies[i].step >= max(t.earliest(p, last), p.tallies[first].step-t.settings.Lull()); i-- {
		s.take(&p.tallies[i])
		s.before, s.past = p.before(i), t.past(p, p.tallies[i].step)
		if s.volume = t.past(p, p.tallies[first].step).Less(s.past); (s.before.users < 1 || s.volume.Quanta <= 1) && s.clears(onsetBar) > 0 {
			s, first = span{}, i
		}
	}
	return first
}
