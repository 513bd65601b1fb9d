// Package topic follows clusters through time, and reports what is worth reading.
package topic

import (
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/cluster"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// topic is one incident. It waits unannounced while it is muted, held back or too weak.
type topic struct {
	life

	// What it consists of in the quantum that is closing.
	clusters []*cluster.Cluster
	view     *view
	// absorbedBy is set once it has become part of another.
	absorbedBy *topic
	over       bool

	firsts map[uint64]int64 // when each kind of its lines was first seen, which the window forgets
	lead   uint64           // the first of them
	lines  []uint64         // the kinds of line that its examples show
	event  Event            // as it stands
	reach  cluster.Reach
}

// life is the part of a topic that outlasts a restart. Its JSON form is part of the stored format.
type life struct {
	ID          string   `json:"id"` // empty until it is announced
	Fingerprint string   `json:"fingerprint"`
	SplitFrom   string   `json:"split_from"`
	Headline    string   `json:"headline"`
	Shapes      []uint64 `json:"shapes"` // the keys of its bursting shapes
	Keys        []uint64 `json:"keys"`   // see cluster.Cluster
	Phrases     []phrase `json:"phrases"`
	Marks       []uint64 `json:"marks"` // all that it has been known by
	Trouble     bool     `json:"trouble"`

	// Quanta.
	Born  int64 `json:"born"`
	Since int64 `json:"since"`
	Hot   int64 `json:"hot"`
	// Unix nanoseconds.
	FirstSeen     int64 `json:"first_seen"`
	HeadlineFirst int64 `json:"headline_first"` // when the line of Headline was first seen
	LastSeen      int64 `json:"last_seen"`
	// BornAt is on the detector's own time, which never jumps.
	BornAt int64 `json:"born_at"`

	PeakUsers int     `json:"peak_users"`
	PeakRank  float64 `json:"peak_rank"`
	PeakSize  int     `json:"peak_size"`
	Evolved   bool    `json:"evolved"` // it has gained terms or rank since it opened
	Waited    bool    `json:"waited"`  // a storm held it back

	Told told `json:"told"`
}

// view is a topic's clusters taken together.
type view struct {
	cluster.Reach
	// core leaves out the vague lines, if there are others: those come with any incident, and must not tie two together.
	core    cluster.Reach
	vague   bool
	strands []cluster.Strand // the most users first
	groups  []group
	terms   []weightedTerm // the most telling first
	phrases []phrase
	varying []uint64 // the terms that few of its lines have, such as names
	share   float64  // of the active users, in a usual quantum of the topic
}

func (t *topic) add(clusters ...*cluster.Cluster) {
	t.clusters, t.view = append(t.clusters, clusters...), nil
}

func (t *topic) hasShape() bool {
	return slices.ContainsFunc(t.clusters, func(c *cluster.Cluster) bool { return len(c.Shapes) > 0 })
}

// features returns the bursting shapes and terms of the topic's clusters.
func (t *topic) features() (features []*burst.Feature) {
	for _, c := range t.clusters {
		features = append(append(features, c.Shapes...), c.Terms...)
	}
	return features
}

// viewOf returns the view of a topic. Without clusters, as after a restart, it has only what the topic remembers.
func (k *Tracker) viewOf(t *topic) *view {
	if t.view != nil {
		return t.view
	}
	v := &view{vague: len(t.clusters) > 0, phrases: t.Phrases}
	t.view = v
	var specific []*cluster.Cluster
	for _, c := range t.clusters {
		if v.strands = append(v.strands, c.Strands...); !c.Vague {
			v.vague, specific = false, append(specific, c)
		}
	}
	v.Reach = k.reachOf(t, t.clusters)
	if v.core = v.Reach; len(specific) > 0 && len(specific) < len(t.clusters) {
		v.core = k.reachOf(t, specific)
	}
	if len(t.clusters) > 1 {
		seen := map[uint64]bool{}
		v.strands = slices.DeleteFunc(v.strands, func(s cluster.Strand) bool {
			twice := seen[s.Kind]
			seen[s.Kind] = true
			return twice
		})
		cluster.SortStrands(v.strands)
	}
	if len(v.strands) > 0 {
		v.groups = groupsOf(v.strands)
		k.weighTerms(t, v)
	}
	return v
}

func (k *Tracker) reachOf(t *topic, clusters []*cluster.Cluster) cluster.Reach {
	if len(clusters) == 1 {
		return clusters[0].Reach
	}
	union := userset.NewUnion()
	defer union.Free()
	since, trouble := t.Since, t.Trouble
	for _, c := range clusters {
		union.Add(c.Users.Level, c.Users.Users)
		since, trouble = min(since, c.Since), trouble || c.Trouble
	}
	return k.finder.Reach(union.Set(), since, trouble)
}
