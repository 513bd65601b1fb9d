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

// Recorder follows an engine through its hooks.
type Recorder struct {
	settings detector.Settings
	top      int

	recap  Recap
	open   map[string]*Topic
	ended  []*Topic
	volume tally
	ages   map[partition.Key]age // until learning ends
}

// age is the time that a partition's quanta have covered.
type age struct {
	length time.Duration
	at     time.Time
}

// NewRecorder returns a recorder that keeps the top topics by rank.
func NewRecorder(settings detector.Settings, top int) *Recorder {
	return &Recorder{
		settings: settings, top: top,
		open: map[string]*Topic{}, ages: map[partition.Key]age{},
		volume: tally{width: settings.Quantum, cells: map[int64]int64{}},
	}
}

// Count adds records to the volume.
func (r *Recorder) Count(sinceEpoch time.Duration, records int) {
	r.volume.add(sinceEpoch, records)
}

// Watch is the engine's hook for a closed quantum.
func (r *Recorder) Watch(key partition.Key, q detector.Quantum) {
	r.recap.mostUsers = max(r.recap.mostUsers, q.Users)
	r.followLearning(key, q.End)
	for i := range q.Open {
		r.topicOf(key, &q.Open[i]).observe(&q.Open[i])
	}
}

func (r *Recorder) followLearning(key partition.Key, end time.Time) {
	s := &r.settings
	if s.LearningPeriod == 0 || !r.recap.LearnedAt.IsZero() {
		return
	}
	before, length := r.ages[key], s.Quantum
	if before.length >= s.LearningPeriod {
		r.recap.LearnedAt = before.at
	}
	if s.QuantumRecords > 0 {
		length = min(max(0, end.Sub(cmp.Or(before.at, end))), time.Duration(s.Window)*s.Quantum)
	}
	r.ages[key] = age{before.length + length, end}
}

// Report is the engine's hook for events. It comes after Watch has seen their quanta.
func (r *Recorder) Report(key partition.Key, events []topic.Event) {
	for i := range events {
		if e := &events[i]; e.State == topic.Resolved || e.State == topic.Merged {
			t := r.topicOf(key, e)
			t.end(e)
			delete(r.open, e.ID)
			r.ended = append(r.ended, t)
		}
	}
	if len(r.ended)/2 > r.top {
		r.ended = r.best(r.ended)
	}
}

func (r *Recorder) topicOf(key partition.Key, e *topic.Event) *Topic {
	t := r.open[e.ID]
	if t == nil {
		t = &Topic{Event: *e, From: e.FirstSeen, OpenedAt: e.Time}
		for name, value := range key.Labels() {
			t.Partition = append(t.Partition, name+"="+value)
		}
		slices.Sort(t.Partition)
		r.open[e.ID] = t
		r.recap.Opened++
	}
	return t
}

func (r *Recorder) best(topics []*Topic) []*Topic {
	slices.SortFunc(topics, func(a, b *Topic) int {
		return cmp.Or(cmp.Compare(b.Rank, a.Rank), a.From.Compare(b.From), cmp.Compare(a.ID, b.ID))
	})
	return slices.Delete(topics, min(len(topics), r.top), len(topics))
}

// Finish returns the recap of a run that has ended.
func (r *Recorder) Finish(run Run) *Recap {
	recap := &r.recap
	recap.Run, recap.Volume = run, r.volume.volume()
	for _, t := range r.open {
		if t.To.After(run.Read.To) { // the last quantum reaches past the last record
			t.To = run.Read.To
		}
	}
	recap.Topics = r.best(slices.AppendSeq(r.ended, maps.Values(r.open)))
	byID := map[string]*Topic{}
	for _, t := range recap.Topics {
		byID[t.ID] = t
	}
	for i, t := range recap.Topics {
		t.Number, t.Successor = i+1, byID[t.last.MergedInto]
		t.From, t.To, t.OpenedAt = t.From.In(run.Zone), t.From.Add(max(0, t.To.Sub(t.From))).In(run.Zone), t.OpenedAt.In(run.Zone)
		slices.SortStableFunc(t.Series, func(a, b Sample) int { return a.Time.Compare(b.Time) }) // the clock may have been set back
	}
	return recap
}
