package main

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/logtopics/logtopicsprocessor/scp"
)

type edge = scp.Edge[int64]

func edgeOf(a, b int64) edge { return edge{A: min(a, b), B: max(a, b)} }

func compareEdges(e, f edge) int { return cmp.Or(cmp.Compare(e.A, f.A), cmp.Compare(e.B, f.B)) }

// A scheme is one of the ways to cluster a graph that section 7.3 compares. It takes sorted edges.
type scheme func(edges []edge) (clusters [][]edge)

func shortCycles(edges []edge) (clusters [][]edge) {
	for _, c := range clustersFromScratch(edges) {
		clusters = append(clusters, c.Edges())
	}
	return clusters
}

func clustersFromScratch(edges []edge) []*scp.Cluster[int64] {
	g := scp.New[int64]()
	for _, e := range edges {
		g.AddEdge(e.A, e.B)
	}
	return g.Clusters()
}

// biconnected returns the biconnected components of three nodes or more.
func biconnected(edges []edge) [][]edge {
	return slices.DeleteFunc(biconnectedAndEdges(edges), func(block []edge) bool { return len(block) == 1 })
}

// biconnectedAndEdges also makes a cluster of each edge that is on no cycle.
func biconnectedAndEdges(edges []edge) [][]edge {
	return blocks(gonumGraph(edges), edges)
}

func gonumGraph(edges []edge) *simple.UndirectedGraph {
	g := simple.NewUndirectedGraph()
	addEdges(g, edges)
	return g
}

func addEdges(g *simple.UndirectedGraph, edges []edge) {
	for _, e := range edges {
		g.SetEdge(simple.Edge{F: simple.Node(e.A), T: simple.Node(e.B)})
	}
}

// blocks groups the edges of g by biconnected component. Gonum has no function for that, but it finds a cycle basis,
// and two edges are in one component exactly if a chain of basis cycles with common edges leads from one to the other.
func blocks(g graph.Undirected, edges []edge) (groups [][]edge) {
	parent := map[edge]edge{}
	root := func(e edge) edge {
		top := e
		for next, ok := parent[top]; ok; next, ok = parent[top] {
			top = next
		}
		if top != e {
			parent[e] = top
		}
		return top
	}
	for _, cycle := range topo.UndirectedCyclesIn(g) {
		first := root(edgeOf(cycle[0].ID(), cycle[1].ID()))
		for i := 2; i < len(cycle); i++ {
			if other := root(edgeOf(cycle[i-1].ID(), cycle[i].ID())); other != first {
				parent[other] = first
			}
		}
	}
	index := map[edge]int{}
	for _, e := range edges {
		top := root(e)
		if _, ok := index[top]; !ok {
			index[top], groups = len(groups), append(groups, nil)
		}
		groups[index[top]] = append(groups[index[top]], e)
	}
	return groups
}
