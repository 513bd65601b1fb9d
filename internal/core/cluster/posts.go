package cluster

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
	"github.com/logtopics/logtopicsprocessor/internal/core/window"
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
	for i, posts := range f.linesOf(f.inGraph) {
		if len(posts) > 0 {
			p, node := f.partOfPosts(f.inGraph[i], posts)
			node.Origin = len(parts)
			parts, nodes = append(parts, p), append(nodes, node)
		}
	}
	f.Graph.Update(nodes, nil)

	for _, found := range f.Graph.Clusters() {
		clusters = append(clusters, f.clusterOfPosts(found, partsOf(found, parts)))
	}
	return clusters
}

// partOfPosts returns the part and the node of a term, from all posts in the window that have it.
// Most terms end up in no cluster, so the strands are not summed up yet.
func (f *Finder) partOfPosts(feature *burst.Feature, posts []*window.Line) (*part, graph.Node) {
	p := &part{feature: feature, strands: make([]Strand, len(posts))}
	node := graph.Node{ID: feature.Key, Users: &p.Users, Bursting: feature.Bursting}
	for i, post := range posts {
		p.strands[i].Line, node.Seen = post, node.Seen || post.LastSeen() == f.table.Quantum
	}
	for _, t := range posts[0].Terms {
		if t.Feature == feature {
			node.Term = posts[0].Text(t)
		}
	}
	p.Users = UsersOf(p.strands)
	return p, node
}

func (f *Finder) clusterOfPosts(found graph.Cluster, parts []*part) *Cluster {
	c := &Cluster{Cluster: found, Reach: Reach{Users: usersOfTwo(parts), Since: f.table.Quantum}, Hot: f.table.Quantum, Need: 2}
	for _, e := range found.Edges {
		c.Keys = append(c.Keys, e.A.ID+bits.RotateLeft64(e.B.ID, 17))
	}
	terms := map[*window.Line]int{}
	for _, p := range parts {
		c.Terms = append(c.Terms, p.feature)
		for _, s := range p.strands {
			if terms[s.Line]++; terms[s.Line] == 1 {
				c.Strands = append(c.Strands, strandOf(s.Line, 0))
			}
		}
	}
	// Where most users have spread the terms over several posts, one term is enough for a post to belong.
	whole := slices.DeleteFunc(slices.Clone(c.Strands), func(s Strand) bool { return terms[s.Line] < 2 })
	if 2*UsersOf(whole).Len() > c.Users.Len() {
		c.Strands = whole
	} else {
		c.Need = 1
	}
	slices.SortStableFunc(c.Strands, func(a, b Strand) int {
		return cmp.Or(cmp.Compare(terms[b.Line], terms[a.Line]), cmp.Compare(b.Users, a.Users))
	})
	return c
}

// usersOfTwo returns the users who have at least two of the terms, in one post or in several.
func usersOfTwo(parts []*part) userset.Set {
	union := userset.NewUnion()
	defer union.Free()
	seen := map[uint32]bool{}
	var again []uint32
	for _, p := range parts {
		again = again[:0]
		for _, user := range p.Users.Users {
			if seen[user] {
				again = append(again, user)
			}
			seen[user] = true
		}
		union.Add(p.Users.Level, again)
	}
	return union.Set()
}

// LeastRankFactor is how many times LeastRank a cluster of posts must have. At 1 none would fall short.
const LeastRankFactor = 2

// LeastRank returns the rank of the sparsest cluster of n terms that the thresholds allow.
//
// Each term has minUsers users and each edge the index minCorrelation. A short cycle that joins a cluster brings at most
// two terms for three edges, so there are at least m = ⌈3n/2⌉ − 2 edges, and the rank is minUsers · (1 + 2m·minCorrelation/n).
func LeastRank(n, minUsers int, minCorrelation float64) float64 {
	edges := (3*n+1)/2 - 2
	return float64(minUsers) * (1 + 2*float64(edges)*minCorrelation/float64(n))
}
