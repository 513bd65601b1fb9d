package burst

import (
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

// maxViewCells bounds the cells of a view. The latest are kept.
const maxViewCells = 4096

// View is a burst within the window.
type View struct {
	Cells       []*cell.Cell // the latest first
	First, Last int64        // steps
	// Seen and Expected are users, summed over its quanta.
	Seen, Expected float64
}

// View returns the window of a burst, by its own time if its records come late. While a slow burst goes on,
// the window reaches back as far as it takes to have MinUsers. A pool has only the cells that make it burst.
func (t *Table) View(b *Burst) View {
	p, quiet := b.pattern, t.now.Tick-b.HotAt
	v := View{Last: b.Hot + quiet}
	v.First = max(b.Since, v.Last-int64(t.settings.Window)+1)
	tallies := p.between(b.Since, b.Hot)
	for i := len(tallies) - 1; i >= 0 && len(v.Cells) < maxViewCells; i-- {
		tally := &tallies[i]
		if tally.step < v.First {
			if tally.cells == nil || quiet >= t.settings.Lull() || len(v.Cells) > 0 && cell.UsersOf(v.Cells).Len() >= t.settings.MinUsers {
				break
			}
			v.First = tally.step
		}
		v.Cells, v.Seen = append(v.Cells, tally.cells...), v.Seen+float64(tally.count)
	}
	s := span{before: b.before, past: b.past, volume: t.Traffic.Between(p.service, v.First, max(v.First, b.Hot))}
	v.Expected = s.expected()
	if b.IsPool() {
		t.sift(b, &v)
	}
	return v
}

// sift takes the lines out of a pool's view that burst by themselves or are as frequent as ever, and puts the template's first line in.
func (t *Table) sift(b *Burst, v *View) {
	if founder := t.byKey[^b.Key]; founder != nil && len(v.Cells) > 0 {
		for _, tally := range founder.between(v.First-t.settings.Lull(), b.Hot) {
			v.Cells = append(v.Cells, tally.cells...)
		}
	}
	s := span{past: b.past, volume: t.Traffic.Between(b.pattern.service, b.Since, b.Hot)}
	stays := map[uint64]bool{}
	v.Cells = slices.DeleteFunc(v.Cells, func(c *cell.Cell) bool {
		stay, known := stays[c.Line.Key]
		if p := t.byKey[c.Line.Key]; p == nil {
			return false
		} else if !known {
			s.before = p.beforeStep(b.Since)
			stay = p.burst == nil && sumOf(p.between(b.Since-t.settings.Lull(), b.Hot)).users > returnBar.ratio*s.expected()
			stays[p.key] = stay
		}
		return !stay
	})
}

// Miss is a line that would have burst, had more users had it.
type Miss struct {
	Line      *message.Line
	CountedBy string
	Users     int
}

func (t *Table) miss(p *pattern, last, users int) {
	const maxMisses = 16
	if cells := p.tallies[last].cells; users < t.settings.MinUsers && p.band == message.Trouble && !p.isPool() && len(t.misses) < maxMisses {
		t.misses = append(t.misses, Miss{cells[0].Line, cells[0].CountedBy, users})
	}
}

// Misses returns the lines of trouble that too few users kept from bursting when the table was last judged.
func (t *Table) Misses() []Miss { return t.misses }

// Standing is a line beside its baseline.
type Standing struct {
	Users    int // within the window
	Expected float64
	Burst    *Burst // its own or its pool's, if any
}

// Standing returns how the line of a cell stands, over the window that ends with the cell.
func (t *Table) Standing(c *cell.Cell) (s Standing) {
	p := t.byKey[c.Line.Key]
	if p == nil {
		return s
	}
	if s.Burst = p.burst; s.Burst == nil && t.byKey[p.template] != nil {
		s.Burst = t.byKey[p.template].burst
	}
	first := c.Step - int64(t.settings.Window) + 1
	cells := []*cell.Cell{c}
	for _, tally := range p.between(first, c.Step) {
		cells = append(cells, &cell.Cell{Users: tally.users})
	}
	window := span{before: p.beforeStep(first), past: t.past(p, first), volume: t.Traffic.Between(p.service, first, c.Step)}
	if p.burst != nil {
		window.before, window.past = p.burst.before, p.burst.past
	}
	if s.Users = cell.UsersOf(cells).Len(); window.past.Quanta >= 1 {
		s.Expected = window.expected() * float64(s.Users) / max(1, sumOf(p.between(first, c.Step)).users)
	}
	return s
}
