package burst

import (
	"cmp"
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/traffic"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// pattern is what has a baseline: a line, or the pool of a template's lines.
type pattern struct {
	key      uint64
	template uint64 // the key of its pool, or 0 for a routine line; a pool has its own
	service  *traffic.Service
	severity int32
	band     message.Band
	status   bool

	past    usage   // what has been learned for good
	tallies []tally // what is still told apart, by step
	recent  float64 // their users
	floor   int64   // the steps before it belong to an earlier burst, or precede it
	burst   *Burst
	earlier history // its bursts
	kin     history // the bursts of the lines that it stands for; see kinOf

	changed, listed bool
	size            int32
}

// usage is the users of a pattern, summed over quanta.
type usage struct{ users, squares float64 }

func (u *usage) add(users float64) { u.users, u.squares = u.users+users, u.squares+users*users }

// tally is a pattern in one quantum.
type tally struct {
	step, came int64
	users      userset.Set
	count      float32 // of the users, before their sample was thinned
	// voices stands in for the users of a line that names none and is no error, and is else 0: one process may write any number
	// of those in a breath.
	voices  int16
	changed bool
	cells   []*cell.Cell
	fresh   int32 // the cells at the end that users lacks
}

func (p *pattern) isPool() bool { return p.key == p.template }

func (p *pattern) search(step int64) (int, bool) {
	if n := len(p.tallies); n == 0 || p.tallies[n-1].step < step {
		return n, false
	}
	return slices.BinarySearchFunc(p.tallies, step, func(t tally, step int64) int { return cmp.Compare(t.step, step) })
}

// between returns the tallies of the steps from first to last.
func (p *pattern) between(first, last int64) []tally {
	i, _ := p.search(first)
	j, _ := p.search(last + 1)
	return p.tallies[i:max(i, j)]
}

// before returns the usage that precedes a tally.
func (p *pattern) before(i int) usage {
	u := p.past
	for j := range i {
		u.add(float64(p.tallies[j].count))
	}
	return u
}

// beforeStep returns the usage that precedes a step, without that of a burst.
func (p *pattern) beforeStep(step int64) usage {
	if p.burst != nil {
		step = min(step, p.burst.Since)
	}
	i, _ := p.search(step)
	return p.before(i)
}

// atLeast returns the usage, or a share of another, with the same clumps, if that is more.
func (u usage) atLeast(other usage, share float64) usage {
	if u.users >= other.users*share {
		return u
	}
	return usage{other.users * share, other.squares * share}
}

func sumOf(tallies []tally) (u usage) {
	for i := range tallies {
		u.add(float64(tallies[i].count))
	}
	return u
}

// add returns the bytes that it took.
func (p *pattern) add(c *cell.Cell, tick int64) (bytes int) {
	if n := len(p.tallies); !p.isPool() && (n == 0 || len(p.tallies[n-1].cells) == 0 || p.tallies[n-1].cells[0].Line != c.Line) {
		bytes = cell.LineSize(c.Line)
	}
	i, found := p.search(c.Step)
	if room := cap(p.tallies); !found {
		p.tallies = slices.Insert(p.tallies, i, tally{step: c.Step})
		bytes += tallyBytes * (cap(p.tallies) - room)
	}
	t := &p.tallies[i]
	t.cells, t.fresh, t.came, t.changed = append(t.cells, c), t.fresh+1, tick, true
	if p.isPool() {
		return bytes + 8
	}
	return bytes + 8 + c.Size()
}

// breath is the time within which the records of one source are one voice.
const breath = 3 * time.Second

// settle brings the tally's users up to date with its cells.
func (t *tally) settle(p *pattern) {
	fresh := t.cells[len(t.cells)-int(t.fresh):]
	if t.fresh = 0; t.count == 0 {
		t.users = cell.UsersOf(fresh)
	} else {
		t.users = cell.UsersOf(append([]*cell.Cell{{Users: t.users}}, fresh...))
	}
	count := max(t.count, 1, float32(t.users.Len()))
	p.recent, t.count, t.voices = p.recent+float64(count-t.count), count, 0
	if p.severity < message.Error && !p.status && t.cells[0].CountedBy == message.ByRecord {
		first, last := t.cells[0].First, t.cells[0].Last
		for _, c := range t.cells {
			first, last = min(first, c.First), max(last, c.Last)
		}
		const limit = 1 << 10
		t.voices = int16(min(float32(int64(max(1, sourcesOf(t.cells, limit)))*(1+(last-first)/int64(breath))), t.count, limit))
	}
}

// sourcesOf counts the sources of cells, up to a limit.
func sourcesOf(cells []*cell.Cell, limit int) int {
	if len(cells) == 1 {
		return min(len(cells[0].Shares), limit)
	}
	ids := map[uint64]bool{}
	for _, c := range cells {
		for _, s := range c.Shares {
			if ids[s.Source.ID] = true; len(ids) >= limit {
				return limit
			}
		}
	}
	return len(ids)
}

// learn moves the first n tallies into the past, or into the burst that they are part of.
func (p *pattern) learn(n int) {
	for i := range n {
		p.recent -= float64(p.tallies[i].count)
		if t, b := &p.tallies[i], p.burst; b != nil && t.step >= b.Since {
			b.gone.add(float64(t.count))
		} else {
			p.past.add(float64(t.count))
		}
	}
	if p.tallies = slices.Delete(p.tallies, 0, n); cap(p.tallies) > 4*len(p.tallies) {
		p.tallies = append([]tally(nil), p.tallies...)
	}
}

// oldSample is the most users that a tally keeps once it has left the window: enough to tell a few from many.
const oldSample = 16

// age learns the tallies that came more than reach ticks ago, and keeps little of those that have left the window.
func (p *pattern) age(tick, window, reach int64) {
	n := 0
	for n < len(p.tallies) && tick-p.tallies[n].came > reach {
		n++
	}
	if n > 0 {
		p.learn(n)
	}
	// A slow burst is told from cells older than the window, so the last few stay, unless the line has come only once.
	const spared = 8
	old := p.tallies
	if len(old) > 1 {
		old = old[:max(0, len(old)-spared)]
	}
	for i := range old {
		if t := &old[i]; t.cells != nil && tick-t.came > window {
			t.cells, t.users = nil, t.users.Thinned(oldSample)
		}
	}
}

const (
	patternBytes = 192 + 48 // with the table's references to it
	tallyBytes   = 96
)

func (p *pattern) measure() int {
	size := patternBytes + tallyBytes*cap(p.tallies) + pastBurstBytes*(cap(p.earlier)+cap(p.kin))
	var line *message.Line
	for i := range p.tallies {
		t := &p.tallies[i]
		if size += 8 * cap(t.cells); len(t.cells) != 1 {
			size += 4 * cap(t.users.Users)
		}
		for j := 0; j < len(t.cells) && !p.isPool(); j++ {
			if size += t.cells[j].Size(); t.cells[j].Line != line {
				line = t.cells[j].Line
				size += cell.LineSize(line)
			}
		}
	}
	return size
}
