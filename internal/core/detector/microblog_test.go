package detector

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/record"
)

// timeline is a detector with the microblog preset, and its active graph as of the last quantum.
type timeline struct {
	*Detector
	reader *record.Reader
	now    time.Time
	nodes  map[string]int
	edges  map[string]float64 // by their terms in order, as in "a-b"
}

func newMicroblog(change func(*Settings)) *timeline {
	m := &timeline{reader: record.New(record.Options{UserAttributes: record.DefaultUserAttributes(), Microblog: true}), now: time.Unix(1e9, 0)}
	m.reader.SetResource(pcommon.NewResource())
	s := Microblog()
	s.Watch = func(q Quantum) {
		var edges []topic.Edge
		m.nodes, edges = q.Graph()
		m.edges = map[string]float64{}
		for _, e := range edges {
			m.edges[min(e.A, e.B)+"-"+max(e.A, e.B)] = e.Correlation
		}
	}
	if change != nil {
		change(&s)
	}
	m.Detector = New(s)
	return m
}

// post sends "user: text", and returns the id of the topic that it belongs to.
func (m *timeline) post(post string) string {
	user, text, _ := strings.Cut(post, ": ")
	lr := plog.NewLogRecord()
	m.now = m.now.Add(50 * time.Millisecond)
	lr.SetTimestamp(pcommon.NewTimestampFromTime(m.now))
	lr.Attributes().PutStr("user.id", user)
	lr.Body().SetStr(text)
	m.reader.Reset()
	m.reader.Add(lr)
	m.Observe(m.reader.Batch(), m.now)
	return m.reader.Batch().Messages[0].Topic
}

// quantum sends posts, fills the quantum up with stop words, and returns its events.
func (m *timeline) quantum(posts ...[]string) []topic.Event {
	before := m.Stats().Quanta
	for _, post := range slices.Concat(posts...) {
		m.post(post)
	}
	for m.Stats().Quanta == before {
		m.post("idler: and so on")
	}
	return m.TakeEvents()
}

func (m *timeline) idle(quanta int) (events []topic.Event) {
	for range quanta {
		events = append(events, m.quantum()...)
	}
	return events
}

// postsBy returns a post with this text from each of the first n users of a crowd.
func postsBy(crowd string, n int, text string) (posts []string) {
	for i := range n {
		posts = append(posts, fmt.Sprintf("%s%d: %s", crowd, i, text))
	}
	return posts
}

// sole returns the one event, which must have this state.
func sole(tb testing.TB, events []topic.Event, state topic.State) topic.Event {
	tb.Helper()
	require.Len(tb, events, 1)
	require.Equal(tb, state, events[0].State)
	return events[0]
}

// The posts are made up to give the graph that the paper's text describes.
func TestMicroblogFigure1(t *testing.T) {
	m := newMicroblog(func(s *Settings) { s.QuantumRecords, s.MinUsers, s.MinCorrelation = 6, 2, 0.3 })
	events := m.quantum([]string{
		"ann: A massive earthquake struck Turkey",
		"bob: Earthquake struck Turkey, says the radio http://t.co/x1",
		"cem: Moderate earthquake in eastern Turkey",
		"dia: Earthquake in eastern Turkey",
		"eva: Massive queue at the bakery",
		"fay: Moderate winds",
	})
	assert.Equal(t, map[string]int{"earthquake": 4, "turkey": 4, "struck": 2, "eastern": 2, "massive": 2, "moderate": 2}, m.nodes)
	assert.NotContains(t, m.edges, "eastern-struck")
	opened := sole(t, events, topic.Opened)
	assert.ElementsMatch(t, []string{"earthquake", "struck", "eastern", "turkey"}, opened.Terms)
	// The weights, the edge between the two large terms, and four edges between a large and a small one.
	assert.InDelta(t, (12+8*1+4*6*0.5)/4, opened.Rank, 1e-9)

	updated := sole(t, m.quantum([]string{"gus: Turkey's earthquake was a 5.9.", "hal: 5.9 earthquake in Turkey!"}), topic.Updated)
	assert.Equal(t, opened.ID, updated.ID)
	assert.ElementsMatch(t, []string{"earthquake", "struck", "eastern", "turkey", "5.9"}, updated.Terms)
}

