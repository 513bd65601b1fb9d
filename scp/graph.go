package scp

import (
	"cmp"
	"slices"
)

// Graph is an undirected graph that keeps its short-cycle clusters.
// It is not safe for concurrent use, not even by readers alone, because a read
// finishes the work of earlier updates.
type Graph[N cmp.Ordered] struct {
	nodes map[N]*node[N]
	// pending holds the edges whose cycles have yet to be looked for. The edges
	// of any short cycle without a pending edge are in one group.
	pending []*edge[N]
	// listed holds the groups of the last call of Clusters, in its order, and
	// unlisted those that have formed or changed since.
	listed   []*group[N]
	unlisted map[*group[N]]struct{}
	serial   uint64
}

// New returns an empty graph.
func New[N cmp.Ordered]() *Graph[N] {
	return &Graph[N]{nodes: map[N]*node[N]{}, unlisted: map[*group[N]]struct{}{}}
}

// AddNode joins n to each of its neighbors, as AddEdge does (section 5.1).
// A node takes no memory while it has no edge.
func (g *Graph[N]) AddNode(n N, neighbors ...N) {
	for _, neighbor := range neighbors {
		g.AddEdge(n, neighbor)
	}
}

// AddEdge joins a and b, and adds them if they are missing (section 5.2).
// It ignores a loop, an edge that is already there, and an end that is NaN.
func (g *Graph[N]) AddEdge(a, b N) {
	if distinct := a < b || b < a; !distinct {
		return
	}
	from, to := g.ensureNode(a), g.ensureNode(b)
	if from.edgeTo(to) == nil {
		g.enqueue(connect(from, to))
	}
}

// RemoveEdge removes the edge between a and b, if there is one (section 5.4).
func (g *Graph[N]) RemoveEdge(a, b N) {
	if e := g.findEdge(a, b); e != nil {
		g.remove(e)
	}
}

// RemoveNode removes n and its edges, if it is there (section 5.3).
func (g *Graph[N]) RemoveNode(n N) {
	v := g.nodes[n]
	for v != nil && v.degree() > 0 {
		g.remove(v.arcs[v.degree()-1].edge)
	}
}

// HasEdge reports whether a and b are joined, in a cluster or not.
func (g *Graph[N]) HasEdge(a, b N) bool {
	return g.findEdge(a, b) != nil
}

// Clusters returns all clusters, ordered by their first edges.
// The slice is the caller's.
func (g *Graph[N]) Clusters() []*Cluster[N] {
	g.settle()
	g.relist()
	clusters := make([]*Cluster[N], len(g.listed))
	for i, grp := range g.listed {
		clusters[i] = grp.cluster
	}
	return clusters
}

// ClustersOf returns the clusters that contain n, in the order of Clusters,
// without going through the others. The slice is the caller's.
func (g *Graph[N]) ClustersOf(n N) []*Cluster[N] {
	v := g.nodes[n]
	if v == nil {
		return nil
	}
	g.settle()
	var clusters []*Cluster[N]
	visit := g.nextSerial()
	for _, a := range v.arcs {
		if grp := a.edge.group; grp != nil && grp.visit != visit {
			grp.visit = visit
			clusters = append(clusters, g.snapshot(grp))
		}
	}
	slices.SortFunc(clusters, compareClusters)
	return clusters
}

func (g *Graph[N]) ensureNode(name N) *node[N] {
	v := g.nodes[name]
	if v == nil {
		v = &node[N]{name: name, serial: g.nextSerial()}
		g.nodes[name] = v
	}
	return v
}

func (g *Graph[N]) findEdge(a, b N) *edge[N] {
	from, to := g.nodes[a], g.nodes[b]
	if from == nil || to == nil {
		return nil
	}
	return from.edgeTo(to)
}

// remove takes e out of the graph, along with an end that has no other edge.
// Only the cluster of e can lose a cycle, so only that one is formed anew.
func (g *Graph[N]) remove(e *edge[N]) {
	if e.group != nil {
		g.dissolve(e.group)
	}
	g.dequeue(e)
	for _, end := range e.ends {
		if end.degree() == 1 {
			delete(g.nodes, end.name)
		}
	}
	e.disconnect()
}

// nextSerial returns a number above all earlier ones. A traversal marks what it
// visits with one, so that no mark ever needs clearing.
func (g *Graph[N]) nextSerial() uint64 {
	g.serial++
	return g.serial
}
