package burst

import (
	"math"
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/core/traffic"
)

const (
	// missedUsers is how many users must have stayed away, at a burst's own pace, for its end to be no chance.
	missedUsers = 16
	// Trouble that returns after a pause of up to maxPause comes in waves, and is held for twice its pause. No burst is held beyond maxHold.
	maxPause = 50 * time.Minute
	maxHold  = time.Hour
	// NoDataAfter is how long a burst waits for records that could show its end.
	NoDataAfter = 30 * time.Minute
	// maxRoutineAge is the age at which a routine burst becomes the baseline, unless Settings.NormalAfter is less.
	maxRoutineAge = 30 * time.Minute
	// peakQuanta is the stretch over which a burst's peak is measured.
	peakQuanta = 6
	// paceDecay makes a burst's pace that of about its last ten signs.
	paceDecay = 0.9
)

// returnBar keeps a burst alive that has fallen well below its pace, or comes back after a pause.
var returnBar = bar{2.5, 8}

// Burst is a pattern for as long as far more users have it than usual.
type Burst struct {
	Key      uint64 // of its line, or of its template
	Template uint64 // 0 for a routine line
	// Line is its line or, of a pool, one of them. It is nil after a restart, until the line comes again.
	Line *message.Line

	Since, Hot  int64 // the steps in which it began and was last seen to go on
	HotAt       int64 // the tick at which that was seen
	First, Last int64 // the times of its records
	Recurrences int

	Why     Why
	Dormant bool         // it would be over, had it not been so thin
	Changed bool         // it has gained cells since the table was last judged
	End     topic.Reason // empty while it lasts

	pattern     *pattern
	kin         []*pattern
	before      usage
	nameless    bool // its records name no user
	past        traffic.Volume
	gone        usage // its tallies that are no longer told apart
	size        size
	pace        struct{ users, quanta float64 }
	born        time.Duration
	wave, pause int64 // the quanta for which it is held as it comes in waves, and as its sources hold records back
}

// IsPool reports whether the burst is of the lines of a template that have none of their own.
func (b *Burst) IsPool() bool { return b.Key == b.Template }

// Band returns the band of the burst's lines.
func (b *Burst) Band() message.Band { return b.pattern.band }

// Peak returns the burst's users in its worst minute, summed over quanta.
func (b *Burst) Peak() float32 { return b.size.peak }

// Pace returns the burst's users in a quantum, of late.
func (b *Burst) Pace() float64 { return b.pace.users / b.pace.quanta }

func (t *Table) begin(p *pattern, first, last int) {
	since := p.tallies[first].step
	b := &Burst{
		Key: p.key, Template: p.template, Since: since, Hot: since, HotAt: t.now.Tick, Why: Known,
		pattern: p, before: p.before(first), past: t.past(p, since), born: t.now.Age,
	}
	if t.learnedAt == 0 || since < t.judgedFrom(p) {
		b.Why = Learning
	}
	b.Hot = p.tallies[last].step
	p.earlier = p.earlier.since(since - t.settings.quanta(memory))
	if b.Recurrences = p.earlier.count(); len(p.earlier) > 0 {
		if latest := p.earlier[len(p.earlier)-1]; latest.told && since-latest.end <= t.settings.quanta(maxPause) {
			b.wave = 2 * (b.Hot - latest.end)
		}
	}
	p.burst, t.bursts = b, append(t.bursts, b)
	b.pace.users, b.pace.quanta = sumOf(p.tallies[first:last+1]).users, max(1, t.Traffic.Between(p.service, since, b.Hot).Quanta)
	for i := first; i <= last; i++ {
		t.note(b, i)
	}
}

// follow takes a tally that has gained cells while its pattern bursts.
func (t *Table) follow(b *Burst, i int) {
	p := b.pattern
	step := p.tallies[i].step
	if step < b.Since {
		return
	}
	if step > b.Hot {
		users, ok := t.goesOn(b, i)
		if !ok {
			return
		}
		quanta := t.Traffic.Between(p.service, b.Hot+1, step).Quanta
		b.pace.users, b.pace.quanta = b.pace.users*paceDecay+users, b.pace.quanta*paceDecay+quanta
		b.Hot = step
	}
	if t.note(b, i); step == b.Hot {
		b.HotAt = t.now.Tick
	}
}

// goesOn returns the users since the burst was last hot, and whether they show that it has not ended:
// they fit its pace better than the baseline, or the latest of them are a surprise by themselves.
func (t *Table) goesOn(b *Burst, last int) (users float64, ok bool) {
	p, s := b.pattern, span{before: b.before, past: b.past}
	step := p.tallies[last].step
	for i := last; i >= 0 && p.tallies[i].step > b.Hot; i-- {
		s.take(&p.tallies[i])
		s.volume, s.voices = t.Traffic.Between(p.service, p.tallies[i].step, step), 0
		ok = ok || s.clears(returnBar) > 0
	}
	s.volume = t.Traffic.Between(p.service, b.Hot+1, step)
	// What was never seen is taken to have come half a time.
	usual, atPace := max(s.before.users, 0.5)*s.share(), b.Pace()*s.volume.Quanta
	return s.users, ok || s.users >= returnBar.ratio*usual && s.users*math.Log(atPace/usual) >= atPace-usual
}

