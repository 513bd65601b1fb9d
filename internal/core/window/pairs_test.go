package window

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestRadixSortOrdersByUserAndThenByLine(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var s scratch
	for line := range 5000 {
		s.pairs = append(s.pairs, pair(random.Uint32()>>random.IntN(33))<<32|pair(line))
	}
	want := slices.Sorted(slices.Values(s.pairs))
	s.radixSort()
	assert.Equal(t, want, s.pairs)
}

func TestEveryUserIsNewOnce(t *testing.T) {
	var s scratch
	for range 2 {
		s.reset(3)
		for _, user := range []uint32{0, 1, 1 << 31} {
			assert.True(t, s.add(user))
			assert.False(t, s.add(user))
		}
	}
}
