package window

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
)

// scratch is the space for closing a quantum.
type scratch struct {
	slots []uint32 // an open-addressed set of users other than 0
	shift uint
	zero  bool // whether 0 is in the set

	pairs, spare []pair

	features []*burst.Feature
	tallies  []tally // for each of features
	spans    []span  // for each line
	shared   []int32 // indexes into features
}

// Thousands of detectors share a few.
var scratches = sync.Pool{New: func() any { return new(scratch) }}

// scatter differs between processes, so that no input can be made to collide. It has no effect on results.
var scatter = rand.Uint64() | 1

// reset empties the set and makes room for n users.
func (s *scratch) reset(n int) {
	order := uint(bits.Len(uint(n))) + 1
	s.slots, s.shift, s.zero = slices.Grow(s.slots[:0], 1<<order)[:1<<order], 64-order, false
	clear(s.slots)
}

// add puts a user into the set, and reports whether they are new.
func (s *scratch) add(user uint32) (isNew bool) {
	if user == 0 {
		isNew, s.zero = !s.zero, true
		return isNew
	}
	for i := int(uint64(user) * scatter >> (s.shift & 63)); ; i = (i + 1) & (len(s.slots) - 1) {
		if slot := s.slots[i]; slot == 0 || slot == user {
			s.slots[i] = user
			return slot == 0
		}
	}
}
