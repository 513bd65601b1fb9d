package window

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"
)

// table is scratch space that numbers users in the order in which it meets them.
type table struct {
	slots []int32 // open-addressed: indexes into users, plus one
	shift uint
	users []uint32

	// heads[i] begins the list of the lines of users[i], which is in the reverse of the order in which they were added.
	heads []int32
	links []link
}

type link struct{ line, next int32 }

// Thousands of detectors share a few tables.
var tables = sync.Pool{New: func() any { return new(table) }}

// scatter differs between processes, so that no input can be made to collide. It has no effect on results.
var scatter = rand.Uint64() | 1

// reset empties the table and makes room for n users.
func (t *table) reset(n int) {
	order := uint(bits.Len(uint(n))) + 1
	t.slots, t.shift, t.users = slices.Grow(t.slots[:0], 1<<order)[:1<<order], 64-order, t.users[:0]
	clear(t.slots)
}

// find returns the index of a user in users, where a new one is added.
func (t *table) find(user uint32) (index int32, isNew bool) {
	for i := int(uint64(user) * scatter >> (t.shift & 63)); ; i = (i + 1) & (len(t.slots) - 1) {
		slot := t.slots[i]
		if slot == 0 {
			t.users = append(t.users, user)
			t.slots[i] = int32(len(t.users))
			return t.slots[i] - 1, true
		}
		if t.users[slot-1] == user {
			return slot - 1, false
		}
	}
}

// listLines lists the lines that each user has had in the open quantum.
func (t *table) listLines(lines []*Line) {
	pairs := 0
	for _, l := range lines {
		pairs += int(l.open.count)
	}
	t.reset(pairs)
	t.heads, t.links = t.heads[:0], t.links[:0]
	for line, l := range lines {
		for _, user := range l.openUsers() {
			i, isNew := t.find(user)
			if isNew {
				t.heads = append(t.heads, -1)
			}
			t.links = append(t.links, link{int32(line), t.heads[i]})
			t.heads[i] = int32(len(t.links) - 1)
		}
	}
}
