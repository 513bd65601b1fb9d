// Package microblog is the method of Agarwal, Ramamritham and Bhide as they wrote it, with no baseline and no rule about logs.
//
// Keywords burst in a sliding window (window.go), and those with the same users form clusters in the active graph (clusters.go).
// A cluster that passes the filters (filters.go) is a topic, which is followed by its edges as it evolves, merges and splits (this file).
package microblog

import (
	"cmp"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
	"github.com/logtopics/logtopicsprocessor/internal/core/wording"
)

// Settings are a judge's parameters.
type Settings struct {
	Window   int
	MinUsers int
	Graph    graph.Settings
	Mutes    []topic.Mute
}

// Judge finds topics in posts.
type Judge struct {
	Graph *graph.Graph

	settings Settings
	teller   *topic.Teller
	window   window
	inGraph  []string // the keywords that the graph was last given
	trails   []*trail // the announced ones first, and the older first
	past     topic.Past
}

// trail is a cluster through time.
type trail struct {
	topic.Topic
	edges   []uint64
	cluster *cluster // nil if it has none in this quantum
	into    *trail   // that it has become part of

	keywords map[string]bool
	need     int
	users    userset.Set
}

// New returns a judge with an empty window, which speaks through teller.
func New(settings Settings, teller *topic.Teller) *Judge {
	j := &Judge{Graph: graph.New(settings.Graph), settings: settings, teller: teller}
	teller.Body, teller.Related, teller.Unlimited = wording.BodyWithoutBaseline, j.related, true
	return j
}

// Judge takes the cells of a quantum through the method, and tells what has happened to topics.
func (j *Judge) Judge(cells []*cell.Cell, now topic.Moment) {
	j.window.add(cells, now.Tick, j.settings.Window)
	j.follow(j.clusters(), now.Tick)
	var ready []*topic.Topic
	for _, t := range j.trails {
		if t.cluster != nil {
			if j.describe(t, now.Tick); !now.Learning && j.isReady(t) {
				ready = append(ready, &t.Topic)
			}
		}
	}
	j.teller.Open(ready)

	var lasting []*trail
	for _, t := range j.trails {
		switch {
		case t.into != nil:
			j.teller.Merge(&t.Topic, &t.into.Topic)
		case t.cluster == nil && !now.Partial: // the window is the paper's only patience
			j.resolve(t, topic.Ended)
		default:
			j.teller.Update(&t.Topic, true)
			lasting = append(lasting, t)
		}
		t.cluster = nil
	}
	slices.SortStableFunc(lasting, func(a, b *trail) int { return cmp.Compare(len(b.Event.ID), len(a.Event.ID)) })
	j.trails = lasting
}

// follow is section 4.2. It gives each trail the cluster that has most of its edges. Trails that get the same one merge,
// and a cluster that none gets is a new trail.
func (j *Judge) follow(clusters []*cluster, tick int64) {
	owners := map[uint64]*trail{}
	for _, t := range slices.Backward(j.trails) {
		for _, edge := range t.edges {
			owners[edge] = t
		}
	}
	best, most := map[*trail]*cluster{}, map[*trail]int{}
	parents := make([]*trail, len(clusters))
	for i, c := range clusters {
		votes := map[*trail]int{}
		for _, edge := range c.edges {
			if t := owners[edge]; t != nil {
				if votes[t]++; votes[t] > votes[parents[i]] {
					parents[i] = t
				}
				if votes[t] > most[t] {
					best[t], most[t] = c, votes[t]
				}
			}
		}
	}
	known := j.trails
	for i, c := range clusters {
		var heir *trail
		for _, t := range known {
			if best[t] == c {
				t.into, heir = heir, cmp.Or(heir, t)
			}
		}
		if heir == nil {
			heir = new(trail)
			if heir.Born, j.trails = tick, append(j.trails, heir); parents[i] != nil {
				heir.SplitFrom = parents[i].Event.ID
			}
		}
		heir.cluster = c
	}
}

