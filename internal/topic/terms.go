package topic

import (
	"cmp"
	"slices"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/burst"
	"github.com/logtopics/logtopicsprocessor/internal/cluster"
	"github.com/logtopics/logtopicsprocessor/internal/graph"
	"github.com/logtopics/logtopicsprocessor/internal/term"
	"github.com/logtopics/logtopicsprocessor/internal/window"
)

const (
	maxTerms         = 12
	maxHeadlineTerms = 6
	maxNovelTerms    = 64
	// maxStrands is the number of a topic's lines, those with most users, that its description is drawn from.
	maxStrands = 128
)

type weightedTerm struct {
	text   string
	hash   uint64
	weight float64
	users  int // those of the lines that have it
	novel  bool
	common bool
}

// hashOf is the same for a term in both bands.
func hashOf(f *burst.Feature) uint64 { return burst.Key(f.Key, f.Trouble) }

// weighTerms orders the terms of a view, and finds the novel ones.
func (k *Tracker) weighTerms(t *topic, v *view) {
	if k.settings.Microblog {
		v.terms = termsOfNodes(t.clusters[0].Nodes)
		return
	}
	strands := v.strands[:min(len(v.strands), maxStrands)]
	// The users of the largest kind of line: with several services, the sum would count each user several times.
	largest := slices.MaxFunc(groupsOf(strands), func(a, b group) int { return cmp.Compare(a.users, b.users) }).users
	v.share = float64(largest) / max(1, k.table.ExposureSince(v.Since))

	index := map[uint64]int{}
	for _, s := range strands {
		route := slices.ContainsFunc(s.Terms, func(t window.Term) bool { return t.Role == term.Status })
		for position, found := range s.Terms {
			i, ok := index[hashOf(found.Feature)]
			if !ok {
				i, index[hashOf(found.Feature)] = len(v.terms), len(v.terms)
				v.terms = append(v.terms, weightedTerm{text: s.Text(found), hash: hashOf(found.Feature), common: k.finder.IsCommon(found.Feature)})
			}
			w := &v.terms[i]
			w.users += s.Users
			w.weight = max(w.weight, k.weightOf(s, found, v.share)*(1-0.005*float64(position)))
			w.novel = w.novel || k.finder.IsNovel(s.Line, found, v.share)
			w.common = w.common && (!route || !found.InShape) // a status says little without its path, however common
		}
	}

	v.novel = nil
	for i := range v.terms {
		w := &v.terms[i]
		cover := float64(w.users) / float64(max(1, largest))
		if w.weight *= min(cover, 1+cover/20); cover < 0.2 {
			w.common = true // a name or a value that varies
		}
		if w.novel && cover >= 0.3 && len(v.novel) < maxNovelTerms {
			v.novel = append(v.novel, w.hash)
		}
	}
	slices.Sort(v.novel)
	slices.SortStableFunc(v.terms, func(a, b weightedTerm) int { return cmp.Compare(b.weight, a.weight) })
	// Terms that say nothing stay only if there are hardly any others.
	if telling := slices.DeleteFunc(slices.Clone(v.terms), func(w weightedTerm) bool { return w.common }); len(telling) >= 2 {
		v.terms = telling
	} else {
		v.terms = v.terms[:min(len(v.terms), 3)]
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
	if term.IsVague(s.Text(t)) {
		weight *= 0.95
	}
	return weight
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

// headline returns the most telling terms of a line, in the line's own order.
func headline(l *window.Line, terms []weightedTerm) string {
	var positions []int
	budget := 2 * maxHeadlineTerms
	for _, w := range terms {
		i := slices.IndexFunc(l.Terms, func(t window.Term) bool { return hashOf(t.Feature) == w.hash })
		if i < 0 || budget <= 0 || len(positions) >= 2 && (l.Terms[i].Role == term.Value || l.Terms[i].Qualifier) {
			continue
		}
		positions = append(positions, i)
		if budget -= 2; term.IsFragment(w.text) {
			budget++
		}
	}
	slices.Sort(positions)
	var words []string
	for _, i := range positions {
		words = append(words, l.Text(l.Terms[i]))
	}
	if len(words) < 2 && len(l.Terms) > len(words) {
		words = textsOf(terms[:min(len(terms), maxHeadlineTerms)])
	}
	return term.Join(words)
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
