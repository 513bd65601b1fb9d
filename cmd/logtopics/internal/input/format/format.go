// Package format finds out how a log is written, and reads its lines as entries.
//
// A log has up to three layers. Framing cuts it into items: lines, CSV rows or JSON objects. An
// envelope, such as CRI's or syslog's, wraps what the application wrote. That in turn is JSON,
// logfmt or prose, which is told line by line, so that a file may mix them. Every layer adds named
// fields, and selectors pick the time, severity, service and user from those.
package format

import (
	"regexp"
	"unicode/utf8"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// The formats that a user can ask for.
const (
	OTLP   = "otlp"
	JSON   = "json"
	Logfmt = "logfmt"
	CSV    = "csv"
	Syslog = "syslog"
	CRI    = "cri"
	Text   = "text"
)

// Names lists the formats that a user can ask for.
var Names = []string{OTLP, JSON, Logfmt, CSV, Syslog, CRI, Text}

// MaxBody is the length in bytes at which a body is cut.
const MaxBody = 64 << 10

// Override names the field, or gives the pattern, that a value comes from. The zero Override
// leaves the choice to [Detect].
type Override struct {
	Field   string
	Pattern *regexp.Regexp
}

// Options are the choices that the user made.
type Options struct {
	Format                        string
	Time, Severity, Service, User Override
	TimeLayout                    *stamp.Layout
	// Keys is shared by the layouts of all files, which are read in one goroutine.
	Keys *term.Keys
}

// Entry is one log record.
type Entry struct {
	// Line is the number of its first line.
	Line  int
	Stamp stamp.Stamp
	// Written is the time as the file spells it.
	Written                          string
	Severity                         int32
	Body, Service, Host, User, Trace string
	// Stream is the same for entries from one output of one process, as far as the file tells. It is 0 for OTLP.
	Stream uint64
	// Part is what the entry could be in a stack trace of which each line has a time. Bare says that the
	// body is just what the program wrote, so that an indent is the program's own.
	Part Part
	Bare bool
	// Cut says that the body has lost its end.
	Cut bool
	// Original is set, in place of the strings, if the record came as OTLP.
	Original *Original
}

// Reader reads a log's entries in the order of the file.
type Reader interface {
	// Next overwrites e with the next entry. At the end it returns io.EOF.
	Next(e *Entry) error
	// Skipped returns the number of lines so far that hold something other than logs.
	Skipped() int
}

// Description says, for a person, what was found. A choice is empty if nothing was chosen.
type Description struct {
	Format, Time, Severity, Service, User string
	// Doubt is a guess that the user should know of, or empty.
	Doubt string
	// Unmet lists the flags whose field or pattern is nowhere in the sample.
	Unmet []string
	// Fields names the sample's fields.
	Fields []string
	// TitleLines is the number of lines with text above a CSV header.
	TitleLines int
}

// Layout is how one log is written.
type Layout struct {
	Description

	keys     *term.Keys
	otlp     bool
	journal  bool
	document *document // set if JSON records are not lines
	table    *table    // set for CSV
	envelope envelope

	holder  string          // the start of the keys of the object that holds the record, if an export has put it in another
	carried map[string]bool // if a JSON line has only these fields, its message is the body
	wraps   bool            // the message is the body whatever else the line has
	deep    bool            // some chosen value lies within the unwrapped body
	pairs   bool            // some chosen value is a key=value in prose
	finder  *stamp.Finder
	dialect *dialect

	timeLayout     *stamp.Layout
	serviceGiven   bool
	timeGiven      bool // the user said where the time is
	proseTime      bool // the time in an unwrapped body counts
	usualSeverity  int32
	scales         map[string]*term.Scale // for each field of the severity that has numbers
	message, date  selector
	time, severity selector
	service, host  selector
	user, trace    selector
	pod, client    selector
	streams, paths []string // the fields of the service that have it as a part of a path
	clientInText   bool
	telling        []string // the columns of a table that add to its message
	instance       []string // the fields that tell streams apart
}

// IsOTLP reports whether entries have an [Original].
func (l *Layout) IsOTLP() bool { return l.otlp }

// ByLine reports whether reading can start at any line.
func (l *Layout) ByLine() bool { return l.document == nil && !l.journal }

// Nested reports whether the records lie within the answer of a log store, which may have grouped them in any way.
func (l *Layout) Nested() bool { return l.document != nil && len(l.document.path) > 1 }

// Read returns a reader of lines, which start at the top of the log or, if midway is set, anywhere.
func (l *Layout) Read(lines *text.Lines, midway bool) Reader {
	if l.otlp {
		lines.Limit, lines.Verbatim = maxBatch+utf8.UTFMax, true
		return &otlpReader{framer: l.framer(lines, midway)}
	}
	return &reader{layout: l, framer: l.framer(lines, midway)}
}

func (l *Layout) framer(lines *text.Lines, midway bool) framer {
	switch {
	case l.journal:
		return journalFramer{lines}
	case l.table != nil:
		own := *l.table // directives change it
		return &rowFramer{table: &own, lines: lines, midway: midway}
	case l.document != nil:
		return &documentFramer{lines: lines, path: l.document.path, limit: lines.Limit}
	}
	return &lineFramer{lines: lines, envelope: l.envelope}
}