func (j *Judge) describe(t *trail, tick int64) {
	c, e := t.cluster, &t.Event
	nodes := slices.SortedFunc(slices.Values(c.Nodes), func(a, b *graph.Node) int {
		return cmp.Or(cmp.Compare(b.Users.Len(), a.Users.Len()), cmp.Compare(a.Term, b.Term))
	})
	t.edges, t.need, t.users, t.keywords = c.edges, c.need, c.users, make(map[string]bool, len(nodes))
	e.Terms, t.Shown = nil, nil
	for i, node := range nodes {
		if t.keywords[node.Term] = true; i < wording.MaxTerms {
			e.Terms, t.Shown = append(e.Terms, node.Term), append(t.Shown, node.ID)
		}
	}
	e.Title, e.Edges = wording.Join(e.Terms[:min(len(e.Terms), wording.MaxHeadlineTerms)]), wording.EdgesAmong(c.Edges, e.Terms)

	var shown []*cell.Cell
	for _, p := range c.posts[:min(len(c.posts), 32)] {
		shown = append(shown, p.cells[len(p.cells)-1])
	}
	wording.Illustrate(e, shown)
	cells := cellsOf(c.posts)
	e.Users, e.CountedBy, e.Rank, e.Records = c.users.Len(), cell.CountedBy(cells), c.Rank, 0
	for _, one := range cells {
		e.Records += one.Records
		t.Saw(one.First, one.Last)
	}
	for _, mark := range marksOf(e) {
		t.Marks = topic.AppendNew(t.Marks, mark, topic.MaxMarks)
	}
	t.Measure(tick, len(nodes))
	j.teller.Refresh(&t.Topic)
}

// marksOf returns the hashes of the keywords that most users have.
func marksOf(e *topic.Event) (marks []uint64) {
	for _, term := range e.Terms[:min(len(e.Terms), 3)] {
		marks = append(marks, xxhash.Sum64String(term))
	}
	return marks
}

func (j *Judge) isReady(t *trail) bool {
	e := &t.Event
	if t.IsOpen() || e.Users < j.settings.MinUsers || !j.passesFilters(t.cluster) {
		return false
	}
	var sum uint64
	for _, mark := range marksOf(e) {
		sum += mark
	}
	e.Fingerprint = cmp.Or(e.Fingerprint, j.past.Recall(marksOf(e)), topic.Fingerprint(sum))
	return !slices.ContainsFunc(j.settings.Mutes, func(m topic.Mute) bool { return m.Covers(e, topic.Aliases{}) })
}

func (j *Judge) resolve(t *trail, reason topic.Reason) {
	j.past.Remember(&t.Topic)
	j.teller.Resolve(&t.Topic, reason, true)
}

// related returns the other open topics that share users or a term with one, as in section 1.1.
func (j *Judge) related(to *topic.Topic) (ids []string) {
	t := j.trails[slices.IndexFunc(j.trails, func(t *trail) bool { return &t.Topic == to })]
	for _, other := range j.trails {
		if other == t || !other.IsOpen() || other.into != nil {
			continue
		}
		found, tried := userset.Overlap(t.users, other.users)
		if found >= 2 && float64(found) >= j.settings.Graph.MinCorrelation*float64(tried) ||
			slices.ContainsFunc(t.Event.Terms, func(term string) bool { return slices.Contains(other.Event.Terms, term) }) {
			ids = topic.AppendNew(ids, other.Event.ID, topic.MaxRelated)
		}
	}
	return ids
}

// Abandon resolves all topics, as nothing more can be known of them.
func (j *Judge) Abandon() {
	for _, t := range j.trails {
		j.resolve(t, topic.NoData)
	}
	j.trails, j.window, j.inGraph = nil, window{}, nil
	j.Graph.Update(nil, nil)
}

// TopicOf returns the open topic that a post belongs to, or nil.
func (j *Judge) TopicOf(l *message.Line) *topic.Event {
	for _, t := range j.trails[:j.Len()] {
		found := 0
		for _, word := range l.Words {
			if t.keywords[word] {
				found++
			}
		}
		if found >= max(1, t.need) {
			return &t.Event
		}
	}
	return nil
}

// Open returns the announced topics as they stand.
func (j *Judge) Open() (open []topic.Event) {
	for _, t := range j.trails[:j.Len()] {
		open = append(open, t.Event)
	}
	return open
}

// Len returns the number of open topics.
func (j *Judge) Len() (open int) {
	for open < len(j.trails) && j.trails[open].IsOpen() {
		open++
	}
	return open
}
