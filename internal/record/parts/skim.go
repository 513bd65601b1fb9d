package parts

import (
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

// debugBytes is how much of a text below INFO is looked at, once one that begins alike has told of no failure.
const debugBytes = 320

// plainTexts remembers, by their stencils, the kinds of texts below WARN that tell of no failure and name no sender. Most texts are such.
type plainTexts struct {
	stencil term.Stencil
	pairs   [1 << 12][2]struct{ stencil, kind uint64 } // of each two, the first was found last
}

// Skim returns the gist of a record, which lasts until the next call. It splits only the texts whose stencil or outline does not tell.
func (s *Splitter) Skim(record plog.LogRecord, user string, rank uint8) *Gist {
	text := s.begin(record, user, rank)
	switch {
	case text == "" || s.worded || len(text) > term.MaxOutlineBytes || term.StartsAsAccessLine(text) || s.namesUser(text):
		s.gistOf(record, text)
	case s.IsRoutine() && s.Severity < term.Info:
		s.byStencil(record, text, text[:min(len(text), debugBytes)])
	case s.IsRoutine() && len(text) <= term.MaxStencilBytes && s.knowsSender():
		s.byStencil(record, text, text)
	default:
		s.byOutline(record, text)
	}
	return &s.gist
}

// byStencil sets the gist of a text that is known by its head.
func (s *Splitter) byStencil(record plog.LogRecord, text, head string) {
	stencil := term.Mix(s.plain.stencil.Hash(head), s.circumstances(record))
	pair := &s.plain.pairs[stencil%uint64(len(s.plain.pairs))]
	if pair[1].stencil == stencil {
		pair[0], pair[1] = pair[1], pair[0]
	}
	if pair[0].stencil == stencil {
		s.noteUser(s.owner, s.ownerRank)
		s.Client = s.client.value
		s.gist = Gist{Kind: pair[0].kind, Sender: s.Sender}
	} else if s.byOutline(record, text) {
		pair[1].stencil, pair[1].kind = stencil, s.gist.Kind
	}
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
