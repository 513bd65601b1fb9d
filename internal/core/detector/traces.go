package detector

import (
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

const (
	// generationTraces is the number of traces in each of two generations. When the young one is full, the old one goes.
	generationTraces = 32 << 10
	// routineShare is the usual share of the users from which a line cannot burst, so that its traces need no note.
	routineShare = 0.25
)

// loggedLines are the last lines that a trace logged and that could become a topic's.
type loggedLines [6]*message.Line

// traces remembers which traces logged which lines, whether or not those are a topic's yet.
type traces struct{ young, old map[uint64]loggedLines }

func (t *traces) size() int {
	if t == nil {
		return 0
	}
	return 128 * (len(t.young) + len(t.old))
}

func (t *traces) get(key uint64) loggedLines {
	if lines, ok := t.young[key]; ok {
		return lines
	}
	return t.old[key]
}

func traceKey(trace [16]byte) uint64 { return xxhash.Sum64(trace[:]) }

// FollowTraces makes the detector remember from now on which traces logged which lines, for TopicsOf.
func (d *Detector) FollowTraces() {
	if d.traces == nil {
		d.traces = new(traces)
	}
}

func (d *Detector) noteTrace(trace [16]byte, line *message.Line) {
	worth := d.worthNoting(line)
	if worth == 0 {
		return
	}
	t, key := d.traces, traceKey(trace)
	lines := t.get(key)
	if slices.ContainsFunc(lines[:], func(l *message.Line) bool { return l != nil && l.Key == line.Key }) {
		return
	}
	least, leastWorth := 0, d.worthNoting(lines[0])
	for i := 1; i < len(lines) && leastWorth > 0; i++ {
		if w := d.worthNoting(lines[i]); w < leastWorth {
			least, leastWorth = i, w
		}
	}
	if leastWorth > worth {
		return
	}
	lines[least] = line
	if t.young == nil || len(t.young) >= generationTraces {
		t.young, t.old = map[uint64]loggedLines{}, t.young
	}
	t.young[key] = lines
}

// worthNoting orders the lines of a trace that logs more than fit: a topic's, then trouble, and the rarer first.
// A routine line must reach eight times its usual share to burst, and trouble four times, so a common one is worth nothing.
func (d *Detector) worthNoting(line *message.Line) float64 {
	if line == nil || line.IsDebug() {
		return 0
	}
	if d.stats.OpenTopics > 0 && d.judge.TopicOf(line) != nil {
		return 4
	}
	switch share := d.judge.Usual(line); {
	case line.Band != message.Routine && share < routineShare:
		return 3 - share
	case share < routineShare/2:
		return 2 - share
	}
	return 0
}

// TopicsOf returns the open topics one of whose lines a trace logged.
func (d *Detector) TopicsOf(trace [16]byte) (topics []topic.Event) {
	if d.stats.OpenTopics == 0 || d.traces == nil {
		return nil
	}
	for _, line := range d.traces.get(traceKey(trace)) {
		if line == nil {
			continue
		}
		if e := d.judge.TopicOf(line); e != nil && !slices.ContainsFunc(topics, func(t topic.Event) bool { return t.ID == e.ID }) {
			topics = append(topics, *e)
		}
	}
	return topics
}
