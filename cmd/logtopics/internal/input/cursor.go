package input

import (
	"cmp"
	"errors"
	"io"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/format"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
)

// place is where a record goes in the merged stream.
type place struct {
	key    int64 // its time or, in a file that is not sorted, the least of the next few
	source int
	serial int64 // within the source; it falls in a file that has its newest record first
}

func (p place) compare(q place) int {
	if p.key != q.key {
		return cmp.Compare(p.key, q.key)
	}
	return cmp.Or(cmp.Compare(p.source, q.source), cmp.Compare(p.serial, q.serial))
}

// record is an entry with its time settled.
type record struct {
	place
	time                             int64
	undated, bare                    bool
	part                             format.Part
	stream                           uint64
	severity                         int32
	body, service, host, user, trace string
	original                         *format.Original
}

// cursor yields records in the order in which they are to be merged.
type cursor interface {
	// next overwrites r with the next record. At the end it returns io.EOF.
	next(r *record) error
}

// lookahead is the number of records over which a key is the least time. Without it, one record
// from the future would hold back the rest of its file.
const lookahead = 8

// fileCursor makes the last pass over a source.
type fileCursor struct {
	source *source
	stream *Stream

	reading *reading
	clock   stamp.Clock
	last    int64 // the time of the last dated record
	serial  int64
	entry   format.Entry

	cut, firstCut int

	ahead        [lookahead]record // a ring
	start, count int
	err          error
}

func (c *fileCursor) open(meter *int64) (err error) {
	if c.reading, err = c.source.openText(0, meter); err != nil {
		return c.source.failure(nil, err)
	}
	c.clock, c.last = c.source.clock, c.source.first
	return nil
}

func (c *fileCursor) close() {
	if c.reading != nil {
		c.reading.close()
		c.reading, c.entry = nil, format.Entry{}
	}
}

func (c *fileCursor) next(r *record) error {
	for c.count < lookahead && c.err == nil {
		if c.err = c.read(&c.ahead[(c.start+c.count)%lookahead]); c.err == nil {
			c.count++
		}
	}
	if c.count == 0 {
		return c.err
	}
	*r = c.ahead[c.start]
	for i := 1; i < c.count; i++ {
		r.key = min(r.key, c.ahead[(c.start+i)%lookahead].time)
	}
	c.start, c.count = (c.start+1)%lookahead, c.count-1
	return nil
}

// read overwrites r with the file's next record. After the last it closes the file.
func (c *fileCursor) read(r *record) error {
	e := &c.entry
	if err := c.reading.Next(e); err != nil {
		defer c.close()
		return c.finish(err)
	}
	t, dated := c.clock.Time(e.Stamp)
	if dated {
		c.last = t
	}
	if e.Cut {
		c.cut, c.firstCut = c.cut+1, cmp.Or(c.firstCut, e.Line)
	}
	if c.clock.Descending {
		c.serial--
	} else {
		c.serial++
	}
	*r = record{
		place: place{key: c.last, source: c.source.index, serial: c.serial},
		time:  c.last, undated: !dated, severity: e.Severity, original: e.Original,
		part: e.Part, bare: e.Bare, stream: e.Stream,
		body: e.Body, service: cmp.Or(e.Service, c.source.service), host: e.Host, user: e.User, trace: e.Trace,
	}
	return nil
}

// finish notes what the reading met, and returns io.EOF or what went wrong.
func (c *fileCursor) finish(err error) error {
	src, note := c.source, c.stream.note
	if !ended(err) {
		return src.failure(c.reading, err)
	}
	if !errors.Is(err, io.EOF) {
		note("%s:%d: the compressed data breaks off here; what came before was read", src.name, c.reading.lines.Number)
	}
	if c.cut > 0 {
		note("%s:%d: %s longer than %d KiB and cut to that, this one first", src.name, c.firstCut, count(c.cut, "record", "is", "are"), format.MaxBody>>10)
	}
	if skipped := c.reading.Skipped(); skipped > 0 {
		note("%s: %s no logs; traces and metrics are not read", src.name, count(skipped, "line", "holds", "hold"))
	}
	src.noteCodePage(c.reading.lines, note)
	return io.EOF
}
