// Package gauge turns topics into the connector's metrics, and sees to it that no series outlives its topic.
package gauge

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"time"

	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// maxSeries is the most series of logtopics.topic.users that a partition has above zero.
const maxSeries = 100

var severities = [...]string{"info", "warn", "error"}

// series is a metric with its labels. Those of logtopics.topics.open have no fingerprint,
// and only those of logtopics.topic.info have a title, so that a new title ends no other series.
type series struct {
	fingerprint, severity, service, title string
}

func (s series) compare(other series) int {
	return cmp.Or(cmp.Compare(s.fingerprint, other.fingerprint), cmp.Compare(s.severity, other.severity),
		cmp.Compare(s.service, other.service), cmp.Compare(s.title, other.title))
}

type point struct {
	series
	value int
	ended bool
}

// Sample is the state of a partition's series at one moment.
type Sample struct {
	time   time.Time
	points []point
}

// Size estimates the sample's bytes.
func (s *Sample) Size() int {
	size := 96
	for i := range s.points {
		size += 144 + len(s.points[i].title)
	}
	return size
}

// Tracker follows the open topics of all partitions. It is safe for concurrent use.
type Tracker struct {
	send func(key partition.Key, sample Sample, repeated bool)

	mu     sync.Mutex
	boards map[partition.Key]*board
}

// board is a partition that has series.
type board struct {
	topics map[string]point // by id
	shown  map[series]int   // the last value of each series that has not ended
	last   time.Time
	fresh  bool // sampled since the last Sweep
}

// NewTracker returns a Tracker that passes its samples, in order, to send, which must not call it.
// A sample is repeated if it sets no series to zero and ends none, so that leaving it out does no harm.
func NewTracker(send func(key partition.Key, sample Sample, repeated bool)) *Tracker {
	return &Tracker{send: send, boards: map[partition.Key]*board{}}
}

// Apply takes a sample after each event, so that a topic shows however briefly it was open.
func (t *Tracker) Apply(key partition.Key, events []topic.Event) {
	t.mu.Lock()
	defer t.mu.Unlock()
	b := t.boardOf(key)
	for i := range events {
		if e := &events[i]; e.State == topic.Resolved || e.State == topic.Merged {
			delete(b.topics, e.ID)
		} else {
			b.topics[e.ID] = pointOf(e)
		}
		sample, _ := b.sample(false)
		t.send(key, sample, false)
	}
}

// Refresh takes a sample of a partition's open topics, and ends the series that were at zero.
func (t *Tracker) Refresh(key partition.Key, open []topic.Event) {
	t.mu.Lock()
	defer t.mu.Unlock()
	b := t.boardOf(key)
	clear(b.topics)
	for i := range open {
		b.topics[open[i].ID] = pointOf(&open[i])
	}
	sample, repeated := b.sample(true)
	t.send(key, sample, repeated)
}

// Sweep follows a round of Refresh. The partitions that were left out have no open topic:
// their series go to zero, and end at the next Sweep. Those of logtopics.topics.open stay if the key is empty.
func (t *Tracker) Sweep() {
	t.mu.Lock()
	defer t.mu.Unlock()
	for key, b := range t.boards {
		if b.fresh {
			b.fresh = false
			continue
		}
		clear(b.topics)
		sample, repeated := b.sample(true)
		b.fresh = false
		if key != "" && len(b.shown) == len(severities) {
			for i := range sample.points {
				sample.points[i].ended = true
			}
			repeated = false
			delete(t.boards, key)
		}
		t.send(key, sample, repeated)
	}
}

func (t *Tracker) boardOf(key partition.Key) *board {
	b := t.boards[key]
	if b == nil {
		b = &board{topics: map[string]point{}, shown: map[series]int{}}
		t.boards[key] = b
	}
	return b
}

func pointOf(e *topic.Event) point {
	p := point{series: series{fingerprint: e.Fingerprint, severity: "info", title: e.Title}, value: e.Users}
	if e.Severity >= int32(plog.SeverityNumberError) {
		p.severity = "error"
	} else if e.Severity >= int32(plog.SeverityNumberWarn) {
		p.severity = "warn"
	}
	if len(e.Services) > 0 {
		p.service = e.Services[0]
	}
	return p
}

// sample returns the series of the open topics, and a zero for each that has lost its topic.
// With endZeros, the series that got their zero earlier are ended.
func (b *board) sample(endZeros bool) (sample Sample, repeated bool) {
	// Prometheus keeps milliseconds, and refuses two values of a series for one of them.
	now := time.Now().Truncate(time.Millisecond)
	if !now.After(b.last) {
		now = b.last.Add(time.Millisecond)
	}
	b.last, b.fresh = now, true

	values := b.values()
	sample, repeated = Sample{time: now}, true
	for s, value := range b.shown {
		switch _, current := values[s]; {
		case current:
		case value > 0:
			values[s], repeated = 0, false
		case endZeros:
			sample.points, repeated = append(sample.points, point{series: s, ended: true}), false
			delete(b.shown, s)
		}
	}
	for s, value := range values {
		sample.points = append(sample.points, point{series: s, value: value})
		b.shown[s] = value
	}
	slices.SortFunc(sample.points, func(x, y point) int { return x.compare(y.series) })
	return sample, repeated
}

// values returns the number of open topics of each severity, and the users and titles of the largest topics.
func (b *board) values() map[series]int {
	values := map[series]int{}
	for _, severity := range severities {
		values[series{severity: severity}] = 0
	}
	largest := func(x, y point) int { return cmp.Or(cmp.Compare(y.value, x.value), x.compare(y.series)) }
	for i, p := range slices.SortedFunc(maps.Values(b.topics), largest) {
		values[series{severity: p.severity}]++
		users := p.series
		users.title = ""
		if _, taken := values[users]; taken || i >= maxSeries {
			continue
		}
		values[users] = p.value
		if p.title != "" {
			values[p.series] = 1
		}
	}
	return values
}
