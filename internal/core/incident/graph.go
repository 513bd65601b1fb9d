package incident

import (
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/wording"
)

const (
	// A burst puts up to burstNodes of its terms into the graph, which has maxNodes at most.
	burstNodes = 8
	maxNodes   = 192
)

// origin is the burst behind some nodes.
type origin struct {
	in      *incident
	member  *member
	reaches func() []reach // few are ever compared
}

// cluster puts the terms of all bursts into the active graph, with each burst's users. The bursts of a cluster are one incident,
// and the cluster's rank is the incident's. The same term in two bursts is two nodes, so two faults that share words stay apart.
func (k *Tracker) cluster() {
	var (
		origins []origin
		nodes   []graph.Node
	)
	for _, in := range k.incidents {
		if len(in.visible()) > 0 {
			in.Event.Rank, in.edges = 0, nil
		}
		for _, m := range in.visible() {
			terms := m.Line.Words
			if m.IsPool() {
				terms = wording.Line{Cells: m.Cells}.Say(k.settings.MinUsers).Terms
			}
			terms = terms[:min(len(terms), burstNodes)]
			// This is the rank of its own terms, which stands where they are too few for a cycle or find no room.
			in.Event.Rank = max(in.Event.Rank, float64(m.users.Len()*max(1, len(terms))))
			if len(nodes)+len(terms) > maxNodes {
				continue
			}
			for _, term := range terms {
				nodes = append(nodes, graph.Node{ID: xxhash.Sum64String(term) + 2*m.Key, Term: term, Users: &m.users, Bursting: true, Seen: true, Origin: len(origins)})
			}
			origins = append(origins, origin{in, m, sync.OnceValue(func() []reach { return k.reachesOf([]*member{m}) })})
		}
	}
	answers := map[[2]int]bool{}
	k.Graph.Update(nodes, func(a, b *graph.Node) bool {
		pair := [2]int{a.Origin, b.Origin}
		if _, ok := answers[pair]; !ok {
			answers[pair] = k.mayTie(origins[a.Origin], origins[b.Origin])
		}
		return answers[pair]
	})

	for _, c := range k.Graph.Clusters() {
		first := origins[c.Nodes[0].Origin].in
		for _, node := range c.Nodes {
			k.merge(first, origins[node.Origin].in, false)
		}
		first.survivor().Event.Rank = max(first.survivor().Event.Rank, c.Rank)
	}
	_, edges := k.Graph.All()
	for _, e := range edges {
		in := origins[e.A.Origin].in.survivor()
		in.edges = append(in.edges, e)
	}
}

// mayTie allows edges between the terms of two incidents only if chance does not explain their shared users.
func (k *Tracker) mayTie(a, b origin) bool {
	if a.in == b.in {
		return true
	}
	p := k.pairOf(a.in, b.in)
	if wording.IsVague(a.member.Line) || wording.IsVague(b.member.Line) || !k.isYoung(a.in) && !k.isYoung(b.in) || !k.mayJoin(p) {
		return false
	}
	o := overlapOf(a.reaches(), b.reaches())
	return o.beyond >= k.settings.Graph.MinCorrelation && o.evidence >= max(evidenceIfKnown, p.evidence())
}
