package userset

import (
	"slices"
	"sync"
)

const unionSlots = 4 * MaxExact

// Union collects the users of several sets or samples.
type Union struct {
	level Level
	users []uint32
	// slots is an open-addressed table of users. A slot is in use if its high half is the present round, so clearing costs nothing.
	slots [unionSlots]uint64
	round uint64
}

// The table is too large for each of thousands of detectors to own one.
var unions = sync.Pool{New: func() any { return new(Union) }}

// NewUnion returns an empty union. Call Free when it is no longer needed.
func NewUnion() *Union {
	u := unions.Get().(*Union)
	u.Reset()
	return u
}

// Free ends the use of the union.
func (u *Union) Free() { unions.Put(u) }

// Reset empties the union.
func (u *Union) Reset() {
	u.level, u.users = 0, u.users[:0]
	u.nextRound()
}

func (u *Union) nextRound() {
	if u.round += 1 << 32; u.round == 0 {
		u.slots, u.round = [unionSlots]uint64{}, 1<<32
	}
}

// Add adds the users of a sample, in any order.
func (u *Union) Add(level Level, users []uint32) {
	if level > u.level {
		u.thin(level)
	}
	for _, user := range users {
		if user <= u.level.Max() && u.insert(user) {
			if u.users = append(u.users, user); len(u.users) > MaxExact {
				u.thin(u.level + 1)
			}
		}
	}
}

func (u *Union) insert(user uint32) bool {
	for i := user; ; i++ {
		slot := &u.slots[i%unionSlots]
		if *slot < u.round {
			*slot = u.round | uint64(user)
			return true
		}
		if uint32(*slot) == user {
			return false
		}
	}
}

func (u *Union) thin(level Level) {
	u.level = level
	u.users = slices.DeleteFunc(u.users, func(user uint32) bool { return user > level.Max() })
	u.nextRound()
	for _, user := range u.users {
		u.insert(user)
	}
	if len(u.users) > MaxExact {
		u.thin(level + 1)
	}
}

// Len estimates the number of users.
func (u *Union) Len() int { return len(u.users) * u.level.Weight() }

// Set returns the users as a new set.
func (u *Union) Set() Set {
	users := slices.Clone(u.users)
	slices.Sort(users)
	return Set{u.level, users}
}
