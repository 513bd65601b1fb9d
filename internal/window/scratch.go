package window

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/logtopics/logtopicsprocessor/internal/burst"
)

// scratch is the space for closing a quantum. It numbers users in the order in which it meets them.
type scratch struct {
	slots []int32 // open-addressed: indexes into users, plus one
	shift uint
	users []uint32

	// heads[i] begins the list of the lines of users[i], which is in the reverse of the order in which they were added.
	heads []int32
	links []link

	features []*burst.Feature
	tallies  []tally // for each of features
	spans    []span  // for each line
	shared   []int32 // indexes into features
}

type link struct{ line, next int32 }

// Thousands of detectors share a few.
var scratches = sync.Pool{New: func() any { return new(scratch) }}

// scatter differs between processes, so that no input can be made to collide. It has no effect on results.
var scatter = rand.Uint64() | 1

// reset empties the table and makes room for n users.
func (s *scratch) reset(n int) {
	order := uint(bits.Len(uint(n))) + 1
	s.slots, s.shift, s.users = slices.Grow(s.slots[:0], 1<<order)[:1<<order], 64-order, s.users[:0]
	clear(s.slots)
}

// find returns the index of a user in users, where a new one is added.
func (s *scratch) find(user uint32) (index int32, isNew bool) {
	for i := int(uint64(user) * scatter >> (s.shift & 63)); ; i = (i + 1) & (len(s.slots) - 1) {
		slot := s.slots[i]
		if slot == 0 {
			s.users = append(s.users, user)
			s.slots[i] = int32(len(s.users))
			return s.slots[i] - 1, true
		}
		if s.users[slot-1] == user {
			return slot - 1, false
		}
	}
}

// listLines lists the lines that each user has had in the open quantum.
func (s *scratch) listLines(lines []*Line) {
	pairs := 0
	for _, l := range lines {
		pairs += int(l.open.count)
	}
	s.reset(pairs)
	s.heads, s.links = s.heads[:0], s.links[:0]
	for line, l := range lines {
		for _, user := range l.openUsers() {
			i, isNew := s.find(user)
			if isNew {
				s.heads = append(s.heads, -1)
			}
			s.links = append(s.links, link{int32(line), s.heads[i]})
			s.heads[i] = int32(len(s.links) - 1)
		}
	}
}
