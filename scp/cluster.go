package scp

import (
	"cmp"
	"slices"
)

// Edge joins two nodes, with A < B.
type Edge[N cmp.Ordered] struct{ A, B N }

// Cluster is a short-cycle cluster as it was when the graph was read. Later
// updates do not change it, so it may be kept and shared among goroutines.
type Cluster[N cmp.Ordered] struct {
	nodes []N    // sorted
	edges []pair // sorted
}

// A pair is two indexes into Cluster.nodes, the lower one in the upper half, so
// that pairs sort as their edges do.
type pair uint64

func makePair(i, j int) pair { return pair(min(i, j))<<32 | pair(max(i, j)) }

func (p pair) split() (i, j uint32) { return uint32(p >> 32), uint32(p) }

// Nodes returns the cluster's nodes in ascending order. The slice is the caller's.
func (c *Cluster[N]) Nodes() []N {
	return slices.Clone(c.nodes)
}

// Edges returns the cluster's edges, sorted by A and then B. The slice is the
// caller's. An edge of the graph between two of the cluster's nodes is left out
// if no short cycle ties it to the cluster.
func (c *Cluster[N]) Edges() []Edge[N] {
	edges := make([]Edge[N], len(c.edges))
	for i, p := range c.edges {
		edges[i] = c.edge(p)
	}
	return edges
}

// IsMajorityQuasiClique reports whether the cluster's edges join each of its
// nodes to at least half of the others (section 4.2).
func (c *Cluster[N]) IsMajorityQuasiClique() bool {
	degrees := make([]int, len(c.nodes))
	for _, p := range c.edges {
		i, j := p.split()
		degrees[i]++
		degrees[j]++
	}
	return 2*slices.Min(degrees) >= len(c.nodes)-1
}

// Rank returns the sum of the entries of W·C over the number of nodes
// (section 6). W is the row of the nodes' weights. C has ones on its diagonal,
// the correlation where the cluster has an edge, and zeros elsewhere.
//
// Rank calls weight once for each node and correlation once for each edge, with
// a < b. It sums in sorted order, so equal clusters get the very same rank.
func (c *Cluster[N]) Rank(weight func(N) float64, correlation func(a, b N) float64) float64 {
	var sum float64
	weights := make([]float64, len(c.nodes))
	for i, n := range c.nodes {
		weights[i] = weight(n)
		sum += weights[i]
	}
	for _, p := range c.edges {
		i, j := p.split()
		sum += (weights[i] + weights[j]) * correlation(c.nodes[i], c.nodes[j])
	}
	return sum / float64(len(c.nodes))
}

func (c *Cluster[N]) edge(p pair) Edge[N] {
	i, j := p.split()
	return Edge[N]{c.nodes[i], c.nodes[j]}
}

// compareClusters orders clusters by their first edges, which no two share.
func compareClusters[N cmp.Ordered](c, d *Cluster[N]) int {
	e, f := c.edge(c.edges[0]), d.edge(d.edges[0])
	return cmp.Or(cmp.Compare(e.A, f.A), cmp.Compare(e.B, f.B))
}

// snapshot returns grp as a Cluster, which it builds only after a change.
func (g *Graph[N]) snapshot(grp *group[N]) *Cluster[N] {
	if grp.cluster != nil {
		return grp.cluster
	}
	nodes := make([]*node[N], 0, 16) // most clusters fit, and stay off the heap
	visit := g.nextSerial()
	for _, e := range grp.edges {
		for _, v := range e.ends {
			if v.visit != visit {
				v.visit = visit
				nodes = append(nodes, v)
			}
		}
	}
	slices.SortFunc(nodes, func(v, w *node[N]) int { return cmp.Compare(v.name, w.name) })

	c := &Cluster[N]{nodes: make([]N, len(nodes)), edges: make([]pair, len(grp.edges))}
	for i, v := range nodes {
		v.index, c.nodes[i] = i, v.name
	}
	for i, e := range grp.edges {
		c.edges[i] = makePair(e.ends[0].index, e.ends[1].index)
	}
	slices.Sort(c.edges)
	grp.cluster = c
	return c
}
