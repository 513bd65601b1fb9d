package userset

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
)

var population = func() []uint32 {
	random, users := rand.New(rand.NewPCG(1, 1)), make([]uint32, 300_000)
	for i := range users {
		users[i] = random.Uint32()
	}
	return users
}()

// setOf returns the set of users from first to before end, each added twice.
func setOf(first, end int) Set {
	u := NewUnion()
	defer u.Free()
	u.Add(0, population[first:end])
	u.Add(0, population[first:end])
	return u.Set()
}

func TestSmallSetsAreExact(t *testing.T) {
	assert.Equal(t, MaxExact, setOf(0, MaxExact).Len())
	assert.InDelta(t, 0.2, Jaccard(setOf(0, 120), setOf(80, 200)), 1e-12)
	assert.Zero(t, Jaccard(setOf(0, 10), setOf(10, 20)))
	assert.Zero(t, Jaccard(Set{}, Set{}))

	found, tried := Overlap(setOf(0, 2000), setOf(1994, 2004))
	assert.Equal(t, []int{6, 10}, []int{found, tried})
}

func TestLargeSetsAreSamples(t *testing.T) {
	a, b := setOf(0, 200_000), setOf(100_000, 300_000)
	assert.LessOrEqual(t, len(a.Users), MaxExact)
	assert.InEpsilon(t, 200_000, a.Len(), 0.08)
	assert.InDelta(t, 1.0/3, Jaccard(a, b), 0.08)
	assert.InDelta(t, 0.1, Jaccard(a, setOf(0, 20_000)), 0.03, "samples of different levels")
}

func TestShareMinHash(t *testing.T) {
	a, b := Set{Users: []uint32{1, 5, 9}}, Set{Users: []uint32{2, 3, 5}}
	assert.False(t, ShareMinHash(a, b, 2))
	assert.True(t, ShareMinHash(a, b, 3))
}
