package scp_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/logtopics/logtopicsprocessor/scp"
)

const islandSize = 6

// islands returns a chain of small clusters, with a bridge from each to the next.
func islands(count int) []edge {
	var edges []edge
	for i := range count {
		n := i * islandSize
		for j := range islandSize {
			edges = append(edges, between(n+j, n+(j+1)%islandSize))
		}
		edges = append(edges, between(n, n+2), between(n, n+3), between(n+3, n+5), between(n+4, n+islandSize))
	}
	return edges
}

// BenchmarkUpdate removes a random edge or node and puts it back, with a local
// read after each of the two updates.
func BenchmarkUpdate(b *testing.B) {
	for _, count := range []int{100, 1000, 10000} {
		edges := islands(count)
		g := build(edges)
		g.Clusters()
		random := rand.New(rand.NewPCG(1, 1))
		b.Run(fmt.Sprintf("edge/edges=%d", len(edges)), func(b *testing.B) {
			for b.Loop() {
				e := edges[random.IntN(len(edges))]
				g.RemoveEdge(e.A, e.B)
				g.ClustersOf(e.A)
				g.AddEdge(e.A, e.B)
				g.ClustersOf(e.A)
			}
		})
		b.Run(fmt.Sprintf("node/edges=%d", len(edges)), func(b *testing.B) {
			for b.Loop() {
				n := random.IntN(count)*islandSize + 2
				g.RemoveNode(n)
				g.ClustersOf(n - 1)
				g.AddNode(n, n-2, n-1, n+1)
				g.ClustersOf(n)
			}
		})
	}
}

// BenchmarkStep takes out 1% of the edges, puts back those of the step before
// and lists all clusters, by local updates and by building the graph anew.
func BenchmarkStep(b *testing.B) {
	for _, count := range []int{10, 100, 1000} {
		edges := shuffled(islands(count))
		share := len(edges) / 100
		absent := func(step int) (from, to int) { return step % 100 * share, (step%100 + 1) * share }
		b.Run(fmt.Sprintf("local/edges=%d", len(edges)), func(b *testing.B) {
			g := build(edges)
			g.Clusters()
			for step := 0; b.Loop(); step++ {
				from, to := absent(step)
				for _, e := range edges[from:to] {
					g.AddEdge(e.A, e.B)
				}
				from, to = absent(step + 1)
				for _, e := range edges[from:to] {
					g.RemoveEdge(e.A, e.B)
				}
				g.Clusters()
			}
		})
		b.Run(fmt.Sprintf("anew/edges=%d", len(edges)), func(b *testing.B) {
			for step := 0; b.Loop(); step++ {
				from, to := absent(step + 1)
				build(slices.Concat(edges[:from], edges[to:])).Clusters()
			}
		})
	}
}

// BenchmarkShape adds a graph edge by edge and removes it again. It reads when
// half of the edges have come, when all have, when half have gone, and at the end.
func BenchmarkShape(b *testing.B) {
	shapes := []struct {
		name  string
		edges []edge
	}{
		{"sparse", islands(5000)},
		{"clique=300", clique(0, 300)},
		{"clique=512", clique(0, 512)},
		{"shuffled_clique=512", shuffled(clique(0, 512))},
		{"clique_with_triangles=300", withTriangles(clique(0, 300), 0, 300)},
		{"bipartite=200x200", bipartite(200, 200)},
		{"bipartite=2x20000", bipartite(2, 20000)},
		{"star=40000", bipartite(1, 40000)},
		{"two_hubs_with_triangles=10000", shuffled(withTriangles(bipartite(2, 10000), 2, 10002))},
	}
	removals := []struct {
		name   string
		remove func(*scp.Graph[int], edge)
	}{
		{"edges", func(g *scp.Graph[int], e edge) { g.RemoveEdge(e.A, e.B) }},
		{"nodes", func(g *scp.Graph[int], e edge) { g.RemoveNode(e.A) }},
	}
	for _, shape := range shapes {
		for _, removal := range removals {
			b.Run(shape.name+"/remove="+removal.name, func(b *testing.B) {
				for b.Loop() {
					g := scp.New[int]()
					inHalves(g, shape.edges, func(g *scp.Graph[int], e edge) { g.AddEdge(e.A, e.B) })
					inHalves(g, shape.edges, removal.remove)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(shape.edges)), "ns/edge")
			})
		}
	}
}

func inHalves(g *scp.Graph[int], edges []edge, update func(*scp.Graph[int], edge)) {
	for half := range slices.Chunk(edges, (len(edges)+1)/2) {
		for _, e := range half {
			update(g, e)
		}
		g.Clusters()
	}
}

// BenchmarkGrowingClique adds the nodes of a clique some at a time, with a read
// after each portion.
func BenchmarkGrowingClique(b *testing.B) {
	for _, portion := range []int{1, 10, 100} {
		b.Run(fmt.Sprintf("clique=300/portion=%d", portion), func(b *testing.B) {
			for b.Loop() {
				g := scp.New[int]()
				var present []int
				for n := range 300 {
					g.AddNode(n, present...)
					if present = append(present, n); len(present)%portion == 0 {
						g.Clusters()
					}
				}
			}
		})
	}
}
