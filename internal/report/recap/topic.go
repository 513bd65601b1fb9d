package recap

import (
	"fmt"
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// Topic is the whole life of a topic.
type Topic struct {
	// Event describes it when it had most users, but with the highest rank and severity that it reached.
	topic.Event
	// Last is the latest event that was reported about it.
	Last topic.Event
	// Current is the number of its users in the latest window.
	Current int
	// Settings are those of its detector.
	Settings *detector.Settings
	// Number is the place of its row, from 1.
	Number int
	// Partition holds key=value for each attribute of partition_by.
	Partition []string
	// From and To span its records; it was reported at OpenedAt.
	From, To, OpenedAt time.Time
	// Series has its users over time, thinned to maxSamples.
	Series []Sample
	// Successor is the topic that it merged into, if that is among those kept.
	Successor *Topic

	thinner thinner
}

// NewTopic returns the topic that an event is the first news of.
func NewTopic(settings *detector.Settings, key partition.Key, e *topic.Event) *Topic {
	return &Topic{Event: *e, Last: *e, Current: e.Users, Settings: settings, Partition: Labels(key), From: e.FirstSeen, To: e.Time, OpenedAt: e.Time}
}

// Labels returns key=value for each attribute of a partition, in order.
func Labels(key partition.Key) (labels []string) {
	for name, value := range key.Labels() {
		labels = append(labels, name+"="+value)
	}
	slices.Sort(labels)
	return labels
}

// Observe takes the topic as it stands after a quantum. A quantum may be judged more than once.
func (t *Topic) Observe(e *topic.Event) {
	rank, severity := max(t.Rank, e.Rank), max(t.Severity, e.Severity)
	if e.Users > t.Users {
		t.Event = *e
	} else if len(t.Examples) == 0 && len(e.Examples) > 0 { // it was restored, which brings no examples
		t.Examples, t.Terms, t.Edges = e.Examples, e.Terms, e.Edges
	}
	t.Rank, t.Severity, t.Current, t.From, t.To = rank, severity, e.Users, e.FirstSeen, e.Time
	t.Series = t.thinner.add(t.Series, Sample{e.Time, e.Users, e.ExpectedUsers})
}

// Tell takes an event that was reported.
func (t *Topic) Tell(e *topic.Event) {
	t.Last = *e
	switch e.State {
	case topic.Merged:
		t.To = e.Time
	case topic.Resolved:
		t.To = t.From.Add(e.Duration)
	}
}

// IsOpen reports whether the topic's last event is yet to come.
func (t *Topic) IsOpen() bool { return t.Last.State != topic.Resolved && t.Last.State != topic.Merged }

// HasEnded reports whether the topic's records stopped while others went on.
func (t *Topic) HasEnded() bool { return t.Last.Reason == topic.Ended }

// LostSight reports whether the topic was closed because all records stopped.
func (t *Topic) LostSight() bool { return t.Last.Reason == topic.NoData }

// Level returns the name of the severity.
func (t *Topic) Level() string { return emit.SeverityText(t.Severity) }

// Unit returns the noun for what was counted as a user.
func (t *Topic) Unit() string { return words.Unit(t.CountedBy) }

// When returns the topic's span and its length.
func (t *Topic) When() string {
	return fmt.Sprintf("%s (%s)", words.Span(t.From, t.To), words.Between(t.From, t.To))
}

// History says how often the topic's trouble had burst before it, if ever.
func (t *Topic) History() string {
	if t.Recurrences == 0 {
		return ""
	}
	return "had burst " + words.Times(t.Recurrences) + " before"
}

// Fate says what became of the topic.
func (t *Topic) Fate() string {
	switch {
	case t.IsOpen():
		return "still open"
	case t.Last.State == topic.Merged:
		return "merged into " + t.Last.MergedInto
	case t.Last.Reason == topic.BecameNormal:
		return "became normal"
	case t.LostSight():
		return "no data: the logs stopped, and it may not have ended"
	}
	return "ended"
}

// Window returns the time over which the topic's users are counted.
func (t *Topic) Window() string {
	if s := t.Settings; s.QuantumRecords > 0 {
		return words.Count(s.Window*s.QuantumRecords, "record")
	}
	return words.Duration(time.Duration(t.Settings.Window) * t.Settings.Quantum)
}