func TestMicroblogQuantaGoByRecordsAlone(t *testing.T) {
	m := newMicroblog(nil)
	for _, post := range postsBy("user", 159, "#quake hits coast") {
		m.now = m.now.Add(time.Minute)
		m.post(post)
		m.Tick(m.now)
	}
	m.Tick(m.now.Add(time.Hour))
	require.Zero(t, m.Stats().Quanta)

	m.now = m.now.Add(-24 * time.Hour)
	m.post("late: #quake hits coast")
	assert.EqualValues(t, 1, m.Stats().Quanta)
	opened := sole(t, m.TakeEvents(), topic.Opened)
	assert.Equal(t, 160, opened.Users)
	assert.Equal(t, []string{"#quake", "coast", "hits"}, opened.Terms)
}

func TestMicroblogBurstTakesMinUsersInOneQuantum(t *testing.T) {
	m := newMicroblog(nil)
	m.quantum(postsBy("early", 3, "storm"), slices.Repeat([]string{"flooder: pills pharmacy discount"}, 100))
	m.quantum(postsBy("later", 3, "storm"))
	assert.Empty(t, m.nodes)

	m.quantum(postsBy("last", 4, "storm"))
	assert.Equal(t, map[string]int{"storm": 10}, m.nodes, "its users are those of the whole window")
}

func TestMicroblogClusterHoldsItsTermsUntilTheyAreStale(t *testing.T) {
	m := newMicroblog(nil)
	sole(t, m.quantum(postsBy("user", 8, "storm coast ferry"), postsBy("fan", 4, "derby")), topic.Opened)
	assert.Contains(t, m.nodes, "derby")

	assert.Empty(t, m.quantum(postsBy("slow", 2, "storm coast ferry"), postsBy("fan", 1, "derby")))
	assert.Equal(t, map[string]int{"storm": 10, "coast": 10, "ferry": 10}, m.nodes)

	assert.Empty(t, m.idle(29))
	assert.Equal(t, map[string]int{"storm": 2, "coast": 2, "ferry": 2}, m.nodes)

	assert.Equal(t, 10, sole(t, m.quantum(), topic.Resolved).PeakUsers)
	assert.Empty(t, m.nodes)
	m.idle(30)
	assert.Zero(t, m.Stats().Terms)
}

func TestMicroblogUpdatesLazily(t *testing.T) {
	m := newMicroblog(nil)
	m.quantum(postsBy("fan", 4, "derby goal"))
	m.idle(5)
	assert.Contains(t, m.edges, "derby-goal", "nothing has touched them")

	m.quantum(postsBy("fan", 1, "derby"))
	assert.Empty(t, m.nodes, "neither the term nor its neighbor bursts or is in a cluster")
}

func TestMicroblogJoinsOnlyTermsThatBurstTogether(t *testing.T) {
	m := newMicroblog(nil)
	m.quantum(postsBy("user", 8, "storm coast ferry"))
	m.quantum(postsBy("user", 8, "harbor"))
	assert.Len(t, m.edges, 3, "harbor has the same users, but the others did not burst with it")

	m.quantum(postsBy("user", 4, "harbor storm coast"))
	assert.Contains(t, m.edges, "harbor-storm")
	assert.NotContains(t, m.edges, "ferry-harbor")
}

func TestMicroblogDropsAnEdgeThatWeakens(t *testing.T) {
	m := newMicroblog(nil)
	m.quantum(postsBy("user", 4, "storm coast ferry"))
	assert.Empty(t, m.quantum(postsBy("other", 16, "ferry")))
	assert.InDelta(t, 0.2, m.edges["ferry-storm"], 1e-9)

	sole(t, m.quantum(postsBy("one more", 1, "ferry")), topic.Resolved)
	assert.Empty(t, m.edges)
}

