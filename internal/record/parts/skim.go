package parts

import (
	"unsafe"

	"github.com/cespare/xxhash/v2"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// Gist is what counting needs of every record.
type Gist struct {
	Kind    uint64 // the hash of its sketch
	Service uint64 // the hash of the service that a field names, or 0
	Sender
}

// memo remembers what came of splitting texts, by their outlines. Most records differ from an earlier one only in their numbers.
type memo struct {
	outline term.Outline
	probe   []byte
	entries [1 << 11][2]entry // of each two, the first was added later
}

type entry struct {
	outline, kind, service uint64
	state                  state
	userRank               uint8
	user, trace, client    place
}

type state uint8

const (
	seen    state = iota // once, which may be the only time
	settled              // its numbers do not change its kind
	varying              // they do, as a status or an error code would
)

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

// Skim returns the gist of a record, which lasts until the next call. It splits only the texts whose outline does not tell.
func (s *Splitter) Skim(record plog.LogRecord, user string, rank uint8) *Gist {
	text := s.begin(record, user, rank)
	if text == "" || s.worded || len(text) > term.MaxOutlineBytes || term.StartsAsAccessLine(text) || s.namesUser(text) {
		return s.gistOf(record, text)
	}
	m := &s.memo
	m.outline.Set(text)
	outline := term.Mix(m.outline.Hash, s.circumstances(record))
	pair := &m.entries[outline%uint64(len(m.entries))]
	e := &pair[0]
	if e.outline != outline {
		if e = &pair[1]; e.outline != outline {
			if pair[0].state != seen || pair[1].state == seen { // texts that come once do not push out the others
				pair[1] = pair[0]
			}
			pair[0] = entry{outline: outline}
			return s.gistOf(record, text)
		}
	}
	switch e.state {
	case seen:
		return s.learn(e, record, text, user, rank)
	case varying:
		return s.gistOf(record, text)
	}
	s.gist = Gist{e.kind, e.service, s.Sender}
	if e.user.run != 0 {
		s.gist.noteUser(m.at(e.user, text), e.userRank)
	}
	s.gist.noteUser(user, rank)
	if e.trace.run != 0 {
		s.gist.Trace = term.ParseTrace(m.at(e.trace, text))
	}
	if s.gist.Client = s.client.value; e.client.run != 0 {
		s.gist.Client, _ = term.Address(m.at(e.client, text))
	}
	return &s.gist
}

// namesUser reports whether text holds the id of a user that is known from elsewhere.
func (s *Splitter) namesUser(text string) bool {
	start, end := term.NextID(text, s.User, 0)
	if start == end {
		start, end = term.NextID(text, s.owner, 0)
	}
	return start < end
}

// circumstances returns all else that bears on how a text is read.
func (s *Splitter) circumstances(record plog.LogRecord) uint64 {
	known := uint64(s.Severity)<<8 | uint64(s.UserRank)<<16 | uint64(s.client.rank)<<24 | uint64(record.Attributes().Len())<<32
	for i, has := range [...]bool{s.User != "", s.owner != "", s.Trace != [16]byte{}, s.client.value != ""} {
		if has {
			known |= 1 << i
		}
	}
	return known
}

func (s *Splitter) gistOf(record plog.LogRecord, text string) *Gist {
	s.end(record, text)
	s.gist = Gist{Kind: s.Sketch(&s.sketch), Sender: s.Sender}
	if s.Service != "" {
		s.gist.Service = xxhash.Sum64String(s.Service)
	}
	return &s.gist
}

// learn finds out whether the numbers of a text matter, by reading it a second time with a status in the place of each.
func (s *Splitter) learn(e *entry, record plog.LogRecord, text, user string, rank uint8) *Gist {
	m, given, givenClient, copied := &s.memo, s.User, s.client.value, 0
	m.probe = m.probe[:0]
	for _, run := range m.outline.Runs {
		if run.Whole {
			status := "503"
			if text[run.Start:run.End] == status {
				status = "502"
			}
			m.probe, copied = append(append(m.probe, text[copied:run.Start]...), status...), run.End
		}
	}
	m.probe = append(m.probe, text[copied:]...)
	probed := *s.gistOf(record, term.View(m.probe))

	s.begin(record, user, rank)
	g := s.gistOf(record, text)
	e.state, e.kind, e.service, e.userRank = varying, g.Kind, g.Service, g.UserRank
	userOK, clientOK := true, true
	if g.User != given && g.User != user {
		e.user, userOK = m.locate(g.User, text)
	}
	if g.Client != givenClient {
		e.client, clientOK = m.locate(g.Client, text)
	}
	trace, traceOK := m.locate(s.traceID, text)
	e.trace = trace
	if userOK && clientOK && traceOK && s.Filled == "" && probed.Kind == g.Kind && probed.Service == g.Service && (probed.User == "") == (g.User == "") {
		e.state = settled
	}
	return g
}
