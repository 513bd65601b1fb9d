package page

import (
	"fmt"
	"math"
	"slices"

	"github.com/rivo/uniseg"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

// The ring of terms, around the origin of the figure's view box.
const (
	ringWidth, ringHeight = 72, 88
	labelGap              = 11
	labelColumns          = 19
	columnWidth           = 7.3 // of the labels' font
)

// graph is a topic's terms on a ring, the most telling first. A cluster is nearly a clique, which no layout untangles;
// on a ring with its labels to the left and the right, at least none of them meet.
type graph struct {
	Nodes []node
	Links []link
}

type node struct {
	Term, Label  string
	X, Y, LabelX float64
	Anchor       string
	Joined       bool
}

type link struct {
	A, B        node
	Correlation float64
}

func newGraph(terms []string, edges []topic.Edge) (g graph) {
	places := len(terms) + len(terms)%2 // an even number leaves the top and the bottom free
	byTerm := map[string]node{}
	for i, term := range terms {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + 0.5) / float64(places))
		n := node{Term: term, Label: shortened(term), X: rounded(ringWidth * sin), Y: rounded(-ringHeight * cos), Anchor: "start"}
		if n.LabelX = rounded(n.X + math.Copysign(labelGap, sin)); sin < 0 {
			n.Anchor = "end"
		}
		n.Joined = slices.ContainsFunc(edges, func(e topic.Edge) bool { return e.A == term || e.B == term })
		g.Nodes, byTerm[term] = append(g.Nodes, n), n
	}
	for _, e := range edges {
		g.Links = append(g.Links, link{byTerm[e.A], byTerm[e.B], rounded(e.Correlation)})
	}
	return g
}

// ViewBox returns the box around the ring and its labels.
func (g graph) ViewBox() string {
	columns := 0
	for _, n := range g.Nodes {
		columns = max(columns, uniseg.StringWidth(n.Label))
	}
	x, y := ringWidth+labelGap+int(columnWidth*float64(columns)), ringHeight+labelGap
	return fmt.Sprint(-x, -y, 2*x, 2*y)
}

// shortened keeps the end of a long term, which is what tells paths and class names apart.
func shortened(term string) string {
	if uniseg.StringWidth(term) <= labelColumns {
		return term
	}
	for uniseg.StringWidth(term) >= labelColumns {
		_, term, _, _ = uniseg.FirstGraphemeClusterInString(term, -1)
	}
	return "…" + term
}