func TestMicroblogFindsWordsSpreadOverPosts(t *testing.T) {
	spread := slices.Concat(postsBy("user", 6, "storm"), postsBy("user", 6, "coast"), postsBy("user", 6, "ferry"))
	for name, test := range map[string]struct {
		posts   []string
		users   int
		oneTerm bool // is enough for a post to belong
	}{
		"by all":         {spread, 6, true},
		"by all but one": {append(postsBy("terse", 1, "storm coast ferry"), spread...), 7, true},
		"by some":        {append(postsBy("terse", 8, "storm coast ferry"), spread...), 14, false},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMicroblog(nil)
			opened := sole(t, m.quantum(test.posts, postsBy("commuter", 2, "ferry")), topic.Opened)
			assert.ElementsMatch(t, []string{"storm", "coast", "ferry"}, opened.Terms)
			assert.Equal(t, test.users, opened.Users)
			assert.Equal(t, opened.ID, m.post("new: a storm on the coast"))
			assert.Equal(t, test.oneTerm, m.post("new: what a storm") == opened.ID)
		})
	}
}

func TestMicroblogMinHashJudgesByTheSmallestHashes(t *testing.T) {
	// Each pair of terms has the index 0.1, too little for an exact edge. With two hashes a term, some pairs still match.
	edges := func(minHash bool) int {
		m := newMicroblog(func(s *Settings) { s.MinHash, s.QuantumRecords = minHash, 2000 })
		var posts [][]string
		for i := range 50 {
			a, b := fmt.Sprint("left", i), fmt.Sprint("right", i)
			posts = append(posts, postsBy(a+"-", 9, a), postsBy(b+"-", 9, b), postsBy(a+b+"-", 2, a+" "+b))
		}
		sole(t, m.quantum(append(posts, postsBy("user", 8, "storm coast ferry"))...), topic.Opened)
		return len(m.edges) - 3
	}
	assert.Zero(t, edges(false))
	assert.InDelta(t, 13, edges(true), 9)
}

func TestMicroblogFiltersAWeakClusterUntilItGrows(t *testing.T) {
	m := newMicroblog(nil)
	assert.Empty(t, m.quantum(postsBy("a", 2, "storm coast"), postsBy("b", 2, "coast ferry"), postsBy("c", 2, "ferry storm")))
	require.Len(t, m.edges, 3)
	sole(t, m.quantum(postsBy("d", 3, "storm coast ferry")), topic.Opened)
}

func TestMicroblogFiltersAClusterWithoutANoun(t *testing.T) {
	m := newMicroblog(nil)
	assert.Empty(t, m.quantum(postsBy("user", 8, "really feeling wonderful")))
	require.Len(t, m.edges, 3)
	sole(t, m.quantum(postsBy("user", 8, "really feeling wonderful #holiday")), topic.Opened)
}

func TestMicroblogMergesAndSplitsTopics(t *testing.T) {
	m := newMicroblog(nil)
	first := sole(t, m.quantum(postsBy("sailor", 10, "storm coast ferry")), topic.Opened)
	second := sole(t, m.quantum(postsBy("driver", 8, "flood road bridge")), topic.Opened)

	events := m.quantum(postsBy("reporter", 8, "storm coast flood road"))
	require.Len(t, events, 2)
	assert.Equal(t, first.ID, sole(t, events[:1], topic.Updated).ID)
	assert.Len(t, events[0].Terms, 6)
	assert.Equal(t, second.ID, sole(t, events[1:], topic.Merged).ID)
	assert.Equal(t, first.ID, events[1].MergedInto)

	// The crowds grow until the reporters are too few to tie them. The larger part keeps the id.
	m.quantum(postsBy("sailor", 10, "storm coast ferry harbor"))
	events = m.quantum(postsBy("sailor", 30, "storm coast ferry harbor"), postsBy("driver", 30, "flood road bridge"))
	part := sole(t, events, topic.Opened)
	assert.Equal(t, first.ID, part.SplitFrom)
	assert.ElementsMatch(t, second.Terms, part.Terms)
	require.Len(t, m.Open(), 2)
	assert.ElementsMatch(t, []string{"storm", "coast", "ferry", "harbor"}, m.Open()[0].Terms)
}

