package scp_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/logtopics/logtopicsprocessor/scp"
)

// clique returns the edges among the nodes from first up to, but without, end.
func clique(first, end int) []edge {
	var edges []edge
	for a := first; a < end; a++ {
		for b := a + 1; b < end; b++ {
			edges = append(edges, between(a, b))
		}
	}
	return edges
}

// bipartite returns the edges from each of left nodes to each of right others.
func bipartite(left, right int) []edge {
	var edges []edge
	for a := range left {
		for b := range right {
			edges = append(edges, between(a, left+b))
		}
	}
	return edges
}

// withTriangles hangs a triangle on each node from first up to, but without, end.
func withTriangles(edges []edge, first, end int) []edge {
	for n := first; n < end; n++ {
		a, b := end+2*n, end+2*n+1
		edges = append(edges, between(n, a), between(n, b), between(a, b))
	}
	return edges
}

func shuffled(edges []edge) []edge {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
	return edges
}

// These shapes take the short cuts for dense graphs and hubs, which random
// graphs seldom do.
func TestDenseShapesEqualBruteForce(t *testing.T) {
	shapes := map[string][]edge{
		"clique":                  clique(0, 12),
		"cliques sharing a node":  append(clique(0, 8), clique(7, 15)...),
		"clique with triangles":   withTriangles(clique(0, 8), 0, 8),
		"bipartite":               bipartite(6, 9),
		"two hubs with triangles": withTriangles(bipartite(2, 20), 2, 22),
	}
	for name, edges := range shapes {
		t.Run(name, func(t *testing.T) {
			shuffled(edges)
			for _, stride := range []int{1, 7, 30, len(edges)} {
				m := &model{graph: scp.New[int](), edges: map[edge]bool{}}
				for i := range 2 * len(edges) {
					if e := edges[i%len(edges)]; i < len(edges) {
						m.graph.AddEdge(e.A, e.B)
						m.add(e.A, e.B)
					} else {
						m.graph.RemoveEdge(e.A, e.B)
						delete(m.edges, e)
					}
					if (i+1)%stride == 0 {
						requireClusters(t, bruteForce(m.sortedEdges()), m.graph.Clusters())
					}
				}
			}
		})
	}
}

// Dense blocks that overlap in a few nodes give batches in which some nodes can
// be skipped and others cannot.
func TestOverlappingBlocksEqualBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		m := &model{scp.New[int](), 80, map[edge]bool{}}
		for range 4 {
			for range rapid.IntRange(0, 3).Draw(t, "blocks") {
				members := random.Perm(m.size)
				block := clique(0, 2+random.IntN(9))
				if random.IntN(2) == 0 {
					block = bipartite(1+random.IntN(7), 1+random.IntN(9))
				}
				for _, e := range block {
					m.graph.AddEdge(members[e.A], members[e.B])
					m.add(members[e.A], members[e.B])
				}
			}
			m.update(t)
			requireClusters(t, bruteForce(m.sortedEdges()), m.graph.Clusters())
		}
	})
}

func TestLargeCliqueComesAndGoes(t *testing.T) {
	g := build(shuffled(clique(0, 300)))
	requireClusters(t, [][]edge{clique(0, 300)}, g.Clusters())
	for n := range 300 {
		g.RemoveNode(n)
		if n%100 == 0 {
			requireClusters(t, [][]edge{clique(n+1, 300)}, g.Clusters())
		}
	}
	assert.Empty(t, g.Clusters())
}

func TestResultsBelongToTheCaller(t *testing.T) {
	g := build(clique(0, 3))
	triangle := g.Clusters()[0]
	clear(g.Clusters())
	clear(triangle.Nodes())
	clear(triangle.Edges())
	requireClusters(t, [][]edge{clique(0, 3)}, g.Clusters())

	g.AddNode(3, 0, 1)
	g.RemoveNode(2)
	assert.Equal(t, []int{0, 1, 3}, g.Clusters()[0].Nodes())
	assert.Equal(t, []int{0, 1, 2}, triangle.Nodes())
	assert.Equal(t, clique(0, 3), triangle.Edges())
}

func TestNaNIsNoNode(t *testing.T) {
	g := scp.New[float64]()
	g.AddEdge(1, 2)
	g.AddNode(math.NaN(), 1, 2, math.NaN())
	assert.False(t, g.HasEdge(1, math.NaN()))
	assert.Empty(t, g.Clusters())
}

func TestRankIsTheMatrixProduct(t *testing.T) {
	g := build([]edge{between(0, 1), between(1, 2), between(2, 3), between(0, 3), between(0, 2), between(3, 4)})
	weights := []float64{4, 7, 11, 20}
	correlations := [][]float64{
		{1, 0.2, 0.3, 0.5},
		{0.2, 1, 0.7, 0},
		{0.3, 0.7, 1, 0.9},
		{0.5, 0, 0.9, 1},
	}
	var sum float64
	for i, row := range correlations {
		for _, correlation := range row {
			sum += weights[i] * correlation
		}
	}
	rank := g.Clusters()[0].Rank(
		func(n int) float64 { return weights[n] },
		func(a, b int) float64 {
			require.Less(t, a, b)
			require.True(t, g.HasEdge(a, b))
			return correlations[a][b]
		},
	)
	assert.InDelta(t, sum/4, rank, 1e-12)
}
