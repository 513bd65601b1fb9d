package window

import (
	"iter"
	"slices"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/term"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// The most users that a line keeps in a quantum before it samples them.
const (
	usualSample   = 256 // a routine line that is well known and in no topic, whose users only make up shares
	routineSample = 512
	troubleSample = userset.MaxExact
)

// Line is a kind of message, and who sent it in each quantum of the window.
type Line struct {
	// The fields that every message touches come first, to share few cache lines.
	Kind     uint64
	open     Cell   // the open quantum's, if the line has been seen in it
	Tag      int32  // see Window.Tag
	lastUser uint32 // the last of users, which may have left the cache
	limit    uint16 // the sampleSize as of the open quantum's first message
	hasTerms bool
	users    []uint32
	sources  []uint32 // for each of users, the source of their first message

	Service   string
	CountedBy string
	Severity  int32
	Trouble   bool
	Shape     *burst.Feature // nil for a post, or a line with no terms
	Terms     []Term
	Example   []byte      // the first body of the latest quantum
	Traces    [2][16]byte // the latest, or zero

	text    string
	cells   []Cell // of closed quanta, the oldest first; their users precede the open quantum's
	expired int    // the users before those of the first cell
	size    int
}

// Term is a term of a line.
type Term struct {
	Feature   *burst.Feature
	start     uint16
	len       uint8
	Role      term.Role
	InShape   bool
	Qualifier bool
}

// Cell is what a line saw in one quantum.
type Cell struct {
	Quantum int64
	First   int64 // the time of the first message
	Records uint32
	count   uint16 // of its users in Line.users
	Level   userset.Level
}

// Sample is a cell with its users.
type Sample struct {
	Cell
	Users, Sources []uint32
}

// Len estimates the number of users.
func (s Sample) Len() int { return len(s.Users) * s.Level.Weight() }

// Text returns the text of one of the line's terms.
func (l *Line) Text(t Term) string { return l.text[t.start:][:t.len] }

// Status returns the feature of the line's HTTP status, or nil.
func (l *Line) Status() *burst.Feature {
	for _, t := range l.Terms {
		if t.Role == term.Status {
			return t.Feature
		}
	}
	return nil
}

// HasInShape reports whether a term is part of the line's shape.
func (l *Line) HasInShape(f *burst.Feature) bool {
	return slices.ContainsFunc(l.Terms, func(t Term) bool { return t.Feature == f && t.InShape })
}

// HasUsualStatus reports whether the line has a status that is not bursting. Such a line shares its other words with every request,
// and is no part of their burst.
func (l *Line) HasUsualStatus() bool {
	status := l.Status()
	return status != nil && !status.Bursting
}

// Since yields the closed quanta from since on in which the line was seen, the latest first.
func (l *Line) Since(since int64) iter.Seq[Sample] {
	return func(yield func(Sample) bool) {
		end := len(l.users) - int(l.open.count)
		for _, cell := range slices.Backward(l.cells) {
			start := end - int(cell.count)
			if cell.Quantum < since || !yield(Sample{cell, l.users[start:end], l.sources[start:end]}) {
				return
			}
			end = start
		}
	}
}

// LastSeen returns the latest closed quantum in which the line was seen, or 0.
func (l *Line) LastSeen() int64 {
	if len(l.cells) == 0 {
		return 0
	}
	return l.cells[len(l.cells)-1].Quantum
}

// describe gives a new line its terms, and holds their features.
func (l *Line) describe(d term.Description, table *burst.Table, shapes bool) {
	l.Severity, l.Trouble, l.Terms = d.Severity, d.Trouble, make([]Term, len(d.Terms))
	var text strings.Builder
	size := 0
	for _, t := range d.Terms {
		size += len(t.Text)
	}
	text.Grow(size)
	for i, t := range d.Terms {
		f := table.Feature(burst.Key(t.Hash, d.Trouble), false, d.Trouble)
		f.Hold()
		l.Terms[i] = Term{f, uint16(text.Len()), uint8(len(t.Text)), t.Role, t.InShape, t.Qualifier}
		text.WriteString(t.Text)
	}
	l.text, l.hasTerms = text.String(), len(l.Terms) > 0
	if shapes && l.hasTerms {
		l.Shape = table.Feature(burst.Key(d.Shape, d.Trouble), true, d.Trouble)
		l.Shape.Hold()
	}
}

func (l *Line) release() {
	for _, t := range l.Terms {
		t.Feature.Release()
	}
	if l.Shape != nil {
		l.Shape.Release()
	}
}

// openUsers returns the users of the open quantum.
func (l *Line) openUsers() []uint32 { return l.users[len(l.users)-int(l.open.count):] }

// thin raises the level of a cell whose users end at end, and moves the kept users to begin at to. It returns where they now end.
func (l *Line) thin(cell *Cell, level userset.Level, end, to int) int {
	start := to
	for i := end - int(cell.count); i < end; i++ {
		if l.users[i] <= level.Max() {
			l.users[to], l.sources[to] = l.users[i], l.sources[i]
			to++
		}
	}
	cell.Level, cell.count = level, uint16(to-start)
	return to
}

func (l *Line) sampleSize() uint16 {
	switch {
	case l.Trouble:
		return troubleSample
	case l.Tag == 0 && l.Shape != nil && !l.Shape.Bursting && l.Shape.Learned > routineSample:
		return usualSample
	}
	return routineSample
}

// settle removes the repeated users of the open quantum, and samples them if they are too many.
func (l *Line) settle(seen *scratch) {
	if l.open.count < 2 {
		return
	}
	start := len(l.users) - int(l.open.count)
	end := start
	seen.reset(int(l.open.count))
	for i, user := range l.users[start:] {
		if seen.add(user) {
			l.users[end], l.sources[end] = user, l.sources[start+i]
			end++
		}
	}
	l.users, l.sources, l.open.count = l.users[:end], l.sources[:end], uint16(end-start)
	for l.open.count > l.limit {
		l.halveOpen()
	}
}

// halveOpen keeps about half of the open quantum's users.
func (l *Line) halveOpen() {
	end := l.thin(&l.open, l.open.Level+1, len(l.users), len(l.users)-int(l.open.count))
	l.users, l.sources = l.users[:end], l.sources[:end]
}

// halveAbove halves the closed cells that have more than limit users.
func (l *Line) halveAbove(limit int) {
	end, to := l.expired, 0
	l.expired = 0
	for i := range l.cells {
		cell := &l.cells[i]
		level := cell.Level
		if end += int(cell.count); int(cell.count) > limit {
			level++
		}
		to = l.thin(cell, level, end, to)
	}
	to = l.thin(&l.open, l.open.Level, len(l.users), to)
	l.users, l.sources = slices.Clone(l.users[:to]), slices.Clone(l.sources[:to])
}

// expire drops the cells before the quantum oldest.
func (l *Line) expire(oldest int64) {
	cells := 0
	for ; cells < len(l.cells) && l.cells[cells].Quantum < oldest; cells++ {
		l.expired += int(l.cells[cells].count)
	}
	l.cells = slices.Delete(l.cells, 0, cells)
	// Moving the rest down in every quantum would cost more than all else that a line does.
	if 4*l.expired > len(l.users) {
		l.users, l.sources, l.expired = slices.Delete(l.users, 0, l.expired), slices.Delete(l.sources, 0, l.expired), 0
	}
	if cap(l.users) > 256+4*len(l.users) {
		l.users, l.sources = slices.Clone(l.users), slices.Clone(l.sources)
	}
}

// resize updates the estimate of the line's memory, and returns the change.
func (l *Line) resize() int {
	const lineBytes = 288 + 64 // with the window's references to it
	// An eighth more for the allocator's rounding.
	size := lineBytes + (len(l.text)+len(l.Service)+16*len(l.Terms))*9/8 + cap(l.Example) + 24*cap(l.cells) + 4*cap(l.users) + 4*cap(l.sources)
	change := size - l.size
	l.size = size
	return change
}
