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
	for range records {
		r.Count(time.Duration(end(quantum).UnixNano()) - time.Second)
	}
	r.Watch("", detector.Quantum{End: end(quantum), Learning: quantum <= 60, Open: open})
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

	got := finish(r, 30).Rows[0]
	assert.Equal(t, "peak 50 90 ERROR ended", fmt.Sprint(got.Body, " ", got.Users, got.Rank, " ", got.Level(), " ", got.Fate()))
	assert.Equal(t, "2026-03-02 14:00:00 to 14:00:25 (25s)", got.When())
	assert.Equal(t, end(1), got.OpenedAt)
	assert.Equal(t, []Sample{{end(1), 5, 0}, {end(2), 50, 0}, {end(3), 9, 0}}, got.Series)
}

func TestOnlyTheTopRanksAreKept(t *testing.T) {
	r := NewRecorder(detector.Logs(), 3)
	for i := range 1000 {
		e := topic.Event{ID: fmt.Sprint(i), Fingerprint: fmt.Sprint(i), Rank: float64(i * 7 % 1000), FirstSeen: end(i)}
		watch(r, i+1, 1, e)
		e.State = topic.Resolved
		r.Report("", []topic.Event{e})
		require.LessOrEqual(t, len(r.rows)+len(r.open), 3+2*spareRows)
	}
	watch(r, 1001, 1, topic.Event{ID: "survivor", Rank: 998.5, FirstSeen: start})

	recap := finish(r, 1001)
	var got []string
	for _, kept := range recap.Rows {
		got = append(got, fmt.Sprint(kept.Number, kept.Rank, " ", kept.Fate()))
	}
	assert.Equal(t, []string{"1 999 ended", "2 998.5 still open", "3 998 ended"}, got)
	assert.Equal(t, recap.Read.To, recap.Rows[1].To)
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
	series, volume := recap.Rows[0].Series, recap.Volume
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

// burst records a topic that is open for one quantum.
func burst(r *Recorder, quantum int, e topic.Event) {
	e.ID, e.FirstSeen, e.Examples = fmt.Sprint(quantum), end(quantum-1), []string{"example"}
	watch(r, quantum, 1, e)
	e.State, e.Reason, e.Duration = topic.Resolved, topic.Ended, 5*time.Second
	r.Report("", []topic.Event{e})
}

func TestTopicsWithOneFingerprintShareARow(t *testing.T) {
	r := NewRecorder(detector.Logs(), 2)
	for quantum := 1; quantum <= 300; quantum++ {
		burst(r, quantum, topic.Event{Fingerprint: "crawler", Severity: 9, Rank: float64(1000 + quantum*7%300)})
	}
	for quantum, rank := range []float64{5, 20, 10} {
		burst(r, 301+quantum, topic.Event{Fingerprint: "outage", Severity: 17, Rank: rank})
	}
	recap := finish(r, 310)
	require.Len(t, recap.Rows, 2)
	assert.Empty(t, recap.Omission())

	outage, crawler := recap.Rows[0], recap.Rows[1]
	assert.Equal(t, []string{"302", "303", "301"}, []string{outage.ID, outage.Others[0].ID, outage.Others[1].ID})
	assert.Equal(t, "2 other topics with this fingerprint, 2026-03-02 14:50:00 to 14:50:25", outage.Besides())
	assert.NotEmpty(t, outage.Examples)

	assert.Equal(t, 300, crawler.Times())
	assert.Len(t, crawler.Others, maxOthers)
	for _, other := range crawler.Others {
		assert.Greater(t, other.Rank, crawler.Rank-maxOthers-1)
		assert.Empty(t, other.Examples)
	}
}

func TestMergedTopicsJoinTheRowOfTheirHeir(t *testing.T) {
	events := []topic.Event{
		{ID: "a", Fingerprint: "x", Rank: 9, FirstSeen: start, State: topic.Merged, MergedInto: "b"},
		{ID: "b", Fingerprint: "y", Rank: 5, FirstSeen: start, State: topic.Merged, MergedInto: "c"},
		{ID: "c", Fingerprint: "z", Rank: 1, FirstSeen: start, State: topic.Updated},
	}
	r := NewRecorder(detector.Logs(), 5)
	watch(r, 1, 1, events...)
	r.Report("", events)
	var topics []*Topic
	for i := range events {
		topics = append(topics, NewTopic(nil, "", &events[i]))
	}
	recap := finish(r, 2)
	assert.Empty(t, recap.Omission())
	for _, rows := range [][]*Row{recap.Rows, Group(topics)} {
		require.Len(t, rows, 1)
		assert.Equal(t, []any{"c", 1}, []any{rows[0].ID, rows[0].Times()})
		assert.Equal(t, "2 topics that merged in, 2026-03-02 14:00:00 to 14:00:10", rows[0].Besides())
	}
}

func TestAPeakWithoutExamplesTakesLaterOnes(t *testing.T) {
	restored := NewTopic(nil, "", &topic.Event{Users: 60})
	restored.Observe(&topic.Event{Users: 5, Examples: []string{"later"}})
	assert.Equal(t, []any{60, []string{"later"}}, []any{restored.Users, restored.Examples})
}

func TestSilenceIsNoEnd(t *testing.T) {
	r := NewRecorder(detector.Logs(), 1)
	watch(r, 1, 1, topic.Event{ID: "a", FirstSeen: start, Recurrences: 2})
	r.Report("", []topic.Event{{ID: "a", State: topic.Resolved, Reason: topic.NoData}})
	got := finish(r, 200).Rows[0]
	assert.False(t, got.HasEnded())
	assert.Contains(t, got.Fate(), "may not have ended")
	assert.Equal(t, "had burst twice before", got.History())
}

func TestAQuantumThatIsJudgedAgainIsOneSample(t *testing.T) {
	r := NewRecorder(detector.Logs(), 1)
	for _, users := range []int{5, 8} {
		watch(r, 1, 1, topic.Event{ID: "a", FirstSeen: start, Users: users})
	}
	assert.Equal(t, []Sample{{end(1), 8, 0}}, finish(r, 1).Rows[0].Series)
}
