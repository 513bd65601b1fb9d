// Package userset holds sets of user hashes that turn into consistent samples when they grow large.
//
// A sample at level L holds the users whose hash lies in the lowest 2^-L of the range. Because every set keeps the same
// users, unions, intersections and Jaccard indexes of samples estimate those of the whole sets.
package userset

import (
	"math"
	"slices"
)

// MaxExact is the size up to which a Set is exact.
const MaxExact = 2048

// maxProbes is the number of users of the smaller set from which an intersection is estimated.
const maxProbes = 256

// Level says how thin a sample is.
type Level uint8

// Max returns the largest hash that a sample of this level holds.
func (l Level) Max() uint32 { return math.MaxUint32 >> l }

// Weight returns the number of users that each one in a sample of this level stands for.
func (l Level) Weight() int { return 1 << l }

// Set is a set of users, or a sample of one.
type Set struct {
	Level Level
	Users []uint32 // sorted
}

// Len estimates the number of users.
func (s Set) Len() int { return len(s.Users) * s.Level.Weight() }

// Halve makes the set a sample of the next level.
func (s *Set) Halve() {
	s.Level++
	s.Users = s.at(s.Level)
}

// at returns the users that a sample of a thinner level holds.
func (s Set) at(level Level) []uint32 {
	end, found := slices.BinarySearch(s.Users, level.Max())
	if found {
		end++
	}
	return s.Users[:end]
}

// Overlap looks for users of the smaller set in the larger one. It returns how many it found, and how many it could try.
func Overlap(a, b Set) (found, tried int) {
	if a.Len() > b.Len() {
		a, b = b, a
	}
	probes, rest := a.at(max(a.Level, b.Level)), b.Users
	probes = probes[:min(len(probes), maxProbes)]
	for _, user := range probes {
		// A few plain steps serve sets of like size; a search serves a small set against a large one.
		for steps := 0; len(rest) > 0 && rest[0] < user; steps++ {
			next := 1
			if steps == 4 {
				next, _ = slices.BinarySearch(rest, user)
			}
			rest = rest[next:]
		}
		if len(rest) > 0 && rest[0] == user {
			found++
		}
	}
	return found, len(probes)
}

// Jaccard returns the share of the users of either set who are in both.
func Jaccard(a, b Set) float64 {
	found, tried := Overlap(a, b)
	if found == 0 {
		return 0
	}
	both := float64(found*min(a.Len(), b.Len())) / float64(tried)
	return both / (float64(a.Len()+b.Len()) - both)
}

// ShareMinHash reports whether the p smallest hashes of the two sets have one in common.
func ShareMinHash(a, b Set, p int) bool {
	smallest := b.Users[:min(p, len(b.Users))]
	return slices.ContainsFunc(a.Users[:min(p, len(a.Users))], func(user uint32) bool { return slices.Contains(smallest, user) })
}

// Thinned returns a sample of at most limit of the set's users, which does not keep the others in memory.
func (s Set) Thinned(limit int) Set {
	if len(s.Users) <= limit {
		return s
	}
	for len(s.Users) > limit {
		s.Halve()
	}
	return Set{s.Level, slices.Clone(s.Users)}
}

// Hash spreads a number evenly over the hashes of users.
func Hash(n uint64) uint32 {
	const prime = 0x9e3779b97f4a7c15
	n = (n ^ n>>32) * prime
	return uint32((n ^ n>>29) * prime >> 32)
}
