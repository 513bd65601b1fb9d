package burst

import (
	"cmp"
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// Why says whether a burst is news and, if not, which rule keeps it quiet. Its values are part of the stored format.
type Why uint8

// The verdicts.
const (
	News     Why = iota
	Learning     // it began in the learning period
	Chatter      // it is routine, and is for debugging, or names no user and comes from few sources
	Known        // the like has burst before
)

const (
	// A burst that has come ownTimes before is news again only at escalation times that size.
	escalation = 2
	ownTimes   = 2
	// kinTimes is the same for the bursts of like lines. It takes more of those to show that some such line is always bursting.
	kinTimes = 5
	// memory is how long a burst is remembered.
	memory = 14 * 24 * time.Hour
	// outageQuanta is the least time over which a burst must hit most users to be an outage, and no blip.
	outageQuanta = 3
)

// verdict judges a burst that is not news yet. Once it is, it stays so.
func (t *Table) verdict(b *Burst) Why {
	p := b.pattern
	switch {
	case b.Why == Learning:
		return Learning
	case p.band == message.Routine && (p.severity < message.Info || t.isChatter(b)):
		return Chatter
	case !p.earlier.explains(b.size, ownTimes) && (b.kin == nil || !b.kin.kin.since(b.Since-t.settings.quanta(memory)).explains(b.size, kinTimes)):
		return News
	case b.Outage:
		return News
	}
	return Known
}

func (t *Table) isChatter(b *Burst) bool {
	cells := t.View(b).Cells
	return cell.CountedBy(cells) == message.ByRecord && sourcesOf(cells, t.settings.MinUsers) < t.settings.MinUsers
}

// isOutage reports whether a burst of errors, with the others of its service, hits most of the active users.
// Those are the service's if it has steady traffic of its own: of a service that only logs errors, any burst hits all.
func (t *Table) isOutage(b *Burst) bool {
	p := b.pattern
	if p.severity < message.Error {
		return false
	}
	first := min(max(b.Since, b.Hot-int64(t.settings.Window)+1), b.Hot-outageQuanta+1)
	hit := userset.NewUnion()
	defer hit.Free()
	for _, other := range t.bursts {
		if q := other.pattern; q.service == p.service && q.severity >= message.Error && other.End == "" {
			for _, tally := range q.between(max(first, other.Since), b.Hot) {
				hit.Add(tally.users.Level, tally.users.Users)
			}
		}
	}
	among := p.service
	if b.past.Own < b.past.All/2 && b.past.Own < b.past.Quanta {
		among = nil
	}
	return b.past.All > 0 && hit.Len() >= t.settings.MinUsers && 2*hit.Len() > t.Traffic.Active(among, first, b.Hot)
}

// size is a burst's users, summed over quanta: in all, and in its worst minute.
type size struct{ total, peak float32 }

// pastBurst is a burst that is over.
type pastBurst struct {
	since, end int64
	size
	times int32 // the bursts that it stands for: itself, and smaller ones that found no room
	told  bool
}

const (
	maxHistory     = 16
	pastBurstBytes = 32
)

// history is the largest of the recent bursts, the oldest first.
type history []pastBurst

func (h history) since(step int64) history {
	return slices.DeleteFunc(slices.Clone(h), func(b pastBurst) bool { return b.end < step })
}

func (h history) count() (n int) {
	for _, b := range h {
		n += int(b.times)
	}
	return n
}

// explains reports whether so many earlier bursts were nearly as large, and nearly as steep.
func (h history) explains(s size, times int) bool {
	for _, b := range h {
		if s.total < escalation*b.total && s.peak < escalation*b.peak {
			times--
		}
	}
	return times <= 0
}

// with adds a burst. One that began within apart quanta of the last is the same occasion.
func (h history) with(b pastBurst, apart int64) history {
	if n := len(h); n > 0 && max(b.since-h[n-1].since, h[n-1].since-b.since) < apart {
		last := &h[n-1]
		last.end, last.size = max(last.end, b.end), size{max(last.total, b.total), max(last.peak, b.peak)}
		return h
	}
	if len(h) >= maxHistory {
		i := slices.Index(h, slices.MinFunc(h, func(a, b pastBurst) int { return cmp.Compare(a.total, b.total) }))
		times := h[i].times
		h = slices.Delete(h, i, i+1)
		heir := &h[max(0, i-1)]
		heir.times = min(heir.times+times, 1<<20)
	}
	return append(h, b)
}
