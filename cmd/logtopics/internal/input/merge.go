package input

import (
	"cmp"
	"container/heap"
	"errors"
	"io"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
)

// merger merges cursors. It opens a file only when the stream reaches its first time, so that
// rotated files take turns; and where too many overlap, it copies the next to the sorter's spool.
type merger struct {
	sorter *sorter
	room   int // for more open files
	heads  heads
	err    error // waits until the record before it has been returned
}

// head is a cursor and its next record.
type head struct {
	record record
	cursor cursor      // nil while the file waits to be opened
	file   *fileCursor // nil if the cursor is on a run
}

type heads []*head

func (h heads) Len() int           { return len(h) }
func (h heads) Less(i, j int) bool { return h[i].record.compare(h[j].record.place) < 0 }
func (h heads) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *heads) Push(x any)        { *h = append(*h, x.(*head)) }

func (h *heads) Pop() any {
	last := len(*h) - 1
	popped := (*h)[last]
	(*h)[last], *h = nil, (*h)[:last]
	return popped
}

func (m *merger) addFile(c *fileCursor) {
	start := place{key: c.source.extent.all.from, source: c.source.index}
	heap.Push(&m.heads, &head{record: record{place: start}, file: c})
}

func (m *merger) start(runs []cursor) error {
	for _, run := range runs {
		h := &head{cursor: run}
		if err := run.next(&h.record); err != nil {
			return err
		}
		heap.Push(&m.heads, h)
	}
	return nil
}

func (m *merger) next(r *record) error {
	for m.err == nil && len(m.heads) > 0 {
		h := m.heads[0]
		waiting := h.cursor == nil
		if !waiting {
			*r = h.record
		} else if err := m.open(h); err != nil {
			return err
		}
		switch err := h.cursor.next(&h.record); {
		case errors.Is(err, io.EOF):
			if heap.Pop(&m.heads); h.file != nil {
				m.room += weight(h.file.source)
			}
		case err != nil:
			m.err = err
		case len(m.heads) > 1:
			heap.Fix(&m.heads, 0)
		}
		if !waiting {
			return nil
		}
	}
	return cmp.Or(m.err, io.EOF)
}

func (m *merger) open(h *head) (err error) {
	file := h.file
	if err := file.open(&file.stream.meter.streamed); err != nil {
		return err
	}
	if need := weight(file.source); need <= m.room || file.source.layout.IsOTLP() {
		h.cursor, m.room = file, m.room-need
		return nil
	}
	if h.cursor, err = m.sorter.copy(file); err == nil {
		h.file = nil
	}
	return err
}

// weight is the number of plain files whose memory an open source takes.
func weight(s *source) int {
	if s.form.Compression != "" && s.form.Compression != text.Gzip {
		return 16
	}
	return 1
}

func (m *merger) close() {
	for _, h := range m.heads {
		if h.file != nil {
			h.file.close()
		}
	}
	m.heads = nil
}
