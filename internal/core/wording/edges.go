package wording

import (
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

// EdgesAmong returns the edges between an event's terms, each once.
func EdgesAmong(all []graph.Edge, terms []string) (edges []topic.Edge) {
	var correlations [MaxTerms][MaxTerms]float64
	terms = terms[:min(len(terms), MaxTerms)]
	for _, e := range all {
		if a, b := slices.Index(terms, e.A.Term), slices.Index(terms, e.B.Term); a != b && min(a, b) >= 0 {
			at := &correlations[min(a, b)][max(a, b)]
			*at = max(*at, e.Correlation)
		}
	}
	for i, a := range terms {
		for j, b := range terms {
			if correlation := correlations[i][j]; correlation > 0 {
				edges = append(edges, topic.Edge{A: a, B: b, Correlation: correlation})
			}
		}
	}
	return edges
}
