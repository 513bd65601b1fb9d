package cluster

import (
	"cmp"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
	"github.com/logtopics/logtopicsprocessor/internal/core/window"
)

// maxBursts is the most shapes, and the most terms, whose users are gathered in one step. In a storm the others wait.
const maxBursts = 192

// confirm counts the candidates' distinct users, so that a few who go on and on start no burst.
func (f *Finder) confirm(candidates []*burst.Feature) {
	if len(candidates) == 0 {
		return
	}
	candidates = foremost(candidates)
	union := userset.NewUnion()
	defer union.Free()
	var byAge [burst.Lag + 1][]window.Sample
	for i, lines := range f.linesOf(candidates) {
		for _, l := range lines {
			for sample := range l.Since(0) {
				age := min(f.table.Quantum-sample.Quantum, burst.Lag)
				byAge[age] = append(byAge[age], sample)
			}
		}
		var distinct [burst.Lag + 1]int
		union.Reset()
		for age, samples := range byAge {
			for _, sample := range samples {
				union.Add(sample.Level, sample.Users)
			}
			distinct[age], byAge[age] = union.Len(), samples[:0]
		}
		f.table.Confirm(candidates[i], &distinct)
	}
}

// foremost returns the shapes and then the terms that matter most, at most maxBursts of each.
func foremost(features []*burst.Feature) []*burst.Feature {
	type weighted struct {
		feature *burst.Feature
		weight  float64
	}
	all := make([]weighted, len(features))
	for i, feature := range features {
		all[i] = weighted{feature, feature.Recent() + 1}
		if feature.Trouble {
			all[i].weight *= 16
		}
		if feature.Tag != 0 {
			all[i].weight *= 4
		}
	}
	slices.SortStableFunc(all, func(a, b weighted) int { return cmp.Compare(b.weight, a.weight) })
	var shapes, terms []*burst.Feature
	for _, w := range all {
		if w.feature.Shape && len(shapes) < maxBursts {
			shapes = append(shapes, w.feature)
		} else if !w.feature.Shape && len(terms) < maxBursts {
			terms = append(terms, w.feature)
		}
	}
	return append(shapes, terms...)
}
