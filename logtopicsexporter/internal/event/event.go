// Package event reads topics' events back from log records. They may have come from anywhere, so all text is cleaned and cut.
package event

import (
	"iter"
	"strings"
	"time"
	"unicode"

	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// The most characters of a text, and the most items of a list.
const (
	maxID       = 64
	maxName     = 100
	maxTitle    = 160
	maxExample  = 1024
	maxNames    = 16
	maxExamples = 3
)

// Event is what a person is told of a topic's event. Its JSON form is part of the stored format.
type Event struct {
	Tenant      partition.Key `json:"-"`
	ID          string        `json:"id"`
	Fingerprint string        `json:"fingerprint"`
	State       topic.State   `json:"state"`
	Level       Level         `json:"level"`
	Title       string        `json:"title"`
	Services    []string      `json:"services"`
	ConfinedTo  []string      `json:"confined_to"`
	Examples    []string      `json:"examples"`
	Users       int64         `json:"users"`
	Expected    float64       `json:"expected"`
	CountedBy   string        `json:"counted_by"`
	Recurrences int64         `json:"recurrences"`
	FirstSeen   time.Time     `json:"first_seen"` // on the records' clock

	MergedInto string        `json:"merged_into"`
	Reason     topic.Reason  `json:"reason"`
	PeakUsers  int64         `json:"peak_users"`
	Duration   time.Duration `json:"duration"`
}

// IsLast reports whether no event of the topic follows.
func (e *Event) IsLast() bool {
	return e.State == topic.Resolved || e.State == topic.Merged
}

// All returns the events in logs that Select has made.
func All(logs plog.Logs) iter.Seq[*Event] {
	return func(yield func(*Event) bool) {
		for _, rl := range logs.ResourceLogs().All() {
			tenant := tenantOf(rl.Resource())
			for _, sl := range rl.ScopeLogs().All() {
				for _, lr := range sl.LogRecords().All() {
					if !yield(read(tenant, lr)) {
						return
					}
				}
			}
		}
	}
}

func read(tenant partition.Key, lr plog.LogRecord) *Event {
	a := attributes{lr.Attributes()}
	e := &Event{
		Tenant:      tenant,
		ID:          a.text(emit.IDKey, maxID),
		Fingerprint: a.text("logtopics.fingerprint", maxID),
		State:       topic.State(a.text("logtopics.state", maxID)),
		Level:       levelOf(lr.SeverityNumber()),
		Title:       a.text("logtopics.title", maxTitle),
		Services:    a.list("logtopics.services", maxNames, maxName),
		ConfinedTo:  a.list("logtopics.confined_to", maxNames, maxName),
		Examples:    a.list("logtopics.examples", maxExamples, maxExample),
		Users:       int64(a.number("logtopics.users")),
		Expected:    a.number("logtopics.expected_users"),
		CountedBy:   a.text("logtopics.counted_by", maxName),
		Recurrences: int64(a.number("logtopics.recurrences")),
		MergedInto:  a.text("logtopics.merged_into", maxID),
		Reason:      topic.Reason(a.text("logtopics.reason", maxID)),
		PeakUsers:   int64(a.number("logtopics.peak_users")),
		Duration:    time.Duration(min(a.number("logtopics.duration_s"), 1e9)) * time.Second,
	}
	if e.Title == "" { // as from a detector of the first release
		e.Title = clean(lr.Body().AsString(), maxTitle)
	}
	if at, err := time.Parse(time.RFC3339Nano, a.text("logtopics.first_seen", maxID)); err == nil {
		e.FirstSeen = at
	}
	return e
}

type attributes struct{ pcommon.Map }

func (a attributes) text(key string, length int) string {
	if value, ok := a.Get(key); ok {
		return clean(value.AsString(), length)
	}
	return ""
}

func (a attributes) list(key string, items, length int) (list []string) {
	if value, ok := a.Get(key); ok && value.Type() == pcommon.ValueTypeSlice {
		for i := range min(items, value.Slice().Len()) {
			list = append(list, clean(value.Slice().At(i).AsString(), length))
		}
	}
	return list
}

// number returns 0 for all that is no count, such as NaN.
func (a attributes) number(key string) float64 {
	if value, ok := a.Get(key); ok {
		if x := float64(value.Int()) + value.Double(); x > 0 && x < 1e15 { // the one of the wrong type is 0
			return x
		}
	}
	return 0
}

// clean returns text as one line of valid UTF-8 with at most length characters.
func clean(text string, length int) string {
	var line []rune
	for _, r := range text {
		if len(line) == length {
			line[length-1] = '…'
			break
		}
		line = append(line, Printable(r))
	}
	return strings.TrimSpace(string(line))
}

// Printable returns a space for a character that would break a line or turn it around.
func Printable(r rune) rune {
	if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
		return ' '
	}
	return r
}
