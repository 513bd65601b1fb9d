package recap

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

var start = time.Date(2026, 3, 2, 14, 0, 0, 0, time.UTC)

// end returns the end of a quantum, counted from 1.
func end(quantum int) time.Time { return start.Add(time.Duration(quantum) * 10 * time.Second) }

func watch(r *Recorder, quantum, records int, open ...topic.Event) {
	for i := range open {
		open[i].Time = end(quantum)
	}
	r.Count(time.Duration(end(quantum).UnixNano())-time.Second, records)
	r.Watch("", detector.Quantum{End: end(quantum), Open: open})
}

func finish(r *Recorder, quanta int) *Recap {
	return r.Finish(Run{Read: Read{From: start, To: end(quanta).Add(-time.Second)}, Zone: time.UTC})
}

func TestTopicIsDescribedAtItsPeak(t *testing.T) {
	r := NewRecorder(detector.Logs(), 10)
	for i, e := range []topic.Event{
		{Body: "early", Users: 5, Rank: 90, Severity: 13}, {Body: "peak", Users: 50, Rank: 30, Severity: 13}, {Body: "late", Users: 9, Rank: 5, Severity: 17},
	} {
		e.ID, e.FirstSeen = "a", start
		watch(r, i+1, 1, e)
	}
	r.Report("", []topic.Event{{ID: "a", Time: end(20), State: topic.Resolved, Reason: topic.Ended, Duration: 25 * time.Second}})

	got := finish(r, 30).Topics[0]
	assert.Equal(t, "peak 50 90 ERROR ended", fmt.Sprint(got.Body, " ", got.Users, got.Rank, " ", got.Level(), " ", got.Fate()))
	assert.Equal(t, "2026-03-02 14:00:00 to 14:00:25 (25s)", got.When())
	assert.Equal(t, end(1), got.OpenedAt)
	assert.Equal(t, []Sample{{end(1), 5, 0}, {end(2), 50, 0}, {end(3), 9, 0}}, got.Series)
}

func TestOnlyTheTopRanksAreKept(t *testing.T) {
	r := NewRecorder(detector.Logs(), 3)
	for i := range 1000 {
		e := topic.Event{ID: fmt.Sprint(i), Rank: float64(i * 7 % 1000), FirstSeen: end(i)}
		watch(r, i+1, 1, e)
		e.State, e.MergedInto = topic.Merged, "survivor"
		r.Report("", []topic.Event{e})
		require.LessOrEqual(t, len(r.ended)+len(r.open), 7)
	}
	watch(r, 1001, 1, topic.Event{ID: "survivor", Rank: 998.5, FirstSeen: start})

	recap := finish(r, 1001)
	var got []string
	for _, kept := range recap.Topics {
		got = append(got, fmt.Sprint(kept.Number, kept.Rank, " ", kept.Fate()))
	}
	assert.Equal(t, []string{"1 999 merged into topic 2", "2 998.5 still open where the logs end", "3 998 merged into topic 2"}, got)
	assert.Equal(t, recap.Read.To, recap.Topics[1].To)
	assert.Contains(t, recap.Omission(), "998 topics")
}

func TestAMonthIsThinned(t *testing.T) {
	const quanta, peak = 30 * 8640, 123_457
	r := NewRecorder(detector.Logs(), 1)
	for quantum := 1; quantum <= quanta; quantum++ {
		e := topic.Event{ID: "a", Users: 10, FirstSeen: start}
		if quantum == peak {
			e.Users = 500
		}
		watch(r, quantum, 7, e)
	}
	recap := finish(r, quanta)
	series, volume := recap.Topics[0].Series, recap.Volume
	assert.LessOrEqual(t, len(series), maxSamples)
	assert.Contains(t, series, Sample{Time: end(peak), Users: 500})
	assert.Equal(t, end(quanta), series[len(series)-1].Time)

	assert.LessOrEqual(t, len(volume.Records), maxBins)
	assert.Len(t, slices.Compact(slices.Clone(volume.Records[1:len(volume.Records)-1])), 1, "steady logs give a level line")
	var sum int64
	for _, records := range volume.Records {
		sum += records
	}
	assert.EqualValues(t, 7*quanta, sum)
	assert.Equal(t, start.Add(10*time.Minute), recap.LearnedAt)
}

func TestVolumeLeavesOutStraysButNotDays(t *testing.T) {
	const week = 7 * 8640
	for records, wantFrom := range map[int]time.Time{1: start, 5000: end(-week - 1)} {
		r := NewRecorder(detector.Logs(), 1)
		watch(r, -week, records)
		for quantum := 1; quantum <= 100; quantum++ {
			watch(r, quantum, 50)
		}
		watch(r, 100*week, 1)
		volume := finish(r, 100).Volume
		assert.Equal(t, [2]time.Time{wantFrom, end(100)}, [2]time.Time{volume.From.UTC(), volume.To.UTC()})
	}
}

func TestTitle(t *testing.T) {
	for _, e := range []topic.Event{
		{Body: "web, a: b: disk full, 12 users (0 expected) since 14:00:00, only on zone=x: y", Services: []string{"web", "a: b"}, Users: 12},
		{Body: "disk full, 5 requests since 14:00:00", CountedBy: "trace_id", Users: 5},
	} {
		assert.Equal(t, "disk full", (&Topic{Event: e}).Title())
	}
}
