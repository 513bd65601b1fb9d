// Package graph keeps the active graph, the paper's AKG: bursting terms, joined where their users are the same.
package graph

import (
	"cmp"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
	"github.com/logtopics/logtopicsprocessor/scp"
)

// MaxNodes bounds the graph, and with it the work of a quantum.
const MaxNodes = 512

// Settings are a graph's parameters.
type Settings struct {
	MinCorrelation float64
	// MinHashes, if above 0, is the paper's p: terms are joined if their p smallest user hashes have one in common.
	MinHashes int
}

// Node is a term as it stands at the end of a quantum.
type Node struct {
	ID    uint64
	Term  string
	Users *userset.Set // nodes may share one
	// Bursting is the high state. Only two bursting nodes can gain an edge.
	Bursting bool
	// Seen says that the term occurred in this quantum. Only such a node has its edges checked.
	Seen bool
	// Origin is for the caller.
	Origin int
}

// Edge joins two nodes.
type Edge struct {
	A, B        *Node
	Correlation float64
}

// Cluster is a short-cycle cluster of the graph.
type Cluster struct {
	Nodes []*Node
	Edges []Edge
	Rank  float64
}

type vertex struct {
	Node
	edges map[*vertex]float64
	round uint64 // the last update that listed it
}

// Graph is the active graph.
type Graph struct {
	settings Settings
	vertices map[uint64]*vertex
	clusters *scp.Graph[uint64]
	edges    int
	round    uint64
}

// New returns an empty graph.
func New(settings Settings) *Graph { return &Graph{settings: settings} }

// Has reports whether a node is in the graph.
func (g *Graph) Has(id uint64) bool { return g.vertices[id] != nil }

// Len returns the number of nodes and edges.
func (g *Graph) Len() (nodes, edges int) { return len(g.vertices), g.edges }

// Size estimates the graph's memory in bytes.
func (g *Graph) Size() int { return 128 + 640*len(g.vertices) + 320*g.edges }

// Update makes nodes, at most MaxNodes, the nodes of the graph, and brings the edges up to date as the paper's section 3.2.1 does.
// If mayJoin is not nil, a new edge between nodes with different user sets also needs its consent.
func (g *Graph) Update(nodes []Node, mayJoin func(a, b *Node) bool) {
	if len(nodes) == 0 {
		*g = Graph{settings: g.settings}
		return
	}
	vertices := g.replace(nodes)
	correlate := g.correlator()
	var bursting, touched []*vertex
	for _, v := range vertices {
		if v.Bursting {
			bursting = append(bursting, v)
		}
		if !v.Seen {
			continue
		}
		touched = append(touched, v)
		for w := range v.edges {
			if !w.Seen {
				touched = append(touched, w)
			} else if w.ID < v.ID {
				continue
			}
			if correlation := correlate(v, w); correlation > 0 {
				v.edges[w], w.edges[v] = correlation, correlation
			} else {
				g.removeEdge(v, w)
			}
		}
	}
	for i, v := range bursting {
		for _, w := range bursting[:i] {
			if _, joined := v.edges[w]; joined || v.Users != w.Users && mayJoin != nil && !mayJoin(&v.Node, &w.Node) {
				continue
			}
			if correlation := correlate(v, w); correlation > 0 {
				v.edges[w], w.edges[v] = correlation, correlation
				g.clusters.AddEdge(v.ID, w.ID)
				g.edges++
			}
		}
	}
	// The lazy update of section 3.1: a term that no longer bursts stays while a cluster holds it, or until something touches it.
	for _, v := range slices.DeleteFunc(touched, func(v *vertex) bool { return v.Bursting || len(g.clusters.ClustersOf(v.ID)) > 0 }) {
		g.remove(v)
	}
}