// note books a tally of the burst.
func (t *Table) note(b *Burst, i int) {
	p := b.pattern
	tally := &p.tallies[i]
	for _, c := range tally.cells {
		if b.First == 0 || c.First < b.First {
			b.First = c.First
		}
		b.Line, b.Last, b.pause = c.Line, max(b.Last, c.Last), max(b.pause, t.sources.Pause(c))
	}
	if b.kin == nil && len(tally.cells) > 0 {
		b.nameless = cell.CountedBy(tally.cells) == message.ByRecord
		b.kin = t.kinOf(b)
	}
	b.Changed, b.Dormant = true, false
	b.size.total = float32(b.gone.users + sumOf(p.between(b.Since, b.Hot)).users)
	b.size.peak = max(b.size.peak, float32(sumOf(p.between(max(b.Since, tally.step-peakQuanta+1), tally.step)).users))
}

// hold returns the quanta without a sign of a burst that end it, with and without regard to its pace.
func (t *Table) hold(b *Burst) (full, least int64) {
	slow, limit := int64(min(missedUsers/b.Pace(), reach)), t.settings.quanta(maxHold)
	least = max(t.settings.Lull(), min(b.wave, limit))
	return max(least, min(slow, limit)) + b.pause, least + b.pause
}

func (t *Table) endIfOver(b *Burst) {
	normalAfter := t.settings.NormalAfter
	if b.pattern.band == message.Routine {
		normalAfter = min(normalAfter, maxRoutineAge)
	}
	quiet := t.now.Tick - b.HotAt
	hold, least := t.hold(b)
	if b.Dormant = quiet >= least && t.heard(b) >= 1; quiet == 0 && t.now.Age-b.born >= normalAfter {
		t.end(b, topic.BecameNormal)
	} else if overdue := quiet - hold; overdue >= 0 {
		switch heard := t.heard(b); {
		case heard >= 1:
			t.end(b, topic.Ended)
		case overdue < t.settings.quanta(NoDataAfter):
		case heard >= 0.1:
			t.end(b, topic.Ended)
		default:
			t.end(b, topic.NoData)
		}
	}
}

// heard returns how much has come since a burst was last hot, of the traffic that it takes to show an end: a third of what its service
// usually sends in a lull, or of what all do if it sends little. Silence is no recovery.
func (t *Table) heard(b *Burst) float64 {
	const least = 4 // records; fewer may stay away by chance
	since := t.Traffic.Between(b.pattern.service, b.Hot+1, max(b.Hot, t.now.Step))
	share := float64(t.settings.Lull()) / 3 / max(1, b.past.Quanta)
	switch {
	case b.past.Own*share >= least:
		return since.Own / (b.past.Own * share)
	case b.past.All*share >= least:
		return since.All / (b.past.All * share)
	}
	return 1
}

// end remembers a burst, and decides what the baseline learns of it.
func (t *Table) end(b *Burst, reason topic.Reason) {
	p := b.pattern
	n, _ := p.search(b.Hot + 1)
	p.learn(n)
	switch through := t.past(p, b.Hot+1); {
	case reason == topic.BecameNormal:
		users := b.Pace() * through.Quanta
		p.past = usage{max(p.past.users, users), max(p.past.squares, users*b.gone.squares/max(1, b.gone.users))}
	case b.Why == Learning:
		p.past = usage{p.past.users + b.gone.users, p.past.squares + b.gone.squares}
	case b.Why == News: // an incident does not explain the next one away
		growth := 1 + through.Less(b.past).Quanta/max(1, b.past.Quanta)
		p.past = usage{p.past.users * growth, p.past.squares * growth}
	default: // a known burst is to be expected, but its size is for the history to judge
		p.past = usage{p.past.users + b.gone.users, p.past.squares + b.gone.users}
	}
	if reason != topic.BecameNormal {
		t.remember(b)
	}
	p.burst, p.floor, b.End = nil, b.Hot+1, reason
	t.resize(p)
}

// Abandon ends all bursts, as nothing has come for long.
func (t *Table) Abandon() {
	for _, b := range t.bursts {
		if b.End == "" {
			t.end(b, topic.NoData)
		}
	}
}

// Find returns the burst with a key, or nil.
func (t *Table) Find(key uint64) *Burst {
	if i := slices.IndexFunc(t.bursts, func(b *Burst) bool { return b.Key == key && b.End == "" }); i >= 0 {
		return t.bursts[i]
	}
	return nil
}
