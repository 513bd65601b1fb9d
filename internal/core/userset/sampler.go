package userset

import "slices"

// Sampler collects users one by one, and keeps a sample of at most a limit of them. The order in which they come makes no difference.
// Adding is a comparison and an append: repeats are removed only when there are many.
type Sampler struct {
	level Level
	users []uint32
}

// Add adds a user.
func (s *Sampler) Add(user uint32, limit int) {
	if n := len(s.users); user <= s.level.Max() && (n == 0 || s.users[n-1] != user) {
		if s.users = append(s.users, user); n >= 2*limit {
			s.settle(limit)
		}
	}
}

// AddSet adds the users of a set or sample.
func (s *Sampler) AddSet(set Set, limit int) {
	s.level = max(s.level, set.Level)
	if s.users = append(s.users, set.at(s.level)...); len(s.users) > 2*limit {
		s.settle(limit)
	}
}

func (s *Sampler) settle(limit int) {
	slices.Sort(s.users)
	set := Set{s.level, slices.Compact(s.users)}
	set.Users = set.at(set.Level)
	for len(set.Users) > limit {
		set.Halve()
	}
	s.level, s.users = set.Level, set.Users
}

// Set returns the users so far as a new set.
func (s *Sampler) Set(limit int) Set {
	s.settle(limit)
	return Set{s.level, slices.Clone(s.users)}
}

// Reset empties the sampler, and keeps its room.
func (s *Sampler) Reset() { s.level, s.users = 0, s.users[:0] }

// Size returns the bytes that the sampler holds.
func (s *Sampler) Size() int { return 4 * cap(s.users) }
