package burst

import (
	"math"
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/clock"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/template"
	"github.com/logtopics/logtopicsprocessor/internal/core/traffic"
)

const (
	// halfLife is the time after which what the baseline learned counts half: long enough to know a day's lines.
	halfLife = 24 * time.Hour
	// The ticks between two rounds of ageing, and of fading.
	ageTicks  = 4
	fadeTicks = 120
	// crowd is the number of patterns beyond which one that came only once is forgotten with its tally, and not after a half-life.
	crowd = 1 << 15
)

func (t *Table) upkeep() {
	tick := t.now.Tick
	if tick-t.agedAt < ageTicks {
		return
	}
	t.agedAt = tick
	t.Traffic.Age(t.now.Step, tick, clock.LateQuanta)
	t.recent = slices.DeleteFunc(t.recent, func(p *pattern) bool {
		p.age(tick, int64(t.settings.Window), t.reachOf(p))
		t.resize(p)
		p.listed = len(p.tallies) > 0
		return !p.listed
	})
	if elapsed := tick - t.fadedAt; elapsed >= fadeTicks {
		t.fadedAt = tick
		t.fade(math.Exp2(-float64(elapsed) / float64(max(t.settings.quanta(halfLife), 10*fadeTicks))))
	}
}

func (t *Table) fade(factor float64) {
	oldest, least := t.now.Step-t.settings.quanta(memory), 0.5
	if len(t.all) > crowd {
		least = 1
	}
	t.v1.fade(factor, oldest)
	for _, p := range t.all {
		p.past = usage{p.past.users * factor, p.past.squares * factor}
		if len(p.earlier)+len(p.kin) > 0 {
			p.earlier, p.kin = p.earlier.since(oldest), p.kin.since(oldest)
		}
	}
	t.forget(func(p *pattern) bool { return p.past.users < least && !p.listed && len(p.earlier)+len(p.kin) == 0 }, factor)
}

// forget drops the useless patterns that are in no burst, and what only they needed. It lets the traffic fade by a factor.
func (t *Table) forget(useless func(*pattern) bool, factor float64) {
	held := map[*pattern]bool{}
	for _, b := range t.bursts {
		held[b.pattern] = true
		for _, kin := range b.kin {
			held[kin] = true
		}
	}
	before, templates, services := len(t.all), map[uint64]bool{}, map[*traffic.Service]bool{}
	t.all = slices.DeleteFunc(t.all, func(p *pattern) bool {
		if held[p] || !useless(p) {
			if services[p.service] = true; p.template != 0 && !p.status {
				templates[p.template] = true
			}
			return false
		}
		delete(t.byKey, p.key)
		p.listed, t.bytes = false, t.bytes-int(p.size)
		return true
	})
	t.Traffic.Fade(factor, services)
	t.templates.Keep(func(found *template.Template) bool { return templates[found.Key] })
	if len(t.all) == before {
		return
	}
	t.recent = slices.DeleteFunc(t.recent, func(p *pattern) bool { return !p.listed })
	if cap(t.all) > 2*len(t.all) { // neither a map nor a slice gives back room
		t.all, t.recent, t.byKey = slices.Clone(t.all), slices.Clone(t.recent), make(map[uint64]*pattern, len(t.all))
		for _, p := range t.all {
			t.byKey[p.key] = p
		}
	}
}

func (t *Table) resize(p *pattern) {
	size := p.measure()
	t.bytes, p.size = t.bytes+size-int(p.size), int32(size)
}

// Size estimates the table's memory in bytes.
func (t *Table) Size() int {
	return 256 + t.bytes + 320*len(t.bursts) + t.templates.Size() + t.Traffic.Size() + t.v1.size()
}

// Shrink frees up to bytes among the patterns that at most worth users have had, the oldest first. Trouble is worth more.
// From a worth of 16 on, it also keeps ever less of the others' recent past. It returns the number of patterns that it forgot.
func (t *Table) Shrink(worth float64, bytes int) int {
	before := len(t.all)
	t.forget(func(p *pattern) bool {
		users := p.before(len(p.tallies)).users + float64(len(p.earlier)+len(p.kin))*float64(t.settings.MinUsers)
		if p.band == message.Trouble {
			users *= 2
		}
		// What was known before a flood began goes last, as it would look new.
		established := p.beforeStep(t.now.Step-int64(t.settings.Window)).users >= float64(t.settings.MinUsers)
		if bytes <= 0 || users > worth || established && worth < 1<<20 {
			return false
		}
		bytes -= int(p.size)
		return true
	}, 1)
	for _, p := range t.recent {
		t.dropOrphans(p)
	}
	if bytes > 0 && worth >= 16 {
		t.thin(int64(16 * float64(t.settings.Window) / worth))
	}
	return before - len(t.all)
}

// Drop forgets bursts with all that their patterns have had in them. One that goes on is found again.
func (t *Table) Drop(bursts []*Burst) {
	for _, b := range bursts {
		p := b.pattern
		first, _ := p.search(b.Since)
		p.recent -= sumOf(p.tallies[first:]).users
		p.burst, p.tallies = nil, slices.Clone(p.tallies[:first])
		t.resize(p)
	}
	t.bursts = slices.DeleteFunc(t.bursts, func(b *Burst) bool { return b.pattern.burst != b })
}

// dropOrphans takes the cells of forgotten lines out of a pool, which would keep them in memory. The latest stay, to tell a burst by.
func (t *Table) dropOrphans(p *pattern) {
	const spared = 16
	left := spared
	for i := len(p.tallies) - 1; i >= 0 && p.isPool(); i-- {
		tally := &p.tallies[i]
		kept := tally.cells[:0:0]
		for _, c := range tally.cells {
			if t.byKey[c.Line.Key] != nil {
				kept = append(kept, c)
			} else if left > 0 {
				kept, left = append(kept, c), left-1
			}
		}
		tally.cells = kept
	}
}

// thin keeps cells for only so many ticks.
func (t *Table) thin(ticks int64) {
	t.Traffic.Thin(max(oldSample, 8*int(ticks)))
	for _, p := range t.recent {
		if p.burst == nil {
			p.age(t.now.Tick, ticks, t.reachOf(p)*ticks/int64(t.settings.Window))
		}
		for i := range p.tallies {
			if tally := &p.tallies[i]; t.now.Tick-tally.came > ticks {
				tally.cells, tally.users = nil, tally.users.Thinned(oldSample)
			}
		}
		t.resize(p)
	}
}
