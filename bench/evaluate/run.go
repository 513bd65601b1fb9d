package main

import (
	"maps"
	"slices"
	"strings"
	"time"

	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/record"
)

// recordsOf returns posts as log records, 20 a second as in the paper's section 7.1.
func recordsOf(posts []post) plog.LogRecordSlice {
	start, records := time.Date(2012, time.February, 29, 0, 0, 0, 0, time.UTC), plog.NewLogRecordSlice()
	records.EnsureCapacity(len(posts))
	for i, p := range posts {
		lr := records.AppendEmpty()
		lr.SetTimestamp(pcommon.NewTimestampFromTime(start.Add(time.Duration(i) * time.Second / 20)))
		lr.Body().SetStr(strings.Join(p.words, " "))
		lr.Attributes().PutInt("user.id", int64(p.user+1))
	}
	return records
}

// detect takes records through the reader and the detector, as the processor does.
func detect(records plog.LogRecordSlice, settings detector.Settings) []topic.Event {
	d := detector.New(settings)
	reader := record.New(record.Options{UserAttributes: record.DefaultUserAttributes(), Microblog: true})
	reader.SetResource(pcommon.NewResource())
	for i, lr := range records.All() {
		if reader.Add(lr); reader.Full() || i == records.Len()-1 {
			d.Observe(reader.Batch(), lr.Timestamp().AsTime())
			reader.Reset()
		}
	}
	return d.TakeEvents()
}

// activeGraph is the detector's graph at the end of a quantum. Its nodes are indexes into run.terms.
type activeGraph struct {
	at           int
	users        map[int64]int
	edges        []edge // sorted
	correlations map[edge]float64
}

// A run is what the detector made of a stream.
type run struct {
	*stream
	settings detector.Settings
	topics   map[string]*report // by id
	events   []topic.Event
	graphs   []*activeGraph
	terms    []string
	nodes    map[string]int64
}

// newRun runs the detector and keeps the active graph of each quantum.
func newRun(s *stream, settings detector.Settings) *run {
	r := &run{stream: s, settings: settings, topics: map[string]*report{}, nodes: map[string]int64{}}
	at := 0
	settings.Watch = func(q detector.Quantum) {
		at += q.Records
		for _, open := range q.Open {
			if r.topics[open.ID] == nil {
				r.topics[open.ID] = new(report)
			}
			r.topics[open.ID].raise(report{at, open.Terms, open.Rank})
		}
		r.keepGraph(q, at)
	}
	r.events = detect(recordsOf(s.posts), settings)
	return r
}

func (r *run) keepGraph(q detector.Quantum, at int) {
	users, edges := q.Graph()
	g := &activeGraph{at: at, users: map[int64]int{}, correlations: map[edge]float64{}}
	for _, text := range slices.Sorted(maps.Keys(users)) {
		if _, ok := r.nodes[text]; !ok {
			r.nodes[text], r.terms = int64(len(r.terms)), append(r.terms, strings.Clone(text))
		}
		g.users[r.nodes[text]] = users[text]
	}
	for _, e := range edges {
		g.correlations[edgeOf(r.nodes[e.A], r.nodes[e.B])] = e.Correlation
	}
	g.edges = slices.SortedFunc(maps.Keys(g.correlations), compareEdges)
	r.graphs = append(r.graphs, g)
}

func (r *run) windowPosts() int { return r.settings.Window * r.settings.QuantumRecords }

// scoreTopics scores the topics that the detector opened.
func (r *run) scoreTopics() score {
	var reports []report
	for _, id := range slices.Sorted(maps.Keys(r.topics)) {
		reports = append(reports, *r.topics[id])
	}
	return r.score(reports, r.windowPosts())
}

// scoreScheme scores what a scheme finds in the detector's graphs.
func (r *run) scoreScheme(clustersOf scheme) score {
	return r.score(r.follow(clustersOf), r.windowPosts())
}
