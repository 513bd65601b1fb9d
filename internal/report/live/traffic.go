package live

import (
	"cmp"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// Span is how far back the traffic is shown.
type Span int

// The spans.
const (
	Hour Span = iota
	Day
	spans
)

// steps is the most that a span is cut into.
const steps = 360

func (s Span) length() time.Duration { return [spans]time.Duration{time.Hour, 24 * time.Hour}[s] }

// step returns a whole number of quanta, so that steady logs give a level line.
func (s Span) step(quantum time.Duration) time.Duration {
	return (s.length()/steps + quantum - 1) / quantum * quantum
}

// Traffic is what was judged in each Step from From on, in all sources together. The last step is cut short by To.
type Traffic struct {
	Span     Span
	From, To time.Time
	Step     time.Duration
	// Records are per second, and Users per Quantum.
	Records, Users []float64
	Quantum        time.Duration
	// LearnedAt is the end of the last step in which nothing was ready, or zero.
	LearnedAt time.Time
}

// tally remembers the users of each partition's last quantum, as one that is judged again tells them all again.
// Partitions that share a slot at worst have some users counted twice.
type tally [256]struct {
	quantum uint64 // a hash of its partition and end
	users   int
}

// more returns the users of a quantum that are not yet counted.
func (t *tally) more(key partition.Key, q *detector.Quantum) int {
	hash := xxhash.Sum64String(string(key))
	slot := &t[hash%uint64(len(t))]
	if quantum := hash ^ uint64(q.End.UnixNano()); slot.quantum != quantum {
		slot.quantum, slot.users = quantum, 0
	}
	more := max(q.Users-slot.users, 0)
	slot.users += more
	return more
}

// ring has the sums of the latest steps.
type ring struct {
	step        time.Duration
	cells       [steps]cell
	first, last time.Time // the ends of the earliest and the latest quantum
}

type cell struct {
	number         int64 // the time since the epoch, in steps
	records, users float32
	ready          bool
}

func (r *ring) numberOf(t time.Time) int64 { return max(t.UnixNano(), 0) / int64(r.step) }

func (r *ring) add(q *detector.Quantum, now time.Time) {
	number := r.numberOf(q.End.Add(-1))
	c := &r.cells[number%steps]
	if c.number != number {
		// A partition that replays old logs must not wipe out the present, nor one whose clock is ahead block it.
		if c.number > number && c.number <= r.numberOf(now)+1 {
			return
		}
		*c = cell{number: number}
	}
	c.records, c.users, c.ready = c.records+float32(q.Records), c.users+float32(q.Users), c.ready || !q.Learning
	r.first, r.last = earlier(cmp.Or(r.first, q.End), q.End), later(r.last, q.End)
}

// trafficOf adds up the journals' rings, in the longest of their steps and quanta.
func trafficOf(journals []*journal, span Span, now time.Time) Traffic {
	t := Traffic{Span: span, From: now}
	rings := make([]ring, len(journals))
	for i, j := range journals {
		j.mu.Lock()
		rings[i] = j.traffic[span]
		silence := j.wall.now().Sub(j.heard)
		j.mu.Unlock()
		r, quantum := &rings[i], j.source.Settings.Quantum
		if r.first.IsZero() {
			continue
		}
		t.Step, t.Quantum = max(t.Step, r.step), max(t.Quantum, quantum)
		t.From = earlier(t.From, r.first.Add(-quantum))
		// The records' clock stands still in a silence. In a short one, the quanta yet to be judged would look like a drop to nothing.
		if silence <= silentAfter(quantum) {
			silence = 0
		}
		t.To = later(t.To, earlier(r.last, now.Add(quantum)).Add(silence))
	}
	if !t.To.After(t.From) || t.Step == 0 {
		return Traffic{Span: span}
	}
	began := t.From
	t.From = later(began, t.To.Add(t.Step-max(span.length(), 2*t.Step)))
	t.From = time.Unix(0, t.From.UnixNano()/int64(t.Step)*int64(t.Step)).UTC()
	t.sum(rings, began)
	return t
}

// sum fills the steps. Nothing was counted before began.
func (t *Traffic) sum(rings []ring, began time.Time) {
	count := int((t.To.Sub(t.From)-1)/t.Step) + 1
	t.Records, t.Users = make([]float64, count), make([]float64, count)
	ready, learned := count, 0
	for i := range rings {
		for _, c := range &rings[i].cells {
			at := time.Unix(0, c.number*int64(rings[i].step))
			if c.records == 0 || at.Before(t.From) || !at.Before(t.To) {
				continue
			}
			step := int(at.Sub(t.From) / t.Step)
			start := t.From.Add(time.Duration(step) * t.Step)
			covered := max(earlier(start.Add(t.Step), t.To).Sub(later(start, began)), t.Quantum).Seconds()
			t.Records[step] += float64(c.records) / covered
			t.Users[step] += float64(c.users) * t.Quantum.Seconds() / covered
			if c.ready {
				ready = min(ready, step)
			} else {
				learned = max(learned, step+1)
			}
		}
	}
	if steps := min(ready, learned); steps > 0 {
		t.LearnedAt = t.From.Add(time.Duration(steps) * t.Step)
	}
}

func earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
