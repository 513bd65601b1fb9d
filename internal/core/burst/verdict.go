package burst

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// Why says whether a burst is news and, if not, which rule keeps it quiet. Its values are part of the stored format.
type Why uint8

// The verdicts.
const (
	News     Why = iota
	Learning     // it began in the learning period
	Chatter      // it is routine, names no user and comes from few sources
	Known        // the like has burst before
	Blip         // it is small, and so brief that one visitor or process could have caused it
)

const (
	// A burst that has come ownTimes before is news again only at escalation times that size.
	escalation = 2
	ownTimes   = 2
	// It takes more bursts of like lines to show that some such line is always bursting: idleTimes if they are routine or the clients' fault,
	// and else kinTimes. And then each counts with blipUsers times min_users at most, so that past incidents hide no large new fault.
	idleTimes = 3
	kinTimes  = 5
	blipUsers = 4
	// pageLoad is the time in which a client fetches all that a page refers to.
	pageLoad = 30 * time.Second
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
	case p.band == message.Routine && t.isChatter(b):
		return Chatter
	case t.isBlip(b):
		return Blip
	case !t.isKnown(b) || t.isOutage(b):
		return News
	}
	return Known
}

// kinOf returns the patterns that remember the bursts of lines like a burst's. Those are the lines of its template and, where a
// line is weak evidence by itself, all such lines of its service: routine ones, failing requests, and those that name no user.
func (t *Table) kinOf(b *Burst) (kin []*pattern) {
	p := b.pattern
	if p.band == message.Trouble && !p.isPool() {
		kin = append(kin, t.poolOf(p, b.Line))
	}
	if p.band != message.Trouble || p.status || b.nameless {
		key := xxhash.Sum64(fmt.Append(nil, b.Line.Service, p.band, p.status, p.severity >= message.Error))
		if t.byKey[key] == nil {
			t.newPattern(key, b.Line)
		}
		kin = append(kin, t.byKey[key])
	}
	return kin
}

// remember adds a burst that is over to the history of its pattern and its kin.
func (t *Table) remember(b *Burst) {
	p, past := b.pattern, pastBurst{since: b.Since, end: b.Hot, size: b.size, times: 1, told: b.Why == News}
	if p.earlier = p.earlier.with(past, 0); !p.isIdle() {
		limit := float32(blipUsers * t.settings.MinUsers)
		past.size = size{min(past.total, limit), min(past.peak, limit)}
	}
	for _, kin := range b.kin {
		kin.kin = kin.kin.with(past, peakQuanta)
		t.resize(kin)
	}
}

// isIdle reports whether a pattern is routine, or a status that blames the client.
func (p *pattern) isIdle() bool {
	return p.band == message.Routine || p.status && p.severity < message.Error
}

func (t *Table) isKnown(b *Burst) bool {
	times := kinTimes
	if b.pattern.isIdle() {
		times = idleTimes
	}
	return b.pattern.earlier.explains(b.size, ownTimes) || slices.ContainsFunc(b.kin, func(kin *pattern) bool {
		return kin.kin.since(b.Since-t.settings.quanta(memory)).explains(b.size, times)
	})
}

// isBlip reports whether a small burst has only been one process's breath, or one page's worth of requests that were the clients' fault.
// A crawler loads a page from many addresses at once.
func (t *Table) isBlip(b *Burst) bool {
	length := time.Duration(b.Last - b.First)
	return int(b.size.total) < escalation*blipUsers*t.settings.MinUsers &&
		(b.pattern.status && b.pattern.isIdle() && length < pageLoad || b.nameless && length < breath && sourcesOf(t.View(b).Cells, 2) < 2)
}

func (t *Table) isChatter(b *Burst) bool {
	return b.nameless && sourcesOf(t.View(b).Cells, t.settings.MinUsers) < t.settings.MinUsers
}

// isOutage reports whether a burst of errors, with the others of its service, hits most of the active users.
// Those are the service's if it has steady traffic of its own: of a service that only logs errors, any burst hits all.
func (t *Table) isOutage(b *Burst) bool {
	p := b.pattern
	if p.severity < message.Error || b.Hot-b.Since+1 < outageQuanta {
		return false
	}
	first := max(b.Since, b.Hot-int64(t.settings.Window)+1)
	hit := userset.NewUnion()
	defer hit.Free()
	for _, other := range t.bursts {
		if q := other.pattern; q.service == p.service && q.severity >= message.Error && other.End == "" {
			for _, tally := range q.between(max(first, other.Since), b.Hot) {
				hit.Add(tally.users.Level, tally.users.Users)
			}
		}
	}
	routine := t.Traffic.Between(p.service, first, b.Hot)
	among, records := p.service, routine.Own
	if b.past.Own < b.past.All/2 && b.past.Own < b.past.Quanta {
		among, records = nil, routine.All
	}
	if b.nameless && float64(hit.Len()) < records { // records are to be compared with records
		return false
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
