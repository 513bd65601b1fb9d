package input

import (
	"errors"
	"io"
	"slices"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/spool"
)

// maxUndated bounds the records that wait for the time of their older neighbour.
const maxUndated = 256

// sort reads a whole file into the sorter.
func (s *Stream) sort(c *fileCursor) error {
	src := c.source
	if err := c.open(&s.meter.sorted); err != nil {
		return err
	}
	defer c.close()
	src.sorted = true
	// An undated record takes the time of the one that was written before it. In a file that has
	// its newest record first, that one is yet to come.
	var waiting []record
	for r := new(record); ; {
		err := c.read(r)
		if err == nil {
			if waiting = append(waiting, *r); r.undated && src.clock.Descending && len(waiting) < maxUndated {
				continue
			}
		} else if !errors.Is(err, io.EOF) {
			return err
		}
		for i := range waiting {
			waiting[i].key, waiting[i].time = c.last, c.last
			if err := s.sorter.add(&waiting[i]); err != nil {
				return err
			}
			if s.meter.queued++; s.meter.queued%1024 == 0 {
				s.meter.tell()
			}
		}
		if err != nil {
			return nil
		}
		waiting = waiting[:0]
	}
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
