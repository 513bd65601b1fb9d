package gauge

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// prometheus keeps the series of the samples that it is sent, as the real one does.
type prometheus struct {
	series map[string]int64
	times  map[string]int64
	peak   int64
}

func newPrometheus(t *testing.T) (*prometheus, *Tracker) {
	t.Helper()
	p := &prometheus{series: map[string]int64{}, times: map[string]int64{}}
	return p, NewTracker(func(key partition.Key, sample Sample, _ bool) {
		for _, m := range Metrics(key, []Sample{sample}).ResourceMetrics().At(0).ScopeMetrics().At(0).Metrics().All() {
			for _, dp := range m.Gauge().DataPoints().All() {
				name := m.Name()
				for _, label := range dp.Attributes().All() {
					name += " " + label.Str()
				}
				at := dp.Timestamp().AsTime().UnixMilli()
				require.Greater(t, at, p.times[name], "time of %s", name)
				p.times[name], p.series[name], p.peak = at, dp.IntValue(), max(p.peak, dp.IntValue())
				if dp.Flags().NoRecordedValue() {
					delete(p.series, name)
				}
			}
		}
	})
}

func event(id string, state topic.State, users int) topic.Event {
	return topic.Event{ID: id, Fingerprint: "f" + id, State: state, Users: users, Severity: 17, Services: []string{"payment", "web"}}
}

func tenant(name string) partition.Key {
	resource := pcommon.NewResource()
	resource.Attributes().PutStr("tenant", name)
	return partition.Key(partition.NewScheme([]string{"tenant"}, nil).AppendResource(nil, resource))
}

func TestASeriesFollowsItsTopicAndThenEnds(t *testing.T) {
	const users = "logtopics.topic.users error f1 payment"
	p, tracker := newPrometheus(t)
	tracker.Apply("", []topic.Event{event("1", topic.Opened, 5)})
	assert.Equal(t, int64(5), p.series[users])
	assert.Equal(t, int64(1), p.series["logtopics.topics.open error"])

	tracker.Refresh("", []topic.Event{event("1", topic.Updated, 80)})
	tracker.Sweep()
	assert.Equal(t, int64(80), p.series[users])

	tracker.Apply("", []topic.Event{event("1", topic.Resolved, 80)})
	tracker.Sweep()
	require.Contains(t, p.series, users)
	assert.Zero(t, p.series[users])

	tracker.Sweep()
	assert.Equal(t, map[string]int64{"logtopics.topics.open info": 0, "logtopics.topics.open warn": 0, "logtopics.topics.open error": 0}, p.series)
}

func TestNothingIsLeftOfAPartition(t *testing.T) {
	for name, end := range map[string][]topic.Event{
		"resolved": {event("1", topic.Resolved, 9)},
		"merged":   {event("1", topic.Merged, 9)},
		"freed":    nil,
	} {
		t.Run(name, func(t *testing.T) {
			p, tracker := newPrometheus(t)
			tracker.Apply(tenant("acme"), append([]topic.Event{event("1", topic.Opened, 9)}, end...))
			assert.Contains(t, p.series, "logtopics.topic.users error f1 payment acme")
			assert.Equal(t, int64(9), p.peak, "a topic shows even if it ends at once")
			for range 3 {
				tracker.Sweep()
			}
			assert.Empty(t, p.series)
			assert.Empty(t, tracker.boards)
		})
	}
}

func TestNewLabelsZeroTheOldSeries(t *testing.T) {
	p, tracker := newPrometheus(t)
	opened := event("1", topic.Opened, 5)
	opened.Severity = 13
	tracker.Apply("", []topic.Event{opened, event("1", topic.Updated, 7)})
	assert.Subset(t, p.series, map[string]int64{
		"logtopics.topic.users warn f1 payment": 0, "logtopics.topic.users error f1 payment": 7,
		"logtopics.topics.open warn": 0, "logtopics.topics.open error": 1,
	})
}

func TestANewTitleEndsOnlyItsOwnSeries(t *testing.T) {
	const users, info = "logtopics.topic.users error f1 payment", "logtopics.topic.info error f1 payment "
	titled := func(id, title string, users int) topic.Event {
		e := event(id, topic.Updated, users)
		e.Fingerprint, e.Title = "f1", title
		return e
	}
	p, tracker := newPrometheus(t)
	tracker.Apply(tenant("acme"), []topic.Event{titled("1", "slow", 5), titled("1", "down", 7), titled("2", "smaller", 6)})
	assert.Subset(t, p.series, map[string]int64{users + " acme": 7, info + "slow acme": 0, info + "down acme": 1})
	assert.NotContains(t, p.series, info+"smaller acme")
	for range 3 {
		tracker.Sweep()
	}
	assert.Empty(t, p.series)
}

func TestOnlyTheLargestTopicsHaveASeries(t *testing.T) {
	p, tracker := newPrometheus(t)
	var open []topic.Event
	for n := range 3 * maxSeries {
		open = append(open, event(fmt.Sprint(n), topic.Opened, n+1))
	}
	tracker.Refresh("", open)
	assert.Len(t, p.series, maxSeries+len(severities))
	assert.Equal(t, int64(3*maxSeries), p.series["logtopics.topics.open error"])
	for name, users := range p.series {
		if strings.HasPrefix(name, "logtopics.topic.users") {
			assert.Greater(t, users, int64(2*maxSeries))
		}
	}
}
