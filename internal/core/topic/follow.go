package topic

import (
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/cluster"
)

// owners says which topic held each key in the last quantum.
type owners map[uint64]*topic

func (k *Tracker) owners(keys func(*topic) []uint64) owners {
	o := owners{}
	for _, t := range slices.Backward(k.topics) {
		for _, key := range keys(t) {
			o[key] = t
		}
	}
	return o
}

// votes counts a cluster's keys by their owner, and returns the owner of most, or nil.
func (o owners) votes(c *cluster.Cluster) (votes map[*topic]int, leader *topic) {
	votes = map[*topic]int{}
	for _, key := range c.Keys {
		if t := o[key]; t != nil {
			if votes[t]++; leader == nil || votes[t] > votes[leader] {
				leader = t
			}
		}
	}
	return votes, leader
}

// start makes a new, unannounced topic of a cluster that once belonged to parent, or to none.
func (k *Tracker) start(c *cluster.Cluster, parent *topic) {
	t := &topic{life: life{Born: k.table.Quantum, BornAt: int64(k.now.Age), Since: c.Since, Hot: c.Hot, LastSeen: k.now.Time}}
	if parent != nil {
		t.SplitFrom = parent.ID
	}
	t.add(c)
	k.topics = append(k.topics, t)
}

// followLines gives each cluster of log lines to a topic. A shape stays with its topic for as long as it bursts.
// Terms, and shapes that have just begun to burst, go where their lines were.
func (k *Tracker) followLines(clusters []*cluster.Cluster) {
	byShape, byKind := k.owners(func(t *topic) []uint64 { return t.Shapes }), k.owners(func(t *topic) []uint64 { return t.Keys })
	var rest []*cluster.Cluster
	for _, c := range clusters {
		var owner *topic
		for _, shape := range c.Shapes {
			if t := byShape[shape.Key]; t != nil {
				owner = k.merge(t, owner)
			}
		}
		if owner != nil {
			owner.add(c)
		} else {
			rest = append(rest, c)
		}
	}
	for _, c := range rest {
		// A second shape out of one cluster of terms may be another fault. It comes back if mergeAlike says so.
		_, owner := byKind.votes(c)
		if owner = owner.survivor(); owner != nil && (len(c.Shapes) == 0 || !owner.hasShape()) {
			owner.add(c)
		} else {
			k.start(c, owner)
		}
	}
}

// followPosts gives each topic the cluster that has most of its edges. Topics that get the same one merge,
// and a cluster that none gets is a new topic.
func (k *Tracker) followPosts(clusters []*cluster.Cluster) {
	byEdge := k.owners(func(t *topic) []uint64 { return t.Keys })
	best, most := map[*topic]*cluster.Cluster{}, map[*topic]int{}
	parents := make([]*topic, len(clusters))
	for i, c := range clusters {
		var votes map[*topic]int
		votes, parents[i] = byEdge.votes(c)
		for t, n := range votes {
			if n > most[t] {
				best[t], most[t] = c, n
			}
		}
	}
	known := k.topics
	for i, c := range clusters {
		var owner *topic
		for _, t := range known {
			if best[t] == c {
				owner = k.merge(t, owner)
			}
		}
		if owner != nil {
			owner.add(c)
		} else {
			k.start(c, parents[i])
		}
	}
}

// survivor returns the topic that t has become part of, or t.
func (t *topic) survivor() *topic {
	for t != nil && t.absorbedBy != nil {
		t = t.absorbedBy
	}
	return t
}

// merge makes one topic of two, of which b may be nil. The one that was announced first survives.
func (k *Tracker) merge(a, b *topic) *topic {
	if a, b = a.survivor(), b.survivor(); b == nil || a == b {
		return a
	}
	if slices.Index(k.topics, b) < slices.Index(k.topics, a) {
		a, b = b, a
	}
	a.add(b.clusters...)
	a.Since, a.Hot, a.LastSeen = min(a.Since, b.Since), max(a.Hot, b.Hot), max(a.LastSeen, b.LastSeen)
	if b.Trouble && !a.Trouble {
		a.Trouble, a.BornAt = true, b.BornAt
	}
	b.clusters, b.absorbedBy = nil, a
	return a
}
