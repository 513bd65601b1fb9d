package format

import (
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
)

// syntax is how a body is written.
type syntax uint8

const (
	prose syntax = iota
	jsonSyntax
	logfmtSyntax
)

// item is a line, row or object while its layers are taken off.
type item struct {
	line   int
	raw    string // as in the file
	body   string
	fields []field
	around int // how many of the fields are from a document, outside the record
	outer  int // how many of the fields are from outside an unwrapped body
	syntax syntax

	stamp   stamp.Stamp // from the envelope or the prose, not from a field
	written string

	unwrapped bool   // the body is a part of raw
	stream    string // stdout or stderr, where an envelope says so
	partial   bool   // the stream's next item goes on with this line
	sequel    bool   // the line has a time, but only adds to the record before

	paths map[[2]string]string // joined keys of nested JSON, kept so that each is allocated once
}

func (it *item) reset(line int, raw string) {
	*it = item{line: line, raw: raw, body: raw, fields: it.fields[:0], paths: it.paths}
}

func (it *item) add(key, value string) {
	it.fields = append(it.fields, field{key: key, raw: value})
}

func (it *item) setStamp(m stamp.Match) { it.stamp, it.written = m.Stamp, it.body[m.Start:m.End] }

// field is a named value. Most are never looked at, so they are decoded on demand.
type field struct {
	key, raw string
	quoting  quoting
	// loose marks a key=value in prose, which may be about something other than the record.
	loose bool
}

type quoting uint8

const (
	literal quoting = iota
	backslashed
	jsonArray
)

func (f *field) value() string {
	switch f.quoting {
	case backslashed:
		return unescape(f.raw)
	case jsonArray:
		return fromArray(f.raw)
	}
	return f.raw
}

// framer cuts a log into items.
type framer interface {
	// next overwrites it with the next item. At the end it returns io.EOF.
	next(it *item) error
}

// envelope takes a line's wrapping off. It reports false if the line has none.
type envelope func(it *item) bool

// lineFramer makes an item of each line, or of the parts that a container runtime split one into.
type lineFramer struct {
	lines    *text.Lines
	envelope envelope
	begun    []*begun // at most one for each stream
}

type begun struct {
	first item
	body  []byte
}

func (f *lineFramer) next(it *item) error {
	for {
		line, err := f.lines.Next()
		if err != nil {
			if len(f.begun) == 0 {
				return err
			}
			f.finish(0, it)
			return nil
		}
		if blank(line) {
			continue
		}
		it.reset(f.lines.Number, line)
		if f.envelope == nil {
			return nil
		}
		if !f.envelope(it) {
			it.reset(f.lines.Number, line)
			return nil
		}
		if f.complete(it) && !blank(it.body) {
			return nil
		}
	}
}

// complete reports whether it ends a line, and if so puts the earlier parts before it.
func (f *lineFramer) complete(it *item) bool {
	for i, b := range f.begun {
		if b.first.stream != it.stream {
			continue
		}
		if len(b.body) <= text.MaxLine {
			b.body = append(b.body, it.body...)
		}
		if it.partial {
			return false
		}
		f.finish(i, it)
		return true
	}
	if it.partial {
		f.begun = append(f.begun, &begun{first: *it, body: []byte(it.body)})
		it.fields = nil // they now belong to the first part
	}
	return !it.partial
}

func (f *lineFramer) finish(i int, it *item) {
	*it = f.begun[i].first
	it.body = string(f.begun[i].body)
	f.begun = append(f.begun[:i], f.begun[i+1:]...)
}

func blank(line string) bool { return trimEnd(line) == "" }

func trimEnd(s string) string {
	for s != "" && s[len(s)-1] <= ' ' {
		s = s[:len(s)-1]
	}
	return s
}

func isDigit(b byte) bool  { return b-'0' < 10 }
func isLetter(b byte) bool { return (b|0x20)-'a' < 26 }

func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return s != ""
}

// word splits off the first word of s.
func word(s string) (first, rest string) {
	first, rest, _ = strings.Cut(strings.TrimLeft(s, " "), " ")
	return first, rest
}
