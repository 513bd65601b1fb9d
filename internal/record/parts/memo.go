package parts

import (
	"unsafe"

	"github.com/cespare/xxhash/v2"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// memo remembers what came of splitting texts, by their outlines. Most records differ from an earlier one only in their numbers.
type memo struct {
	outline term.Outline
	probe   []byte
	entries [1 << 11][2]entry // of each two, the first was added later
}

type entry struct {
	outline, kind, service uint64
	pins                   uint64 // a bit for each run whose value matters
	state                  state
	splits                 uint8 // since it was found to be varying
	isPlain                bool  // its stencil tells its gist
	userRank               uint8
	user, trace, client    place
}

type state uint8

const (
	unseen  state = iota
	seen          // once, which may be the only time
	settled       // its numbers do not change its kind
	varying       // they do, as a status or an error code would
	pinned        // only those of its pins do, so each of their values has an entry of its own
)

// splitsBeforePins keeps the search for pins, which splits a text once for each of its numbers, to texts that come often.
const splitsBeforePins = 16

func (m *memo) entryOf(outline uint64) *entry {
	pair := &m.entries[outline%uint64(len(m.entries))]
	if pair[1].outline == outline {
		return &pair[1]
	}
	if pair[0].outline != outline {
		if pair[0].state > seen || pair[1].state <= seen { // texts that come once do not push out the others
			pair[1] = pair[0]
		}
		pair[0] = entry{outline: outline}
	}
	return &pair[0]
}

// place is where a value lies in a text, from one of its runs. The zero place is nowhere.
type place struct{ run, before, after uint8 }

func (m *memo) at(p place, text string) string {
	if p.run == 0 || int(p.run) > len(m.outline.Runs) {
		return ""
	}
	run := m.outline.Runs[p.run-1]
	return text[max(0, run.Start-int(p.before)):min(len(text), run.End+int(p.after))]
}

// locate returns the place of a part of text. It reports false unless that overlaps exactly one run.
func (m *memo) locate(part, text string) (p place, ok bool) {
	const reach = 64
	if part == "" {
		return p, true
	}
	// A part that was copied lies outside text, and so overlaps no run.
	start := int(uintptr(unsafe.Pointer(unsafe.StringData(part))) - uintptr(unsafe.Pointer(unsafe.StringData(text))))
	end := start + len(part)
	for i, run := range m.outline.Runs {
		if run.Start >= end || run.End <= start {
			continue
		}
		if ok || run.Start < start || run.Start-start > reach || end-run.End > reach {
			return p, false
		}
		p, ok = place{uint8(i + 1), uint8(run.Start - start), uint8(max(0, end-run.End))}, true
	}
	return p, ok
}

// byOutline sets the gist of a text, and reports whether its stencil would do next time.
func (s *Splitter) byOutline(record plog.LogRecord, text string) bool {
	m := &s.memo
	m.outline.Set(text)
	e, pins := m.entryOf(term.Mix(m.outline.Hash, s.circumstances(record))), uint64(0)
	if e.state == pinned {
		outline := e.outline
		for i, run := range m.outline.Runs {
			if e.pins>>i&1 != 0 {
				outline = term.Mix(outline, xxhash.Sum64String(text[run.Start:run.End]))
			}
		}
		pins = e.pins
		e = m.entryOf(outline)
	}
	switch e.state {
	case settled:
		s.recall(e, text)
	case seen:
		s.learn(e, record, text, pins)
	case varying:
		if pins == 0 && e.splits < splitsBeforePins {
			if e.splits++; e.splits == splitsBeforePins {
				s.pin(e, record, text)
			}
		}
		s.gistOf(record, text)
	default:
		e.state = seen
		s.gistOf(record, text)
	}
	return e.isPlain
}

// recall sets the gist of a text from a settled entry.
func (s *Splitter) recall(e *entry, text string) {
	m := &s.memo
	s.gist = Gist{e.kind, e.service, s.Sender}
	if e.user.run != 0 {
		s.gist.noteUser(m.at(e.user, text), e.userRank)
	}
	s.gist.noteUser(s.owner, s.ownerRank)
	if e.trace.run != 0 {
		s.gist.Trace = term.ParseTrace(m.at(e.trace, text))
	}
	if s.gist.Client = s.client.value; e.client.run != 0 {
		s.gist.Client, _ = term.Address(m.at(e.client, text))
	}
}

// effect is what a number may change about a text.
type effect struct {
	kind, service uint64
	hasUser       bool
}

func (g *Gist) effect() effect { return effect{g.Kind, g.Service, g.User != ""} }

// probe reads a text with a status in the place of each whole number among some of its runs, and then begins the record anew.
func (s *Splitter) probe(record plog.LogRecord, text string, runs uint64) effect {
	m, copied := &s.memo, 0
	m.probe = m.probe[:0]
	for i, run := range m.outline.Runs {
		if run.Whole && runs>>i&1 != 0 {
			status := "503"
			if text[run.Start:run.End] == status {
				status = "502"
			}
			m.probe, copied = append(append(m.probe, text[copied:run.Start]...), status...), run.End
		}
	}
	m.probe = append(m.probe, text[copied:]...)
	probed := s.gistOf(record, term.View(m.probe)).effect()
	s.begin(record, s.owner, s.ownerRank)
	return probed
}

// learn sets the gist of a text, and finds out whether any of its numbers matter, other than those that are pinned.
func (s *Splitter) learn(e *entry, record plog.LogRecord, text string, pins uint64) {
	m, probed := &s.memo, s.probe(record, text, ^pins)
	given, givenClient := s.User, s.client.value
	g := s.gistOf(record, text)
	e.state, e.kind, e.service, e.userRank = varying, g.Kind, g.Service, g.UserRank
	userOK, clientOK := true, true
	if g.User != given && g.User != s.owner {
		e.user, userOK = m.locate(g.User, text)
	}
	if g.Client != givenClient {
		e.client, clientOK = m.locate(g.Client, text)
	}
	trace, traceOK := m.locate(s.traceID, text)
	e.trace = trace
	if !userOK || !clientOK || !traceOK || s.Filled != "" || probed != g.effect() {
		return
	}
	e.state = settled
	e.isPlain = e.user == place{} && e.client == place{} && e.trace == place{} && e.service == 0 &&
		s.sketch.Status == 0 && s.sketch.Cause == "" && !term.TellsFailure(s.sketch.Message)
	for i, run := range m.outline.Runs {
		// A stencil shows only lone digits, and only those in the head of a debug text.
		e.isPlain = e.isPlain && (pins>>i&1 == 0 || run.End-run.Start == 1 && (run.End < debugBytes || s.Severity >= term.Info))
	}
}

// pin finds the numbers of a text that matter.
func (s *Splitter) pin(e *entry, record plog.LogRecord, text string) {
	own := s.probe(record, text, 0)
	for i, run := range s.memo.outline.Runs {
		if run.Whole && s.probe(record, text, 1<<i) != own {
			e.state, e.pins = pinned, e.pins|1<<i
		}
	}
}
