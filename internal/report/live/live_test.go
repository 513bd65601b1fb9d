package live

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/board"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

var start = time.Date(2026, 3, 2, 14, 0, 0, 0, time.UTC)

// stage is a wall with one source, whose records are as old as the wall clock.
type stage struct {
	*Wall
	feed   board.Feed
	now    time.Time
	sights []detector.Sight // one for each partition
	open   []topic.Event    // in the first
}

func newStage(maxBytes int) *stage {
	s := &stage{now: start, sights: []detector.Sight{{}}}
	s.Wall = NewWall(func() time.Time { return s.now })
	s.feed = s.Attach(board.Source{Name: "a", Settings: detector.Logs(), MaxBytes: maxBytes, Look: func(visit func(partition.Key, detector.Sight, []topic.Event)) {
		open := s.open
		for _, sight := range s.sights {
			visit("", sight, open)
			open = nil
		}
	}})
	return s
}

// play closes so many quanta.
func (s *stage) play(quanta int, q detector.Quantum) {
	for range quanta {
		s.now = s.now.Add(10 * time.Second)
		if q.Records > 0 {
			s.sights[0].Now, s.sights[0].Learning = s.now, q.Learning
		}
		for i := range s.open {
			s.open[i].Time = s.now
		}
		q.End, q.Open = s.now, s.open
		s.feed.Watch("", q)
	}
}

func (s *stage) begin(e topic.Event) {
	e.State, e.FirstSeen = topic.Opened, s.now
	s.open = append(s.open, e)
	s.play(1, detector.Quantum{Records: 1})
	s.feed.Report("", s.open[len(s.open)-1:])
}

func (s *stage) resolve(id string) {
	s.open = slices.DeleteFunc(s.open, func(e topic.Event) bool { return e.ID == id })
	s.feed.Report("", []topic.Event{{ID: id, Time: s.now, State: topic.Resolved, Reason: topic.Ended}})
}

func (s *stage) topics() (topics []string) {
	for _, e := range s.Look(Hour).Events() {
		topics = append(topics, e.ID+" "+string(e.State))
	}
	return topics
}

func TestOpenTopicsComeByWeightAndThenTheLatestOthers(t *testing.T) {
	s := newStage(1 << 20)
	for _, e := range []topic.Event{
		{ID: "old", Fingerprint: "x", Severity: 17, Rank: 99},
		{ID: "new", Fingerprint: "y", Severity: 17},
		{ID: "chatter", Fingerprint: "z", Severity: 9, Rank: 50},
		{ID: "again", Fingerprint: "x", Severity: 17, Rank: 1},
	} {
		s.begin(e)
	}
	s.resolve("new")
	s.resolve("old")
	assert.Equal(t, []string{"again opened", "chatter opened", "new resolved", "old resolved"}, s.topics())
	rows := s.Look(Hour).Rows()
	require.Len(t, rows, 3)
	assert.Equal(t, []string{"again", "old"}, []string{rows[0].ID, rows[0].Others[0].ID})

	s.now = s.now.Add(recentFor + time.Second)
	assert.Equal(t, []string{"again opened", "chatter opened"}, s.topics())
}

func TestTheDetectorHasTheLastWordOnWhatIsOpen(t *testing.T) {
	s := newStage(1 << 20)
	s.open = []topic.Event{{ID: "restored"}}
	assert.Equal(t, []string{"restored updated"}, s.topics())
	assert.Zero(t, s.Look(Hour).Topics[0].OpenedAt)

	s.open, s.now = nil, s.now.Add(patience+time.Second)
	assert.Empty(t, s.topics())
	assert.Zero(t, s.feed.Size())
}

func heap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestAStormStaysWithinTheLimitAndKeepsWhatMatters(t *testing.T) {
	const limit = 2 << 20
	s, before := newStage(limit), heap()
	for quantum := range 50 {
		for i := range 1000 {
			e := topic.Event{ID: fmt.Sprint(i), Time: start.Add(time.Duration(quantum) * time.Second), Users: quantum, Rank: float64(i * 7 % 1000)}
			e.Examples = []string{strings.Repeat("a", 1024), strings.Repeat("b", 1000)}
			s.feed.Watch("", detector.Quantum{Open: []topic.Event{e}})
		}
		require.LessOrEqual(t, s.feed.Size(), limit)
	}
	assert.Less(t, heap()-before, limit)

	s.open = make([]topic.Event, 1000)
	for i := range s.open {
		s.open[i].ID = fmt.Sprint(i)
	}
	scene := s.Look(Hour)
	assert.InDelta(t, 999, scene.Topics[0].Rank, 0)
	assert.Len(t, scene.Topics[0].Series, 50)
	assert.Positive(t, scene.Omitted())
	assert.Equal(t, 1000, len(scene.Topics)+scene.Omitted())
}

