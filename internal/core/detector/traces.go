package detector

import (
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/core/window"
)

const (
	// generationTraces is the number of traces in each of two generations. When the young one is full, the old one goes.
	generationTraces = 32 << 10
	// routineShare is the usual share of the users from which a line cannot burst, so that its traces need no note.
	routineShare = 0.25
)

// loggedKinds are the last kinds of line that a trace logged and that could become a topic's.
type loggedKinds [6]uint64

// traces remembers which traces logged which lines, whether or not those are a topic's yet.
type traces struct{ young, old map[uint64]loggedKinds }

func (t *traces) size() int {
	if t == nil {
		return 0
	}
	return 128 * (len(t.young) + len(t.old))
}

func (t *traces) get(key uint64) loggedKinds {
	if kinds, ok := t.young[key]; ok {
		return kinds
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

func (d *Detector) noteTrace(trace [16]byte, line *window.Line) {
	// A routine line must reach eight times its usual share to burst, and trouble four times.
	share := d.table.Share(line.Shape)
	if trace == [16]byte{} || line.Tag == 0 && (share >= routineShare || !line.Trouble && share >= routineShare/2) {
		return
	}
	t, key := d.traces, traceKey(trace)
	kinds := t.get(key)
	if slices.Contains(kinds[:], line.Kind) {
		return
	}
	least, worth := 0, d.worthNoting(kinds[0])
	for i := 1; i < len(kinds) && worth > 0; i++ {
		if w := d.worthNoting(kinds[i]); w < worth {
			least, worth = i, w
		}
	}
	if worth > d.worthNoting(line.Kind) {
		return
	}
	kinds[least] = line.Kind
	if t.young == nil || len(t.young) >= generationTraces {
		t.young, t.old = map[uint64]loggedKinds{}, t.young
	}
	t.young[key] = kinds
}

// worthNoting orders the lines of a trace that logs more than fit: a topic's, then trouble, and the rarer first.
func (d *Detector) worthNoting(kind uint64) float64 {
	line := d.window.Line(kind)
	switch {
	case line == nil:
		return 0
	case line.Tag != 0:
		return 4
	case line.Trouble:
		return 3 - d.table.Share(line.Shape)
	}
	return 2 - d.table.Share(line.Shape)
}

// TopicsOf returns the open topics one of whose lines a trace logged.
func (d *Detector) TopicsOf(trace [16]byte) (topics []topic.Event) {
	if open, _ := d.tracker.Counts(); open == 0 || d.traces == nil {
		return nil
	}
	for _, kind := range d.traces.get(traceKey(trace)) {
		line := d.window.Line(kind)
		if line == nil || kind == 0 {
			continue
		}
		if tag := d.tracker.Tag(line); tag != 0 {
			if e := d.tracker.Tagged(tag); e.ID != "" && !slices.ContainsFunc(topics, func(t topic.Event) bool { return t.ID == e.ID }) {
				topics = append(topics, *e)
			}
		}
	}
	return topics
}
