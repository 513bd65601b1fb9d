package recap

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

const (
	// maxOthers is the most topics that a row lists beside its first.
	maxOthers = 100
	// spareRows are kept beyond those to be shown, so that a row which rises late still has its earlier topics.
	spareRows = 200
)

// Recorder follows an engine through its hooks, from the first record of some logs to the last.
type Recorder struct {
	settings detector.Settings
	top      int

	recap    Recap
	open     map[string]*Topic
	rows     map[string]*Row // of the topics that have closed, by fingerprint
	parts    map[string]*Row // the topics that have merged into an open one, as Others by its id
	volume   tally
	learning time.Time // the end of the last quantum that was learned from
}

// NewRecorder returns a recorder that keeps the top rows.
func NewRecorder(settings detector.Settings, top int) *Recorder {
	return &Recorder{
		settings: settings, top: top, open: map[string]*Topic{}, rows: map[string]*Row{}, parts: map[string]*Row{},
		volume: tally{width: settings.Quantum, cells: map[int64]int64{}},
	}
}

// Count adds a record to the volume.
func (r *Recorder) Count(sinceEpoch time.Duration) {
	r.volume.add(sinceEpoch)
}

// Watch is the engine's hook for a closed quantum.
func (r *Recorder) Watch(key partition.Key, q detector.Quantum) {
	r.recap.mostUsers = max(r.recap.mostUsers, q.Users)
	if q.Learning {
		r.learning = q.End
	} else if r.recap.LearnedAt.IsZero() {
		r.recap.LearnedAt = r.learning
	}
	for i := range q.Open {
		r.topicOf(key, &q.Open[i]).Observe(&q.Open[i])
	}
}

// Report is the engine's hook for events. It comes after Watch has seen their quanta.
func (r *Recorder) Report(key partition.Key, events []topic.Event) {
	for i := range events {
		t := r.topicOf(key, &events[i])
		if t.Tell(&events[i]); !t.IsOpen() {
			delete(r.open, t.ID)
			r.file(t)
		}
	}
	if len(r.rows)-2*spareRows > r.top {
		for _, row := range r.ranked()[r.top+spareRows:] {
			delete(r.rows, row.Fingerprint)
		}
	}
}

func (r *Recorder) topicOf(key partition.Key, e *topic.Event) *Topic {
	t := r.open[e.ID]
	if t == nil {
		t = NewTopic(&r.settings, key, e)
		r.open[e.ID] = t
		r.recap.Opened++
	}
	return t
}

// file puts a topic, and those that merged into it, in its row. If it has merged itself, they all wait for its heir.
func (r *Recorder) file(t *Topic) {
	parts, heir := r.parts[t.ID], t.Last.MergedInto
	delete(r.parts, t.ID)
	row := r.rows[t.Fingerprint]
	switch {
	case r.open[heir] != nil:
		row = cmp.Or(r.parts[heir], &Row{})
		r.parts[heir] = row
		row.merged++
		row.list(t)
	case row == nil:
		row = &Row{Topic: t}
		r.rows[t.Fingerprint] = row
	default:
		if ByWeight(t, row.Topic) < 0 {
			t, row.Topic = row.Topic, t
		}
		row.list(t)
	}
	if parts != nil {
		row.Unlisted, row.merged = row.Unlisted+parts.Unlisted, row.merged+parts.merged
		for _, part := range parts.Others {
			row.list(part)
		}
	}
}

// list adds a topic to the others of most weight, without its chart, terms and examples.
func (r *Row) list(t *Topic) {
	t.Series, t.Examples, t.Terms, t.Edges = nil, nil, nil, nil
	t.Last = topic.Event{State: t.Last.State, Reason: t.Last.Reason, MergedInto: t.Last.MergedInto}
	place, _ := slices.BinarySearchFunc(r.Others, t, ByWeight)
	if r.Others = slices.Insert(r.Others, place, t); len(r.Others) > maxOthers {
		r.Others = slices.Delete(r.Others, maxOthers, len(r.Others))
		r.Unlisted++
	}
}

func (r *Recorder) ranked() []*Row {
	return slices.SortedFunc(maps.Values(r.rows), func(a, b *Row) int { return ByWeight(a.Topic, b.Topic) })
}

// Finish returns the recap of a run that has ended.
func (r *Recorder) Finish(run Run) *Recap {
	recap := &r.recap
	recap.Run, recap.Volume = run, r.volume.volume()
	for _, t := range r.open {
		if t.To.After(run.Read.To) { // the last quantum reaches past the last record
			t.To = run.Read.To
		}
		r.file(t)
	}
	recap.Rows = r.ranked()[:min(r.top, len(r.rows))]
	Arrange(recap.Rows, run.Zone)
	return recap
}
