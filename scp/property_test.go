package scp_test

import (
	"cmp"
	"flag"
	"maps"
	"math/bits"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/logtopics/logtopicsprocessor/scp"
)

// TestMain fixes rapid's seed. The flag -rapid.seed still overrides it.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

type edge = scp.Edge[int]

func between(a, b int) edge { return edge{A: min(a, b), B: max(a, b)} }

func compareEdges(e, f edge) int { return cmp.Or(cmp.Compare(e.A, f.A), cmp.Compare(e.B, f.B)) }

// A model is a graph under test beside a plain record of its edges.
type model struct {
	graph *scp.Graph[int]
	size  int
	edges map[edge]bool
}

func (m *model) add(a, b int) {
	if a != b {
		m.edges[between(a, b)] = true
	}
}

func (m *model) sortedEdges() []edge { return slices.SortedFunc(maps.Keys(m.edges), compareEdges) }

// update makes one random change. It may be a loop, a repeat or a miss.
func (m *model) update(t *rapid.T) {
	// Drawn small numbers are the likelier ones; the hash spreads them out.
	node := rapid.Map(rapid.Uint32(), func(x uint32) int { return int(x*2654435761>>8) % m.size })
	a := node.Draw(t, "node")
	switch rapid.SampledFrom([]string{"AddEdge", "AddEdge", "AddNode", "RemoveEdge", "RemoveNode"}).Draw(t, "update") {
	case "AddEdge":
		b := node.Draw(t, "other")
		m.graph.AddEdge(a, b)
		m.add(a, b)
	case "AddNode":
		neighbors := rapid.SliceOfN(node, 0, 6).Draw(t, "neighbors")
		m.graph.AddNode(a, neighbors...)
		for _, b := range neighbors {
			m.add(a, b)
		}
	case "RemoveEdge":
		e := rapid.SampledFrom(append(m.sortedEdges(), between(a, 0))).Draw(t, "edge")
		m.graph.RemoveEdge(e.B, e.A)
		delete(m.edges, e)
	case "RemoveNode":
		m.graph.RemoveNode(a)
		maps.DeleteFunc(m.edges, func(e edge, _ bool) bool { return e.A == a || e.B == a })
	}
}

// checkAlways runs check on changing graphs of at most maxSize nodes: after
// every update, and again with several updates between reads.
func checkAlways(t *testing.T, maxSize int, check func(*rapid.T, *model)) {
	t.Helper()
	run := func(reads, maxUpdates int) func(*testing.T) {
		return rapid.MakeCheck(func(t *rapid.T) {
			m := &model{scp.New[int](), maxSize - rapid.IntRange(0, maxSize-4).Draw(t, "fewer nodes"), map[edge]bool{}}
			for range reads {
				for range rapid.IntRange(1, maxUpdates).Draw(t, "updates") {
					m.update(t)
				}
				check(t, m)
			}
		})
	}
	t.Run("read after every update", run(60, 1))
	t.Run("read now and then", run(12, 40))
}

// bruteForce follows the definition: it lists every short cycle, and gives its
// edges their lowest label until no label changes.
func bruteForce(edges []edge) [][]edge {
	label := map[edge]int{}
	neighbors := map[int][]int{}
	for i, e := range edges {
		label[e] = i
		neighbors[e.A] = append(neighbors[e.A], e.B)
		neighbors[e.B] = append(neighbors[e.B], e.A)
	}
	var cycles [][]edge
	for _, e := range edges {
		for _, c := range neighbors[e.B] {
			for _, d := range neighbors[e.A] {
				if _, joined := label[between(c, d)]; c > e.A && d > e.B && (joined || c == d) {
					cycle := []edge{e, between(e.B, c), between(e.A, d)}
					if joined {
						cycle = append(cycle, between(c, d))
					}
					cycles = append(cycles, cycle)
				}
			}
		}
	}
	onCycle := map[edge]bool{}
	for changed := true; changed; {
		changed = false
		for _, cycle := range cycles {
			for i, e := range cycle {
				onCycle[e] = true
				if next := label[cycle[(i+1)%len(cycle)]]; next < label[e] {
					label[e], changed = next, true
				}
			}
		}
	}
	clusters := make([][]edge, len(edges))
	for _, e := range edges {
		if onCycle[e] {
			clusters[label[e]] = append(clusters[label[e]], e)
		}
	}
	return slices.DeleteFunc(clusters, func(c []edge) bool { return c == nil })
}