func TestOnlyTheLatestClosedTopicsAreKept(t *testing.T) {
	s := newStage(1 << 20)
	for i := range 3 * maxRecent {
		s.begin(topic.Event{ID: fmt.Sprint(i)})
		s.resolve(fmt.Sprint(i))
	}
	require.Len(t, s.topics(), maxRecent)
	assert.Equal(t, "299 resolved", s.topics()[0])
}

func TestABlindDetectorGivesNoAllClear(t *testing.T) {
	s := newStage(1 << 20)
	expect := func(headline string, doubts ...string) {
		t.Helper()
		scene := s.Look(Hour)
		got, _ := scene.Doubts()
		assert.Equal(t, append([]string{headline}, doubts...), append([]string{scene.Headline()}, got...))
	}
	blind := func(why string) { t.Helper(); expect(why, why) }
	blind("No record has come yet")

	s.sights[0].LearningLeft = 7 * time.Minute
	s.play(18, detector.Quantum{Records: 5, Learning: true})
	blind("Learning what is normal, for 7m more")

	s.play(1, detector.Quantum{Records: 5})
	expect("No open topic")

	s.sights = append(s.sights, detector.Sight{Now: s.now, Learning: true, Sources: []detector.SourceSight{{Lag: time.Minute}, {Stopped: true}, {Stopped: true}}})
	expect("No open topic", "2 sources stopped", "1 source lagging", "1 partition still learning")

	s.sights = s.sights[:1]
	s.play(30, detector.Quantum{})
	blind("No record for 5m")
	s.open = []topic.Event{{ID: "a"}}
	expect("1 open topic", "No record for 5m")

	s.feed.Close()
	blind("No log_topics processor or connector is detecting")
}

func TestSilenceCountsFromARestart(t *testing.T) {
	s := newStage(1 << 20)
	s.sights[0].Now, s.now = start, start.Add(2*time.Minute)
	assert.Equal(t, "No record for 2m", s.Look(Hour).Headline())
}

func TestListsKeepTheFirstOfAllPartitions(t *testing.T) {
	s := newStage(1 << 20)
	for i := range 1000 {
		s.sights = append(s.sights, detector.Sight{Services: []detector.ServiceSight{{Records: i * 7 % 1000}}})
	}
	services := s.Look(Hour).Services
	require.Len(t, services.Items, maxListed)
	assert.Equal(t, []int{999, 900, 900}, []int{services.Items[0].Value.Records, services.Items[maxListed-1].Value.Records, services.More()})
}

func TestSteadyTrafficIsALevelLineInEitherSpan(t *testing.T) {
	s := newStage(1 << 20)
	s.now = s.now.Add(70 * time.Second)
	for _, quanta := range []int{1, 100, 3 * 8640} {
		s.play(quanta, detector.Quantum{Records: 50, Users: 20})
		for span := range spans {
			traffic := s.Look(span).Traffic
			assert.Equal(t, []float64{5}, slices.Compact(traffic.Records), "%d quanta", quanta)
			assert.Equal(t, []float64{20}, slices.Compact(traffic.Users))
			assert.Equal(t, s.now, traffic.To)
			assert.LessOrEqual(t, traffic.To.Sub(traffic.From), span.length())
		}
	}
}

func TestTrafficShowsLearningLateRecordsAndSilence(t *testing.T) {
	s := newStage(1 << 20)
	s.play(2, detector.Quantum{Records: 10, Learning: true})
	s.play(2, detector.Quantum{Records: 10, Users: 5})
	s.feed.Watch("", detector.Quantum{End: s.now, Records: 30, Users: 8})
	s.feed.Watch("", detector.Quantum{End: s.now.Add(-time.Hour), Records: 500}) // falls on the same cell of the ring
	s.play(7, detector.Quantum{})

	traffic := s.Look(Hour).Traffic
	assert.Equal(t, []float64{1, 1, 1, 4, 0, 0, 0, 0, 0, 0, 0}, traffic.Records)
	assert.Equal(t, []float64{0, 0, 5, 8, 0}, traffic.Users[:5])
	assert.Equal(t, start.Add(20*time.Second), traffic.LearnedAt)
}
