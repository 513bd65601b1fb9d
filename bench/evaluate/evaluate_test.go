package main

import (
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
)

// shortStream returns the start of a stream that is so full of events that some begin at once.
func shortStream(posts int) *stream {
	s := generate(density{"packed", 150}, postsPerAdvertisement, 1)
	s.posts = s.posts[:posts]
	return s
}

func shortWindow() detector.Settings {
	s := detector.Microblog()
	s.Window = 4
	return s
}

func TestPresent(t *testing.T) {
	var out strings.Builder
	file := filepath.Join(t.TempDir(), "sweeps.png")
	require.NoError(t, present(&out, conduct([]*stream{shortStream(1280)}, shortWindow()), file))
	assert.Regexp(t, `packed +short cycles +[1-9]`, out.String())
	assert.NotRegexp(t, `NaN|%!`, out.String())

	f, err := os.Open(file)
	require.NoError(t, err)
	defer f.Close()
	_, err = png.Decode(f)
	require.NoError(t, err)
}

func TestTooFewPosts(t *testing.T) {
	assert.ErrorContains(t, evaluate(io.Discard, 100, 1, ""), "at least 20000")
}

func TestRunsRepeat(t *testing.T) {
	first := newRun(shortStream(1280), shortWindow())
	require.NotEmpty(t, first.events)
	assert.Equal(t, first.events, newRun(shortStream(1280), shortWindow()).events)
}

// The schemes are compared through follow, so it must do what the detector does.
func TestFollowAgreesWithTheDetector(t *testing.T) {
	r := newRun(shortStream(4800), shortWindow())
	want, got := r.scoreTopics(), r.scoreScheme(shortCycles)
	require.NotZero(t, want.found)
	assert.Equal(t, want.reports, got.reports)
	assert.Equal(t, want.found, got.found)
	assert.InDelta(t, want.rank, got.rank, 0.01)
}

func TestLocalUpdatesAgreeWithRecomputing(t *testing.T) {
	steps := newRun(shortStream(2400), shortWindow()).steps(10, 3, 2)
	local, fresh, offline := updateLocally(steps[0].edges), recompute(nil), recomputeBiconnected(steps[0].edges)
	for _, s := range steps[1:] {
		assert.Equal(t, fresh(s), local(s))
		assert.Len(t, biconnectedAndEdges(s.edges), offline(s))
	}
}

func TestSchemes(t *testing.T) {
	path := func(nodes ...int64) (edges []edge) {
		for i := range nodes[1:] {
			edges = append(edges, edgeOf(nodes[i], nodes[i+1]))
		}
		return slices.SortedFunc(slices.Values(edges), compareEdges)
	}
	// A ring of five with a triangle on one of its edges, a square on one of its nodes, and a loose edge.
	ring, square, loose := path(0, 1, 2, 3, 4, 0, 5, 1), path(4, 6, 7, 8, 4), path(8, 9)
	edges := slices.SortedFunc(slices.Values(slices.Concat(ring, square, loose)), compareEdges)

	assert.Equal(t, [][]edge{path(0, 1, 5, 0), square}, shortCycles(edges))
	assert.Equal(t, [][]edge{ring, square}, biconnected(edges))
	assert.Equal(t, [][]edge{ring, square, loose}, biconnectedAndEdges(edges))
}

func TestScore(t *testing.T) {
	plant := func(advertisement bool, words string) *story {
		s := &story{advertisement: advertisement, start: 100, end: 200}
		for _, text := range strings.Fields(words) {
			s.words = append(s.words, storyWord{text: text})
		}
		return s
	}
	s := &stream{stories: []*story{plant(false, "a b c"), plant(false, "d e f"), plant(true, "x y z")}}
	reports := []report{
		{150, strings.Fields("a b q"), 10},       // most of it is the first event
		{250, strings.Fields("a b c"), 20},       // the same again, still within the window
		{251, strings.Fields("d e f"), 30},       // too late
		{150, strings.Fields("a b c d e f"), 40}, // two events, and mostly neither
		{150, strings.Fields("x y z"), 50},       // an advertisement
	}
	assert.Equal(t, score{reports: 5, found: 1, precision: 0.4, recall: 0.5, rank: 30, size: 3.6}, s.score(reports, 50))
}

func TestFullGraphJoinsTheWordsOfOneUser(t *testing.T) {
	nodes, edges := fullGraph([]post{{1, []string{"a", "b"}}, {1, []string{"c", "a"}}, {2, []string{"d"}}})
	assert.Equal(t, []int{4, 3}, []int{nodes, edges})
}
