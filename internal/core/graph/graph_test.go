package graph

import (
	"flag"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
	"github.com/logtopics/logtopicsprocessor/scp"
)

// TestMain makes the property test repeatable, unless -rapid.seed says otherwise.
func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // rapid defines the flag
	os.Exit(m.Run())
}

func bursting(id uint64, users ...uint32) Node {
	return Node{ID: id, Users: &userset.Set{Users: users}, Bursting: true, Seen: true}
}

func TestCorrelation(t *testing.T) {
	for name, test := range map[string]struct {
		a, b           []uint32
		exact, minHash float64
	}{
		"at the threshold":     {[]uint32{1}, []uint32{1, 2, 3, 4, 5}, 0.2, 0.2},
		"no user in common":    {[]uint32{1, 2}, []uint32{3, 4}, 0, 0},
		"invented by minhash":  {[]uint32{1, 3, 4, 5}, []uint32{2, 3, 6, 7, 8}, 0, 0.125},
		"missed by minhash":    {[]uint32{1, 2, 5, 6}, []uint32{5, 6}, 0.5, 0},
		"too unlike in number": {[]uint32{6}, []uint32{1, 2, 3, 4, 5, 6}, 0, 0},
	} {
		a, b := userset.Set{Users: test.a}, userset.Set{Users: test.b}
		assert.InDelta(t, test.exact, Settings{MinCorrelation: 0.2}.correlation(a, b), 1e-9, name)
		assert.InDelta(t, test.minHash, Settings{MinCorrelation: 0.2, MinHashes: 2}.correlation(a, b), 1e-9, name)
	}
}

func TestOnlyNodesWithOneUserSetJoinWithoutConsent(t *testing.T) {
	a, b, c := bursting(1, 7, 8), bursting(2), bursting(3, 7, 8)
	b.Users = a.Users
	g := New(Settings{MinCorrelation: 0.2})
	g.Update([]Node{a, b, c}, func(_, _ *Node) bool { return false })
	_, edges := g.All()
	assert.Equal(t, []Edge{{&a, &b, 1}}, edges)
}

func TestClustersComeByRank(t *testing.T) {
	g := New(Settings{MinCorrelation: 0.2})
	g.Update([]Node{bursting(1, 7), bursting(2, 7), bursting(3, 7), bursting(4, 8, 9), bursting(5, 8, 9), bursting(6, 8, 9)}, nil)
	var ranks []float64
	for _, c := range g.Clusters() {
		ranks = append(ranks, c.Rank)
	}
	assert.Equal(t, []float64{6, 3}, ranks)
}

func TestUpdateKeepsEdgesAndClustersInStep(t *testing.T) {
	settings := Settings{MinCorrelation: 0.3}
	rapid.Check(t, func(t *rapid.T) {
		g := New(settings)
		for range 8 {
			var nodes []Node
			for _, id := range rapid.SliceOfDistinct(rapid.Uint64Range(0, 8), rapid.ID).Draw(t, "ids") {
				users := rapid.SliceOfNDistinct(rapid.Uint32Range(0, 5), 1, 4, rapid.ID).Draw(t, "users")
				node, state := bursting(id, slices.Sorted(slices.Values(users))...), rapid.IntRange(0, 3).Draw(t, "state")
				node.Bursting, node.Seen = state <= 1, state <= 2
				nodes = append(nodes, node)
			}
			g.Update(nodes, nil)

			kept, edges := g.All()
			fresh := scp.New[uint64]()
			for _, e := range edges {
				fresh.AddEdge(e.A.ID, e.B.ID)
				if e.A.Seen || e.B.Seen {
					require.InDelta(t, userset.Jaccard(*e.A.Users, *e.B.Users), e.Correlation, 1e-9)
					require.GreaterOrEqual(t, e.Correlation, settings.MinCorrelation)
				}
			}
			for i, a := range kept {
				require.True(t, a.Bursting || !a.Seen || len(fresh.ClustersOf(a.ID)) > 0, "node %d should have left", a.ID)
				for _, b := range kept[:i] {
					if a.Bursting && b.Bursting {
						require.Equal(t, userset.Jaccard(*a.Users, *b.Users) >= settings.MinCorrelation, fresh.HasEdge(a.ID, b.ID))
					}
				}
			}
			_, count := g.Len()
			require.Len(t, edges, count)
			require.Len(t, g.Clusters(), len(fresh.Clusters()))
		}
	})
}