func edgesOf(clusters []*scp.Cluster[int]) [][]edge {
	edges := make([][]edge, len(clusters))
	for i, c := range clusters {
		edges[i] = c.Edges()
	}
	return edges
}

func nodesOf(edges []edge) []int {
	var nodes []int
	for _, e := range edges {
		nodes = append(nodes, e.A, e.B)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

func build(edges []edge) *scp.Graph[int] {
	g := scp.New[int]()
	for _, e := range edges {
		g.AddEdge(e.A, e.B)
	}
	return g
}

// requireClusters is require.Equal without the cost of reflection on success.
func requireClusters(t require.TestingT, want [][]edge, clusters []*scp.Cluster[int]) {
	if got := edgesOf(clusters); !slices.EqualFunc(want, got, slices.Equal) {
		require.Equal(t, want, got)
	}
}

func TestClustersEqualBruteForce(t *testing.T) {
	checkAlways(t, 30, func(t *rapid.T, m *model) {
		want := bruteForce(m.sortedEdges())
		n := rapid.IntRange(0, m.size).Draw(t, "node to look up")
		wantOf := slices.DeleteFunc(slices.Clone(want), func(c []edge) bool { return !slices.Contains(nodesOf(c), n) })
		requireClusters(t, wantOf, m.graph.ClustersOf(n))

		clusters := m.graph.Clusters()
		requireClusters(t, want, clusters)
		for i, c := range clusters {
			require.Equal(t, nodesOf(want[i]), c.Nodes())
		}
		for other := range m.size {
			require.Equal(t, m.edges[between(n, other)], m.graph.HasEdge(n, other))
		}
	})
}

func TestClustersDoNotDependOnOrder(t *testing.T) {
	checkAlways(t, 16, func(t *rapid.T, m *model) {
		reordered := rapid.Permutation(m.sortedEdges()).Draw(t, "order")
		requireClusters(t, edgesOf(build(reordered).Clusters()), m.graph.Clusters())
	})
}

func TestClustersAreBiconnected(t *testing.T) {
	checkAlways(t, 20, func(t *rapid.T, m *model) {
		for _, c := range m.graph.Clusters() {
			nodes, edges := c.Nodes(), c.Edges()
			require.GreaterOrEqual(t, len(nodes), 3)
			for i, cut := range nodes {
				start := nodes[(i+1)%len(nodes)]
				require.Equal(t, len(nodes)-1, countReachable(edges, start, cut), "node %d cuts %v", cut, edges)
			}
		}
	})
}

// countReachable counts the nodes that start reaches without passing cut.
func countReachable(edges []edge, start, cut int) int {
	reached := uint(1) << start
	for before := uint(0); before != reached; {
		before = reached
		for _, e := range edges {
			if ends := uint(1)<<e.A | 1<<e.B; e.A != cut && e.B != cut && reached&ends != 0 {
				reached |= ends
			}
		}
	}
	return bits.OnesCount(reached)
}

func TestStrictMajoritiesStayWhole(t *testing.T) {
	largest := 0
	checkAlways(t, 9, func(t *rapid.T, m *model) {
		neighbors := make([]uint, m.size)
		for e := range m.edges {
			neighbors[e.A] |= 1 << e.B
			neighbors[e.B] |= 1 << e.A
		}
		edges, clusters := m.sortedEdges(), edgesOf(m.graph.Clusters())
		for set := range uint(1) << m.size {
			if !isStrictMajority(neighbors, set) {
				continue
			}
			largest = max(largest, bits.OnesCount(set))
			inner := slices.DeleteFunc(slices.Clone(edges), func(e edge) bool { return set>>e.A&(set>>e.B)&1 == 0 })
			if !slices.ContainsFunc(clusters, func(c []edge) bool { return containsAll(c, inner) }) {
				t.Fatalf("no cluster holds all of %v: %v", inner, clusters)
			}
		}
	})
	require.GreaterOrEqual(t, largest, 7, "the graphs are too sparse to test the claim")
}

// isStrictMajority reports whether set has three or more nodes, each joined to
// more than half of the others.
func isStrictMajority(neighbors []uint, set uint) bool {
	size := bits.OnesCount(set)
	for n, adjacent := range neighbors {
		if set>>n&1 == 1 && 2*bits.OnesCount(adjacent&set) <= size-1 {
			return false
		}
	}
	return size >= 3
}

func containsAll(edges, subset []edge) bool {
	return !slices.ContainsFunc(subset, func(e edge) bool { return !slices.Contains(edges, e) })
}