// replace returns the vertices of nodes, and removes all others.
func (g *Graph) replace(nodes []Node) []*vertex {
	if g.vertices == nil {
		g.vertices, g.clusters = map[uint64]*vertex{}, scp.New[uint64]()
	}
	g.round++
	vertices := make([]*vertex, 0, len(nodes))
	for _, node := range nodes {
		v := g.vertices[node.ID]
		if v == nil {
			v = &vertex{edges: map[*vertex]float64{}}
			g.vertices[node.ID] = v
		}
		if v.round != g.round {
			v.Node, v.round, vertices = node, g.round, append(vertices, v)
		}
	}
	for _, v := range g.vertices {
		if v.round != g.round {
			g.remove(v)
		}
	}
	return vertices
}

// correlator returns a function that gives the Jaccard index of two vertices if it earns them an edge, and else 0.
func (g *Graph) correlator() func(v, w *vertex) float64 {
	known := map[[2]*userset.Set]float64{}
	return func(v, w *vertex) float64 {
		if v.Users == w.Users {
			return 1
		}
		if v.ID > w.ID {
			v, w = w, v
		}
		pair := [2]*userset.Set{v.Users, w.Users}
		correlation, ok := known[pair]
		if !ok {
			correlation = g.settings.correlation(*v.Users, *w.Users)
			known[pair] = correlation
		}
		return correlation
	}
}

func (s Settings) correlation(a, b userset.Set) float64 {
	if s.MinHashes > 0 {
		if !userset.ShareMinHash(a, b, s.MinHashes) {
			return 0
		}
		return userset.Jaccard(a, b) // for the rank
	}
	if float64(min(a.Len(), b.Len())) < s.MinCorrelation*float64(max(a.Len(), b.Len()))-tolerance {
		return 0
	}
	if correlation := userset.Jaccard(a, b); correlation >= s.MinCorrelation-tolerance {
		return correlation
	}
	return 0
}

// tolerance lets an index that equals the threshold pass, whatever the rounding.
const tolerance = 1e-9

func (g *Graph) removeEdge(v, w *vertex) {
	delete(v.edges, w)
	delete(w.edges, v)
	g.clusters.RemoveEdge(v.ID, w.ID)
	g.edges--
}

func (g *Graph) remove(v *vertex) {
	for w := range v.edges {
		delete(w.edges, v)
	}
	g.edges -= len(v.edges)
	v.edges = nil
	g.clusters.RemoveNode(v.ID)
	delete(g.vertices, v.ID)
}

// Clusters returns the graph's clusters, the highest rank first.
func (g *Graph) Clusters() (clusters []Cluster) {
	if g.clusters == nil {
		return nil
	}
	correlation := func(a, b uint64) float64 { return g.vertices[a].edges[g.vertices[b]] }
	for _, found := range g.clusters.Clusters() {
		c := Cluster{Rank: found.Rank(func(id uint64) float64 { return float64(g.vertices[id].Users.Len()) }, correlation)}
		for _, id := range found.Nodes() {
			c.Nodes = append(c.Nodes, &g.vertices[id].Node)
		}
		for _, e := range found.Edges() {
			c.Edges = append(c.Edges, Edge{&g.vertices[e.A].Node, &g.vertices[e.B].Node, correlation(e.A, e.B)})
		}
		clusters = append(clusters, c)
	}
	slices.SortStableFunc(clusters, func(a, b Cluster) int { return cmp.Compare(b.Rank, a.Rank) })
	return clusters
}

// All returns the graph's nodes and edges, ordered by their ids.
func (g *Graph) All() (nodes []*Node, edges []Edge) {
	for _, v := range g.vertices {
		nodes = append(nodes, &v.Node)
		for w, correlation := range v.edges {
			if v.ID < w.ID {
				edges = append(edges, Edge{&v.Node, &w.Node, correlation})
			}
		}
	}
	slices.SortFunc(nodes, func(a, b *Node) int { return cmp.Compare(a.ID, b.ID) })
	slices.SortFunc(edges, func(a, b Edge) int { return cmp.Or(cmp.Compare(a.A.ID, b.A.ID), cmp.Compare(a.B.ID, b.B.ID)) })
	return nodes, edges
}
