package microblog

import (
	"slices"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
)

// passesFilters applies the paper's section 7.2.2: a cluster needs some rank, and a noun.
func (j *Judge) passesFilters(c *cluster) bool {
	return c.Rank >= LeastRankFactor*LeastRank(len(c.Nodes), j.settings.MinUsers, j.settings.Graph.MinCorrelation) &&
		slices.ContainsFunc(c.Nodes, func(n *graph.Node) bool { return MayBeNoun(n.Term) })
}

// LeastRankFactor is how many times LeastRank a cluster of posts must have. At 1 none would fall short.
const LeastRankFactor = 2

// LeastRank returns the rank of the sparsest cluster of n terms that the thresholds allow.
//
// Each term has minUsers users and each edge the index minCorrelation. A short cycle that joins a cluster brings at most
// two terms for three edges, so there are at least m = ⌈3n/2⌉ − 2 edges, and the rank is minUsers · (1 + 2m·minCorrelation/n).
func LeastRank(n, minUsers int, minCorrelation float64) float64 {
	edges := (3*n+1)/2 - 2
	return float64(minUsers) * (1 + 2*float64(edges)*minCorrelation/float64(n))
}

var notNouns = wordSet(`go goes went gone come came see saw seen say says said make makes made take takes took know knew think
	thought want wants need needs feel feels felt look looks give gave tell told try keep let put buy win click follow like
	good great bad new old big little best better nice cool happy sad free awesome amazing much many every never always
	still even ever well yes yeah wow omg haha please thanks today tonight tomorrow`)

var nounsDespiteEnding = wordSet(`building morning evening meeting wedding shooting bombing warning spring string lightning
	beijing boeing family italy july rally supply assembly speed hundred`)

// MayBeNoun guesses whether an English term is a noun. In doubt it says yes: names, hashtags and other languages are nouns,
// and only numbers, common verbs and adjectives, and the endings of other parts of speech are not.
func MayBeNoun(term string) bool {
	if term[0] == '#' || term[0] == '@' || nounsDespiteEnding[term] {
		return true
	}
	if term[0]-'0' < 10 || notNouns[term] {
		return false
	}
	for _, ending := range [...]string{"ly", "ing", "ed", "ous", "ful", "less", "ible", "able"} {
		if len(term) >= len(ending)+3 && strings.HasSuffix(term, ending) {
			return false
		}
	}
	return true
}

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}
