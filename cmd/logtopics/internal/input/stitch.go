package input

import (
	"strings"
	"time"

	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/format"
)

// The lines of a stack trace follow one another within traceGap, and with no more than maxHeld
// records or maxHeldBytes from other streams between the first and the last.
const (
	traceGap              = int64(time.Second)
	maxHeld, maxHeldBytes = 4096, 4 << 20
)

// stitcher puts together the stack traces whose lines were each given a time by a runtime, a daemon
// or an export. It comes after sorting and merging, so the order of a file does not matter to it.
type stitcher struct {
	from    func(*record) error
	sources []*source
	held    []held // from start on, records that may yet be continued
	start   int
	bytes   int
	err     error

	pythonUntil int64 // up to when a line of any kind may end a trace of Python
}

type held struct {
	record
	joined []byte      // the body, once lines have been added to it
	last   format.Part // of the last line
	until  int64       // the time of the last line
	traced bool        // it has a frame
	python bool        // its last trace has the exception at the end
	gone   bool        // it has joined an earlier record
}

func (s *stitcher) next(r *record) error {
	for {
		for s.err == nil && !s.ripe() {
			if s.err = s.from(r); s.err == nil {
				s.add(r)
			}
		}
		if s.start == len(s.held) {
			return s.err
		}
		h := &s.held[s.start]
		gone := h.gone
		if *r, s.bytes = h.record, s.bytes-h.size(); h.joined != nil {
			r.body = string(h.joined)
		}
		*h = held{}
		if s.start++; s.start*2 >= len(s.held) {
			s.held, s.start = s.held[:copy(s.held, s.held[s.start:])], 0
		}
		if !gone {
			return nil
		}
	}
}

func (h *held) size() int { return len(h.body) + len(h.joined) }

// ripe reports whether the first record that is held can grow no more.
func (s *stitcher) ripe() bool {
	if s.start == len(s.held) {
		return false
	}
	first, last := &s.held[s.start], &s.held[len(s.held)-1]
	// Its exception may come a gap later, and the frame that makes it one after another.
	return first.stream == 0 || last.time-first.until > 2*traceGap || len(s.held)-s.start > maxHeld || s.bytes > maxHeldBytes
}

func (s *stitcher) add(r *record) {
	if r.part != format.NoPart || r.time <= s.pythonUntil {
		if i := s.before(len(s.held), r); i >= 0 && s.held[i].takes(r) {
			if head := &s.held[i]; (r.part == format.Frame || r.part == format.Inside) && !head.traced {
				i = s.adopt(i)
			}
			if s.join(&s.held[i], r, s.sources[r.source].layout.Said(r.body)) {
				return
			}
		}
	}
	s.held = append(s.held, held{record: *r, last: r.part, until: r.time, traced: r.part == format.Frame, python: r.part == format.Traceback})
	s.bytes += len(r.body)
}

// before returns the index of the last record before held[end] that is of r's stream, if it is near enough, or else -1.
func (s *stitcher) before(end int, r *record) int {
	for i := end - 1; i >= s.start; i-- {
		if h := &s.held[i]; h.stream == r.stream && h.source == r.source && !h.gone {
			if max(r.time-h.until, h.until-r.time) > traceGap {
				break
			}
			return i
		}
	}
	return -1
}

// takes reports whether r, the next line of its stream, is more of h.
func (h *held) takes(r *record) bool {
	switch r.part {
	case format.Frame:
		return h.traced || h.isFor(r)
	case format.Indented:
		return h.traced || r.bare && h.isFor(r)
	case format.Inside:
		return h.traced || h.part == format.Exception
	case format.Traceback: // the second of a chain, after the sentence that links them
		return h.python && h.last == format.Frame
	}
	return h.python && h.traced && h.last != format.Exception && h.last != format.NoPart && h.isFor(r) // Python ends with the exception
}

func (h *held) isFor(r *record) bool {
	return (r.user == "" || r.user == h.user) && (r.trace == "" || r.trace == h.trace)
}

// adopt is called when held[i] gets its first frame. If it is an exception below a line that tells of
// a failure, it joins that line. It returns the index of the record that the frame belongs to.
func (s *stitcher) adopt(i int) int {
	h := &s.held[i]
	if h.part != format.Exception && h.part != format.Traceback {
		return i
	}
	j := s.before(i, &h.record)
	if j < 0 {
		return i
	}
	above, layout := &s.held[j], s.sources[h.source].layout
	failure := above.severity >= int32(plog.SeverityNumberWarn) || layout.TellsOfFailure(above.body)
	if !failure || above.traced || above.part == format.Exception || !above.isFor(&h.record) || above.severity != 0 && h.severity > above.severity {
		return i
	}
	said := string(h.joined)
	if h.joined == nil {
		said = layout.Said(h.body)
	}
	if h.gone = s.join(above, &h.record, said); h.gone {
		return j
	}
	return i
}

// join adds what r said to h, unless that would make it too long.
func (s *stitcher) join(h *held, r *record, said string) bool {
	if max(len(h.body), len(h.joined))+1+len(said) > format.MaxBody {
		return false
	}
	s.bytes -= h.size()
	if h.joined == nil {
		if h.joined = []byte(h.body); strings.HasPrefix(h.body, "{") {
			h.joined = []byte(s.sources[h.source].layout.Said(h.body))
		}
	}
	h.joined = append(append(h.joined, '\n'), said...)
	s.bytes += h.size()
	// Below a frame of Python's stands its code, which an export may have trimmed.
	if first, _, _ := strings.Cut(said, " "); h.last == format.Frame && r.part == format.NoPart && !strings.HasSuffix(first, ":") && strings.ContainsAny(said, " (") {
		r.part = format.Indented
	}
	h.last, h.until = r.part, r.time
	h.traced, h.python = h.traced || r.part == format.Frame, h.python || r.part == format.Traceback
	if h.python {
		s.pythonUntil = r.time + traceGap
	}
	return true
}
