package cluster

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/burst"
	"github.com/logtopics/logtopicsprocessor/internal/graph"
)

// findInPosts is Find for the microblog preset: the paper's section 3.
// The graph gets the terms that burst now, and keeps those that it has until they are stale: absent from the whole window.
func (f *Finder) findInPosts() (clusters []*Cluster) {
	features := slices.Clone(f.table.Bursting())
	slices.SortStableFunc(features, func(a, b *burst.Feature) int { return cmp.Compare(b.Recent(), a.Recent()) })
	for _, feature := range f.inGraph {
		if !feature.Bursting && f.Graph.Has(feature.Key) {
			features = append(features, feature)
		}
	}
	f.inGraph = features[:min(len(features), graph.MaxNodes)]

	var (
		parts []*part
		nodes []graph.Node
	)
	for i, lines := range f.linesOf(f.inGraph) {
		if len(lines) == 0 {
			continue
		}
		p := &part{feature: f.inGraph[i], strands: make([]Strand, len(lines))}
		node := graph.Node{ID: p.feature.Key, Users: &p.Users, Bursting: p.feature.Bursting, Origin: len(parts)}
		for i, l := range lines {
			p.strands[i], node.Seen = strandOf(l, 0), node.Seen || l.LastSeen() == f.table.Quantum
		}
		for _, t := range lines[0].Terms {
			if t.Feature == p.feature {
				node.Term = lines[0].Text(t)
			}
		}
		p.Users = usersOf(p.strands)
		parts, nodes = append(parts, p), append(nodes, node)
	}
	f.Graph.Update(nodes, nil)

	for _, found := range f.Graph.Clusters() {
		clusters = append(clusters, f.clusterOfPosts(found, partsOf(found, parts)))
	}
	return clusters
}

func (f *Finder) clusterOfPosts(found graph.Cluster, parts []*part) *Cluster {
	c := &Cluster{Cluster: found, Hot: f.table.Quantum, Need: 2}
	for _, p := range parts {
		c.Terms = append(c.Terms, p.feature)
	}
	for _, e := range found.Edges {
		c.Keys = append(c.Keys, e.A.ID+bits.RotateLeft64(e.B.ID, 17))
	}
	// Users may have spread the words over several posts, so that none has two of them.
	counts := map[uint64]int{}
	for _, p := range parts {
		for _, s := range p.strands {
			if counts[s.Kind]++; counts[s.Kind] == c.Need {
				c.Strands = append(c.Strands, s)
			}
		}
	}
	users := usersOf(c.Strands)
	if users.Len() < f.settings.MinUsers {
		c.Need = 1
		c.Strands, _ = strandsWith(parts, 1)
		users = usersOf(c.Strands)
	}
	slices.SortStableFunc(c.Strands, func(a, b Strand) int {
		return cmp.Or(cmp.Compare(counts[b.Kind], counts[a.Kind]), cmp.Compare(b.Users, a.Users))
	})
	c.Reach = Reach{Users: users, Since: f.table.Quantum}
	return c
}

// LeastRank returns the rank of the sparsest cluster of n terms that the thresholds allow.
//
// Each term has minUsers users and each edge the index minCorrelation. A short cycle that joins a cluster brings at most
// two terms for three edges, so there are at least m = ⌈3n/2⌉ − 2 edges, and the rank is minUsers · (1 + 2m·minCorrelation/n).
func LeastRank(n, minUsers int, minCorrelation float64) float64 {
	edges := (3*n+1)/2 - 2
	return float64(minUsers) * (1 + 2*float64(edges)*minCorrelation/float64(n))
}
