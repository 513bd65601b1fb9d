// Package window keeps the users of each kind of line over the last quanta.
//
// A message costs a look-up of its kind and an append of its user. Repeated users are removed, and users are spread to terms,
// only when the quantum closes or a line has many.
package window

import (
	"slices"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/term"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// Settings are a window's parameters.
type Settings struct {
	Quanta       int
	Microblog    bool
	IgnoreTerms  []string
	OmitExamples bool
}

// Window is the sliding window.
type Window struct {
	// Tag gives a line its Tag when it is first seen in a quantum.
	Tag func(*Line) int32

	settings  Settings
	table     *burst.Table
	describer *term.Describer

	byKind    map[uint64]*Line
	lines     []*Line // the oldest first
	lineBytes int
	peak      int // the most lines that byKind has held
	sources   sources
	ahead     ahead

	open   []*Line       // those seen in the open quantum
	active []userset.Set // the users of each quantum, by quantum modulo Quanta
}

// New returns an empty window that keeps its features in table, and numbers its quanta as table does.
func New(settings Settings, table *burst.Table) *Window {
	return &Window{
		settings: settings, table: table, describer: term.NewDescriber(settings.Microblog, settings.IgnoreTerms),
		byKind: map[uint64]*Line{}, active: make([]userset.Set, settings.Quanta),
	}
}

// Add counts a message of a batch in the open quantum, as of the time now. It returns the message's line, or nil if it has no terms.
func (w *Window) Add(b *message.Batch, i int, now int64) *Line {
	m := &b.Messages[i]
	if i%len(w.ahead.lines) == 0 {
		w.ahead.fetch(b.Messages[i:], w.byKind)
	}
	l := w.ahead.lines[i%len(w.ahead.lines)]
	if l == nil || l.Kind != m.Kind {
		if l = w.byKind[m.Kind]; l == nil {
			l = w.newLine(b, m)
		}
	}
	if l.open.Records == 0 {
		w.openLine(l, b, i, now)
	}
	l.open.Records++
	source := w.sources.of(b, m.Source)
	if l.Tag == 0 {
		source.Others++
	}
	if m.User <= l.open.Level.Max() && (l.open.count == 0 || l.lastUser != m.User) {
		w.addUser(l, m, source.id)
	}
	if !l.hasTerms {
		return nil
	}
	return l
}

func (w *Window) newLine(b *message.Batch, m *message.Message) *Line {
	l := &Line{Kind: m.Kind, Service: cleanService(m.Service)}
	l.describe(w.describer.Describe(b.Text, b.Words[m.FirstWord:m.EndWord], m.Severity), w.table, !w.settings.Microblog)
	w.byKind[m.Kind], w.lines = l, append(w.lines, l)
	w.peak = max(w.peak, len(w.lines))
	return l
}

// cleanService returns a copy of a service's name that is fit for an event.
func cleanService(name string) string {
	return strings.Clone(strings.ToValidUTF8(name[:min(len(name), 256)], "\uFFFD"))
}

func (w *Window) openLine(l *Line, b *message.Batch, i int, now int64) {
	w.open = append(w.open, l)
	l.open = Cell{Quantum: w.table.Quantum + 1, First: now}
	l.CountedBy, l.Tag = b.Messages[i].CountedBy, w.Tag(l)
	l.limit = l.sampleSize()
	if !w.settings.OmitExamples {
		l.Example = b.Records.AppendBody(l.Example[:0], i)
	}
	w.lineBytes += l.resize()
}

func (w *Window) addUser(l *Line, m *message.Message, source uint32) {
	grows := len(l.users) == cap(l.users)
	l.users, l.sources, l.lastUser = append(l.users, m.User), append(l.sources, source), m.User
	if grows {
		w.lineBytes += l.resize()
	}
	if l.open.count++; l.open.count >= 2*l.limit {
		seen := scratches.Get().(*scratch)
		l.settle(seen)
		scratches.Put(seen)
	}
	if l.open.count <= 2 && m.Trace != [16]byte{} && m.Trace != l.Traces[0] {
		l.Traces[0], l.Traces[1] = m.Trace, l.Traces[0]
	}
}

// Lines returns all lines, the oldest first.
func (w *Window) Lines() []*Line { return w.lines }

// Line returns the line of a kind, or nil.
func (w *Window) Line(kind uint64) *Line { return w.byKind[kind] }

// Oldest returns the first quantum of the window.
func (w *Window) Oldest() int64 { return max(1, w.table.Quantum-int64(w.settings.Quanta)+1) }

// ActiveSince estimates the number of users who sent anything from the quantum since on.
func (w *Window) ActiveSince(since int64) int {
	union := userset.NewUnion()
	defer union.Free()
	for q := max(since, w.Oldest()); q <= w.table.Quantum; q++ {
		active := w.active[q%int64(len(w.active))]
		union.Add(active.Level, active.Users)
	}
	return union.Len()
}

// drop removes the lines for which gone returns true.
func (w *Window) drop(gone func(*Line) bool) {
	w.ahead = ahead{}
	w.lines = slices.DeleteFunc(w.lines, func(l *Line) bool {
		if !gone(l) {
			return false
		}
		l.release()
		delete(w.byKind, l.Kind)
		w.lineBytes -= l.size
		l.size = 0
		return true
	})
	if len(w.lines) < w.peak/2 {
		w.compact()
	}
}

// compact gives back the room of dropped lines.
func (w *Window) compact() {
	w.byKind, w.peak = make(map[uint64]*Line, len(w.lines)), len(w.lines)
	for _, l := range w.lines {
		w.byKind[l.Kind] = l
	}
	w.lines, w.open = append([]*Line(nil), w.lines...), append([]*Line(nil), w.open...)
}
