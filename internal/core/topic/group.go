package topic

import (
	"cmp"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/cluster"
)

// A topic is described from its maxGroups largest groups, and of each from the maxSample lines with most users.
const (
	maxGroups = 32
	maxSample = 24
)

// group is the lines of one shape in one service. They differ in values, such as a city or a product.
type group struct {
	key    uint64
	lead   cluster.Strand // the one with most users
	sample []cluster.Strand
	users  int
	first  int64
}

// groupsOf groups strands, which have the most users first. So have the groups.
func groupsOf(strands []cluster.Strand) (groups []group) {
	index := map[uint64]int{}
	for _, s := range strands {
		key := s.Kind
		if s.Shape != nil {
			key = xxhash.Sum64String(s.Service) + uint64(s.Severity)
			if s.Shape.Bursting { // else the lines differ in a name up front, and are one to a reader
				key += s.Shape.Key
			}
		}
		i, ok := index[key]
		if !ok {
			i, index[key], groups = len(groups), len(groups), append(groups, group{key: key, lead: s, first: s.First})
		}
		g := &groups[i]
		if g.users, g.first = g.users+s.Users, min(g.first, s.First); len(g.sample) < maxSample {
			g.sample = append(g.sample, s)
		}
	}
	if len(groups) > 0 && groups[0].lead.Shape != nil { // posts stay in the order of how well they fit
		slices.SortStableFunc(groups, func(a, b group) int { return cmp.Compare(b.users, a.users) })
	}
	return groups[:min(len(groups), maxGroups)]
}

// order puts first the lines that a reader needs first: trouble that many users have, and of that the earliest.
func (t *topic) order(groups []group) {
	firsts, largest := make(map[uint64]int64, len(groups)), 0
	for i := range groups {
		g := &groups[i]
		if first, ok := t.firsts[g.key]; ok {
			g.first = min(g.first, first)
		}
		firsts[g.key], largest = g.first, max(largest, g.users)
	}
	t.firsts = firsts
	class := func(g group) (class int) {
		if !g.lead.Trouble {
			class += 2
		}
		if 10*g.users < largest && g.key != t.lead { // the first line stays, so that the topic keeps its name
			class++
		}
		return class
	}
	slices.SortStableFunc(groups, func(a, b group) int { return cmp.Or(cmp.Compare(class(a), class(b)), cmp.Compare(a.first, b.first)) })
	t.lead = groups[0].key
}
