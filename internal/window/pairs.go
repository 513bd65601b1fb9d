package window

import (
	"math/bits"
	"math/rand/v2"
)

// pairSet holds the pairs of line and user that the open quantum has seen, in an open-addressed table.
type pairSet struct {
	slots []uint64 // 0 is free, as lines are numbered from 1
	count int
}

// add adds a pair and reports whether it is new.
func (s *pairSet) add(line, user uint32) bool {
	if 2*s.count >= len(s.slots) {
		s.grow()
	}
	pair := uint64(line)<<32 | uint64(user)
	for i := slotOf(pair, len(s.slots)); ; i = (i + 1) & (len(s.slots) - 1) {
		switch s.slots[i] {
		case pair:
			return false
		case 0:
			s.slots[i] = pair
			s.count++
			return true
		}
	}
}

func (s *pairSet) grow() {
	old := s.slots
	s.slots, s.count = make([]uint64, tableSize(s.count+1)), 0
	for _, pair := range old {
		if pair != 0 {
			s.add(uint32(pair>>32), uint32(pair))
		}
	}
}

// clear empties the set. It keeps the table unless that has become far too large.
func (s *pairSet) clear() {
	if len(s.slots) > 8*tableSize(s.count) {
		s.slots = make([]uint64, len(s.slots)/2)
	}
	clear(s.slots)
	s.count = 0
}

// tableSize returns a power of two that is more than twice n.
func tableSize(n int) int { return 2 << bits.Len(uint(max(n, 4))) }

// scatter differs between processes, so that no input can be made to collide. It has no effect on results.
var scatter = rand.Uint64() | 1

func slotOf(key uint64, size int) int {
	key *= scatter
	return int((key^key>>32)*0x9e3779b97f4a7c15>>32) & (size - 1)
}