func TestMicroblogRelatesTopics(t *testing.T) {
	for name, test := range map[string]struct {
		posts   []string
		related bool
	}{
		"by their users": {postsBy("sailor", 8, "tormenta costa barco"), true},
		"by a term":      {postsBy("driver", 8, "storm road bridge"), true},
		"not by time":    {postsBy("fan", 8, "derby goal keeper"), false},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMicroblog(nil)
			first := sole(t, m.quantum(postsBy("sailor", 8, "storm coast ferry")), topic.Opened)
			second := sole(t, m.quantum(test.posts), topic.Opened)
			assert.Equal(t, test.related, slices.Contains(second.Related, first.ID))
		})
	}
}

func TestMicroblogMarksABurstThatOnlyFadesAsSpurious(t *testing.T) {
	for name, test := range map[string]struct {
		users    []int // in each quantum
		spurious bool
	}{
		"one burst":             {[]int{30}, true},
		"a burst on a boundary": {[]int{10, 20}, true},
		"a build-up":            {[]int{4, 8, 16, 8, 4}, false},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMicroblog(nil)
			for q, users := range test.users {
				m.quantum(postsBy(fmt.Sprint("crowd", q, "-"), users, "pills pharmacy discount"))
			}
			assert.Equal(t, test.spurious, sole(t, m.idle(30), topic.Resolved).Spurious)
		})
	}
}

func TestMicroblogMissesAnEventInWordsThatWereFrequentAllAlong(t *testing.T) {
	goal := postsBy("stadium", 40, "goal rovers keeper")
	sole(t, newMicroblog(nil).quantum(goal), topic.Opened)

	m := newMicroblog(nil)
	for i := range 30 {
		var talk [][]string
		for _, word := range []string{"goal", "rovers", "keeper"} {
			talk = append(talk, postsBy(fmt.Sprint(word, "fan", i, "x"), 10, word))
		}
		require.Empty(t, m.quantum(talk...))
	}
	assert.Empty(t, m.quantum(goal))
	assert.Len(t, m.nodes, 3, "all three words burst")
	assert.Empty(t, m.edges, "but 40 of 620 users are too few")
}

// cliquePosts has each of some users spread the same terms over posts, since one post keeps only a few dozen.
func cliquePosts(terms, users int) (posts []string) {
	var words []string
	for i := range terms {
		words = append(words, fmt.Sprint("word", i))
	}
	for some := range slices.Chunk(words, 20) {
		posts = append(posts, postsBy("user", users, strings.Join(some, " "))...)
	}
	return posts
}

func TestMicroblogLargeCliqueComesAndGoes(t *testing.T) {
	m := newMicroblog(func(s *Settings) { s.Window, s.Watch = 2, nil })
	assert.InDelta(t, 8*300, sole(t, m.quantum(cliquePosts(300, 8)), topic.Opened).Rank, 1e-9)
	assert.Equal(t, 300*299/2, m.Stats().Edges)
	sole(t, m.idle(2), topic.Resolved)
	assert.Zero(t, m.Stats().Edges)
}

// BenchmarkMicroblogClique times three quanta of chatter in which a clique comes, stays and goes.
func BenchmarkMicroblogClique(b *testing.B) {
	for _, terms := range []int{0, 30, 300} {
		b.Run(fmt.Sprint("terms=", terms), func(b *testing.B) {
			m, clique := newMicroblog(func(s *Settings) { s.Window, s.Watch = 2, nil }), cliquePosts(terms, 8)
			words := rand.NewZipf(rand.New(rand.NewPCG(1, 0)), 1.1, 30, 50_000)
			chatter := make([]string, 160)
			for i := range chatter {
				chatter[i] = fmt.Sprintf("talker%d:", i)
				for range 7 {
					chatter[i] += fmt.Sprint(" talk", words.Uint64())
				}
			}
			for b.Loop() {
				m.quantum(clique, chatter[len(clique):])
				m.quantum(chatter)
				m.quantum(chatter)
			}
		})
	}
}
