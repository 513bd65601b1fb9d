package cluster

import (
	"math"
	"math/bits"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
	"github.com/logtopics/logtopicsprocessor/scp"
)

func TestLeastRankIsThatOfTheSparsestCluster(t *testing.T) {
	const nodes, minUsers, minCorrelation = 6, 4, 0.2
	var pairs [][2]int
	for a := range nodes {
		for b := range a {
			pairs = append(pairs, [2]int{a, b})
		}
	}
	least := map[int]float64{3: math.Inf(1), 4: math.Inf(1), 5: math.Inf(1), 6: math.Inf(1)}
	for chosen := range uint(1) << len(pairs) { // every graph on these nodes that is sparse enough to matter
		if bits.OnesCount(chosen) > 7 {
			continue
		}
		g := scp.New[int]()
		for i, pair := range pairs {
			if chosen>>i&1 == 1 {
				g.AddEdge(pair[0], pair[1])
			}
		}
		for _, c := range g.Clusters() {
			n, rank := len(c.Nodes()), c.Rank(func(int) float64 { return minUsers }, func(_, _ int) float64 { return minCorrelation })
			least[n] = min(least[n], rank)
		}
	}
	for n, rank := range least {
		assert.InDelta(t, rank, LeastRank(n, minUsers, minCorrelation), 1e-9, "%d terms", n)
	}
}

func TestUsersOfTwoKeepsTheSampleConsistent(t *testing.T) {
	const large = math.MaxUint32 // in no sample above level 0
	partWith := func(level userset.Level, users ...uint32) *part {
		return &part{Reach: Reach{Users: userset.Set{Level: level, Users: users}}}
	}
	parts := []*part{partWith(0, 1, 2, large), partWith(0, 2, 3, large), partWith(0, 2, 4)}
	assert.Equal(t, userset.Set{Users: []uint32{2, large}}, usersOfTwo(parts))
	assert.Equal(t, userset.Set{Level: 1, Users: []uint32{2, 3}}, usersOfTwo(append(parts, partWith(1, 3, 5))))
}
