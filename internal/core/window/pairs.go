package window

import "slices"

// pair is a user in the high half, and in the low half the index of a line that they have had.
type pair uint64

func (p pair) user() uint32 { return uint32(p >> 32) }
func (p pair) line() uint32 { return uint32(p) }

// listPairs fills s.pairs from the open quantum of lines, sorted by user and then by line.
func (s *scratch) listPairs(lines []*Line) {
	s.pairs = s.pairs[:0]
	for line, l := range lines {
		for _, user := range l.openUsers() {
			s.pairs = append(s.pairs, pair(user)<<32|pair(line))
		}
	}
	if len(s.pairs) < 256 {
		slices.Sort(s.pairs)
		return
	}
	s.radixSort()
}

// radixSort sorts s.pairs by user, and keeps their order otherwise. Unlike a hash table of users, it reads memory in order.
func (s *scratch) radixSort() {
	const bits, mask = 11, 1<<11 - 1
	var starts [3][mask + 1]uint32
	for _, p := range s.pairs {
		starts[0][p.user()&mask]++
		starts[1][p.user()>>bits&mask]++
		starts[2][p.user()>>(2*bits)]++
	}
	from, to := s.pairs, slices.Grow(s.spare[:0], len(s.pairs))[:len(s.pairs)]
	for digit := range starts {
		next, shift, sum := &starts[digit], 32+bits*uint(digit), uint32(0)
		for i, n := range next {
			next[i], sum = sum, sum+n
		}
		for _, p := range from {
			place := &next[p>>(shift&63)&mask]
			to[*place] = p
			*place++
		}
		from, to = to, from
	}
	s.pairs, s.spare = from, to
}
