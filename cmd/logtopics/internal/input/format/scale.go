package format

import (
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// findScale returns the scale of a field's numbers, or nil if they are on none. Unless a name settles it, it takes
// most records to be routine, and returns the other scales of which that could be as true as rivals.
func findScale(c census, name string, numbers []int) (best *term.Scale, rivals []string) {
	counts, commonest := map[int]int{}, 0
	for _, n := range numbers {
		if counts[n]++; counts[n] > counts[commonest] {
			commonest = n
		}
	}
	const byKey, bySign, byInfo, byDebug, byFit = 5, 4, 3, 2, 1
	ranks := make([]int, len(term.Scales))
	for i := range term.Scales {
		s, fitting, highest := &term.Scales[i], 0, int32(0)
		for n, count := range counts {
			if severity, named := s.Severity(n); named {
				fitting, highest = fitting+count, max(highest, severity)
			}
		}
		switch usual, _ := s.Severity(commonest); {
		case fitting*20 < len(numbers)*19:
		case slices.Contains(s.Keys, name):
			ranks[i] = byKey
		case c.named(s.Signs, nil) != nil:
			ranks[i] = bySign
		case s.Rare || highest < term.Info:
		case usual == term.Info:
			ranks[i] = byInfo
		case usual < term.Info:
			ranks[i] = byDebug
		default:
			ranks[i] = byFit
		}
	}
	top := slices.Max(ranks)
	if top == 0 {
		return nil, nil
	}
	best = &term.Scales[slices.Index(ranks, top)]
	for i, rank := range ranks {
		if top < bySign && &term.Scales[i] != best && rank >= max(top-1, byFit) {
			rivals = append(rivals, term.Scales[i].Name)
		}
	}
	return best, rivals
}
