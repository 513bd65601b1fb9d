package input

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/format"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
)

// source is an origin and what is known about its log.
type source struct {
	*origin
	index    int
	encoding string // as the user named it
	form     text.Form
	codePage string // of the lines that are not UTF-8, once one has been seen
	layout   *format.Layout

	// What the survey found.
	stamps     []stamp.Stamp // a sample, in the file's order; dropped once the clock is set
	firstDated format.Entry
	firstOpen  format.Entry // the first whose date has an open order
	evidence   stamp.Evidence
	small      bool  // it fits what is left of the budget for sorting
	whole      bool  // the survey read all of it
	head       int64 // the bytes of text at its start that the survey read

	clock   stamp.Clock // as it stands before the first record
	first   int64       // the time of the first dated record
	extent  extent
	jumbled bool // much of it is out of order
	sorted  bool
}

// reading is one pass over a source.
type reading struct {
	format.Reader
	lines *text.Lines
	file  io.ReadCloser
	meter *int64 // counts bytes as stored
}

// openText starts a pass at the first whole line from offset on. The last pass adds its bytes to a meter.
func (s *source) openText(offset int64, meter *int64) (*reading, error) {
	file, err := s.open(offset, meter != nil)
	if err != nil {
		return nil, err
	}
	r := &reading{file: file, meter: meter}
	encoding := s.encoding
	if offset > 0 {
		encoding = text.UTF8
	}
	if r.lines, err = text.Open(r, encoding); err != nil {
		file.Close()
		return nil, err
	}
	if offset > 0 {
		r.lines.Next() //nolint:errcheck // an error comes again with the next line
	}
	if s.layout != nil {
		r.Reader = s.layout.Read(r.lines, offset > 0)
	}
	return r, nil
}

func (r *reading) Read(p []byte) (int, error) {
	n, err := r.file.Read(p)
	if r.meter != nil {
		*r.meter += int64(n)
	}
	return n, err
}

func (r *reading) close() {
	r.lines.Close()
	r.file.Close()
}

// ended reports whether err is the end of the text, if only because a compressed file was cut short.
func ended(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// failure says where a reading went wrong.
func (s *source) failure(r *reading, err error) error {
	switch {
	case errors.Is(err, text.ErrBinary):
		return fmt.Errorf("%s:1: %w; if it is an archive other than tar and zip, unpack it, and if it is text, name its encoding with --encoding", s.name, err)
	case r == nil:
		return fmt.Errorf("%s: %w", s.name, cause(err))
	}
	return fmt.Errorf("%s:%d: %w", s.name, r.lines.Number+1, cause(err))
}

// noteCodePage tells, once, of lines that are not UTF-8.
func (s *source) noteCodePage(lines *text.Lines, note func(string, ...any)) {
	if s.codePage == "" && lines.FirstLegacy > 0 {
		s.codePage = lines.CodePage
		note("%s:%d: this line is not UTF-8, so such lines are read as %s; if that is wrong, use --encoding", s.name, lines.FirstLegacy, s.codePage)
	}
}

// choices describes the reading. If brief, it leaves out what differs between files that are read alike.
func (s *source) choices(brief bool) Choices {
	d, fromName := s.layout.Description, "from the file's name"
	if !brief {
		fromName = fmt.Sprintf("%q, %s", s.service, fromName)
	}
	c := Choices{
		File:     s.name,
		Format:   d.Format,
		Encoding: strings.TrimSuffix(cmp.Or(s.codePage, s.form.Encoding)+", "+s.form.Compression, ", "),
		Time:     d.Time,
		Severity: cmp.Or(d.Severity, "read from the text"),
		Service:  cmp.Or(d.Service, fromName),
		User:     cmp.Or(d.User, "none found"),
	}
	if s.layout.IsOTLP() {
		return c
	}
	if !brief {
		c.Time += fmt.Sprintf(", like %q", text.Cut(s.firstDated.Written, 48))
	}
	if s.firstOpen.Line > 0 {
		c.Time += ", " + string(s.clock.Order)
	}
	if !s.firstDated.Stamp.Zoned() {
		c.Time += ", in " + s.clock.Zone.String()
	}
	if s.clock.Descending {
		c.Time += ", newest first"
	}
	return c
}
