package input

import (
	"errors"
	"io"
	"slices"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/format"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/spool"
)

// maxWaiting bounds the records that wait for the next time in their file.
const maxWaiting = 256

// sort reads a whole file into the sorter.
func (s *Stream) sort(c *fileCursor) error {
	src := c.source
	if err := c.open(&s.meter.sorted); err != nil {
		return err
	}
	defer c.close()
	src.sorted = true
	// In a file that has its newest record first, records wait until all with their time have come. So do
	// those that are undated: they take the time of the one that was written before them, which is yet to come.
	var waiting []record
	rising := false
	for r := new(record); ; {
		err := c.read(r)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if n := len(waiting); n > 0 && (err != nil || n == maxWaiting || !src.clock.Descending || !waiting[n-1].undated && (r.undated || r.time != waiting[n-1].time)) {
			if rising = src.clock.Descending && tiesRise(waiting, rising); rising {
				for i := range n / 2 {
					waiting[i].serial, waiting[n-1-i].serial = waiting[n-1-i].serial, waiting[i].serial
				}
			}
			if err := s.queue(waiting); err != nil {
				return err
			}
			waiting = waiting[:0]
		}
		if err != nil {
			return nil
		}
		waiting = append(waiting, *r)
	}
}

// queue gives records the time of the last of them, and adds them to the sorter.
func (s *Stream) queue(records []record) error {
	last := records[len(records)-1].time
	for i := range records {
		records[i].key, records[i].time = last, last
		if err := s.sorter.add(&records[i]); err != nil {
			return err
		}
		if s.meter.queued++; s.meter.queued%1024 == 0 {
			s.meter.tell()
		}
	}
	return nil
}

// tiesRise reports whether records with one time are listed as they were written, as some stores do even
// with the newest first. Only a stack trace shows it; without one, the answer is as before.
func tiesRise(ties []record, before bool) bool {
	is := func(part format.Part) func(record) bool { return func(r record) bool { return r.part == part } }
	frame, head := slices.IndexFunc(ties, is(format.Frame)), slices.IndexFunc(ties, is(format.Traceback))
	if head < 0 {
		head = slices.IndexFunc(ties, is(format.Exception))
		if head >= 0 && head+1 < len(ties) && ties[head+1].part == format.Indented { // the end of one of Python's
			return before
		}
	}
	if frame < 0 || head < 0 {
		return before
	}
	return head < frame
}

// sorter sorts any number of records in bounded memory, as runs that the merger then merges.
type sorter struct {
	limit   int
	encoded []byte
	index   []slot
	spool   *spool.Spool
	runs    []cursor
}

// slot is a record among the encoded ones.
type slot struct {
	place
	start, end int32
}

const slotBytes = 32

func (s *sorter) add(r *record) error {
	start := len(s.encoded)
	s.encoded = appendRecord(s.encoded, r)
	s.index = append(s.index, slot{r.place, int32(start), int32(len(s.encoded))})
	if len(s.encoded)+slotBytes*len(s.index) < s.limit {
		return nil
	}
	return s.flush()
}

func (s *sorter) flush() error {
	if len(s.index) == 0 {
		return nil
	}
	slices.SortFunc(s.index, func(a, b slot) int { return a.compare(b.place) })
	w := newRunWriter(s.spool)
	for _, slot := range s.index {
		if err := w.write(s.encoded[slot.start:slot.end]); err != nil {
			return err
		}
	}
	run, err := w.finish()
	s.runs, s.encoded, s.index = append(s.runs, run), s.encoded[:0], s.index[:0]
	return err
}

// finish returns the runs, none of them empty.
func (s *sorter) finish() ([]cursor, error) {
	err := s.flush()
	runs := s.runs
	s.runs, s.encoded, s.index = nil, nil, nil
	return runs, err
}

// copy uses c up and returns a run with its records in the same order.
func (s *sorter) copy(c cursor) (cursor, error) {
	w := newRunWriter(s.spool)
	for r := new(record); ; {
		if err := c.next(r); errors.Is(err, io.EOF) {
			return w.finish()
		} else if err != nil {
			return nil, err
		}
		s.encoded = appendRecord(s.encoded[:0], r)
		if err := w.write(s.encoded); err != nil {
			return nil, err
		}
	}
}
