package topic

import (
	"cmp"
	"slices"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/cluster"
	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/term"
	"github.com/logtopics/logtopicsprocessor/internal/core/window"
)

const maxTerms = 12

type weightedTerm struct {
	text   string
	hash   uint64
	weight float64
	users  float64 // those of the lines that have it
	steady bool    // most lines of some group have it
	common bool
	// fixed is the weight that it has in a bursting shape, however few of the topic's users have that shape.
	fixed float64
}

// hashOf is the same for a term in both bands.
func hashOf(f *burst.Feature) uint64 { return burst.Key(f.Key, f.Trouble) }

// weighTerms orders the terms of a view, and finds its phrases.
func (k *Tracker) weighTerms(t *topic, v *view) {
	if k.settings.Microblog {
		v.terms = termsOfNodes(t.clusters[0].Nodes)
		return
	}
	// The users of the largest group: with several services, the sum would count each user several times.
	largest := float64(max(1, v.groups[0].users))
	v.share = largest / max(1, k.table.ExposureSince(v.Since))
	index := map[uint64]int{}
	for _, g := range v.groups {
		k.addTerms(v, g, index)
	}
	for i := range v.terms {
		w := &v.terms[i]
		cover := w.users / largest
		if w.weight *= min(cover, 1+cover/20); !w.steady || cover < 0.2 && w.fixed == 0 {
			w.common, v.varying = true, append(v.varying, w.hash)
		}
	}
	v.phrases = k.phrasesOf(v)
	slices.SortStableFunc(v.terms, func(a, b weightedTerm) int { return cmp.Compare(b.weight, a.weight) })
	// Terms that say nothing stay only if there are hardly any others.
	if telling := slices.DeleteFunc(slices.Clone(v.terms), func(w weightedTerm) bool { return w.common }); len(telling) >= 2 {
		v.terms = telling
	} else {
		v.terms = v.terms[:min(len(v.terms), 3)]
	}
}

// addTerms adds the terms of a group to those of a view, which index finds by their hash.
func (k *Tracker) addTerms(v *view, g group, index map[uint64]int) {
	sampled, having := 0, map[int]int{}
	for _, s := range g.sample {
		sampled += s.Users
		route := s.Status() != nil
		for position, found := range s.Terms {
			i, ok := index[hashOf(found.Feature)]
			if !ok {
				i, index[hashOf(found.Feature)] = len(v.terms), len(v.terms)
				v.terms = append(v.terms, weightedTerm{text: s.Text(found), hash: hashOf(found.Feature), common: k.finder.IsCommon(found.Feature)})
			}
			having[i] += s.Users
			w, weight := &v.terms[i], k.weightOf(s, found, v.share)*(1-0.005*float64(position))
			if w.weight = max(w.weight, weight); found.InShape && s.Shape.Bursting {
				w.fixed = max(w.fixed, weight)
			}
			w.common = w.common && (!route || !found.InShape) // a status says little without its path, however common
		}
	}
	for i, users := range having {
		w := &v.terms[i]
		w.users += float64(g.users*users) / float64(max(1, sampled))
		w.steady = w.steady || 2*users > sampled && users >= 2
	}
}

var roleWeights = [...]float64{term.Prose: 1, term.Cause: 1, term.Status: 1.1, term.Detail: 0.8, term.Value: 0.4}

// weightOf says how telling a term is in a line that this share of the users has.
func (k *Tracker) weightOf(s cluster.Strand, t window.Term, share float64) float64 {
	weight := roleWeights[t.Role] * (0.3 + 0.7*share/(share+k.table.ShareInAnyBand(t.Feature)+1e-12))
	if t.Qualifier {
		weight *= 0.4
	}
	if !s.Trouble {
		weight *= 0.7
	}
	// Of the many pairs of Han characters in a line, one that is known to be a word is worth more.
	if text := s.Text(t); term.IsVague(text) && term.IsFragment(text) {
		weight *= 1.2
	} else if term.IsVague(text) {
		weight *= 0.95
	}
	return weight
}

// leadFirst moves up to half of an event's terms to the front: those of the first line that are nearly as telling as any.
func leadFirst(terms []weightedTerm, lead cluster.Strand) {
	if len(terms) == 0 {
		return
	}
	moved, least := 0, 0.75*terms[0].weight
	for i, w := range terms {
		if moved < maxTerms/2 && max(w.weight, w.fixed) >= least && slices.ContainsFunc(lead.Terms, func(t window.Term) bool { return hashOf(t.Feature) == w.hash }) {
			copy(terms[moved+1:], terms[moved:i])
			terms[moved] = w
			moved++
		}
	}
}

func termsOfNodes(nodes []*graph.Node) (terms []weightedTerm) {
	for _, node := range nodes {
		terms = append(terms, weightedTerm{text: node.Term, hash: node.ID, weight: float64(node.Users.Len())})
	}
	slices.SortFunc(terms, func(a, b weightedTerm) int {
		return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.text, b.text))
	})
	return terms
}

func textsOf(terms []weightedTerm) []string {
	texts := make([]string, len(terms))
	for i, w := range terms {
		texts[i] = strings.Clone(w.text) // or it would keep all terms of its line
	}
	return texts
}

// edgesAmong returns the edges of the clusters between these terms, each once.
func edgesAmong(clusters []*cluster.Cluster, terms []string) (edges []Edge) {
	index := map[string]int{}
	for i, text := range terms {
		index[text] = i + 1
	}
	var correlations [maxTerms + 1][maxTerms + 1]float64
	for _, c := range clusters {
		for _, e := range c.Edges {
			if a, b := index[e.A.Term], index[e.B.Term]; a != b {
				at := &correlations[min(a, b)][max(a, b)]
				*at = max(*at, e.Correlation)
			}
		}
	}
	for i, a := range terms {
		for j, b := range terms {
			if correlation := correlations[i+1][j+1]; correlation > 0 {
				edges = append(edges, Edge{a, b, correlation})
			}
		}
	}
	return edges
}
