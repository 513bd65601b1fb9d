package recap

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// Topic is the whole life of a topic.
type Topic struct {
	// Event describes it when it had most users, but with the highest rank and severity that it reached.
	topic.Event
	// Number is its place by rank, from 1.
	Number int
	// Partition holds key=value for each attribute of partition_by.
	Partition []string
	// From and To span its records; it was reported at OpenedAt.
	From, To, OpenedAt time.Time
	// Series has its users over time, thinned to maxSamples.
	Series []Sample
	// Successor is the topic that it merged into, if that is among those kept.
	Successor *Topic

	last    topic.Event
	thinner thinner
}

func (t *Topic) observe(e *topic.Event) {
	rank, severity := max(t.Rank, e.Rank), max(t.Severity, e.Severity)
	if e.Users > t.Users {
		t.Event = *e
	}
	t.Rank, t.Severity, t.From, t.To = rank, severity, e.FirstSeen, e.Time
	t.Series = t.thinner.add(t.Series, Sample{e.Time, e.Users, e.ExpectedUsers})
}

func (t *Topic) end(e *topic.Event) {
	t.last, t.To = *e, e.Time
	if e.State == topic.Resolved {
		t.To = t.From.Add(e.Duration)
	}
}

// Title returns the words of the event's body that say what happened: those between the services and the count.
func (t *Topic) Title() string {
	title := t.Body
	if count := strings.LastIndex(title, ", "+strconv.Itoa(t.Users)+" "+t.Unit()); count >= 0 {
		title = title[:count]
	}
	if place := strings.LastIndex(title, ": "); place >= 0 && len(t.Services) > 0 {
		title = title[place+len(": "):]
	}
	return title
}

// Level returns the name of the severity.
func (t *Topic) Level() string { return emit.SeverityText(t.Severity) }

// Unit returns the noun for what was counted as a user.
func (t *Topic) Unit() string {
	switch t.CountedBy {
	case message.ByTrace:
		return "request"
	case message.ByRecord:
		return "record"
	}
	return "user"
}

// When returns the topic's span and its length.
func (t *Topic) When() string {
	return fmt.Sprintf("%s (%s)", words.Span(t.From, t.To), words.Between(t.From, t.To))
}

// HasEnded reports whether the topic's records stopped.
func (t *Topic) HasEnded() bool { return t.last.Reason == topic.Ended }

// Fate says what became of the topic.
func (t *Topic) Fate() string {
	switch {
	case t.Successor != nil:
		return "merged into topic " + strconv.Itoa(t.Successor.Number)
	case t.last.State == topic.Merged:
		return "merged into another topic"
	case t.last.Reason == topic.BecameNormal:
		return "became normal"
	case t.HasEnded():
		return "ended"
	}
	return "still open where the logs end"
}
