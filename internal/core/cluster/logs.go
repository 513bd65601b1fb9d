package cluster

import (
	"cmp"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/term"
	"github.com/logtopics/logtopicsprocessor/internal/core/window"
)

// commonShare is the usual share of the active users from which a term is one that most have anyway.
const commonShare = 0.5

// maxKeys bounds the keys of a cluster.
const maxKeys = 256

// part is a bursting feature with its lines and users.
type part struct {
	feature *burst.Feature
	strands []Strand
	Reach
	hot            int64
	seen, expected float64
	vague          bool
	nodes          []graph.Node
	placed         bool // in a cluster
}

// findInLogs is Find for the logs preset.
//
// A bursting shape puts its own nodes in the graph, and its lines count for no bursting term. So two faults that share
// words stay apart, and terms are left with the lines that no shape explains: those with a name or a path up front.
func (f *Finder) findInLogs() []*Cluster {
	features := foremost(f.table.Bursting())
	var parts []*part
	for i, lines := range f.linesOf(features) {
		if p := f.partOf(features[i], lines); p != nil {
			parts = append(parts, p)
		}
	}
	f.Graph.Update(nodesOf(parts), joiner(parts))

	var clusters []*Cluster
	for _, found := range f.Graph.Clusters() {
		if c := f.clusterOf(found, partsOf(found, parts)); c != nil {
			clusters = append(clusters, c)
		}
	}
	for _, p := range parts {
		if p.feature.Shape && !p.placed {
			clusters = append(clusters, f.clusterOf(cliqueOf(p), []*part{p}))
		}
	}
	slices.SortStableFunc(clusters, func(a, b *Cluster) int { return cmp.Compare(b.Rank, a.Rank) })
	return clusters
}

// partOf returns nil if the feature has no lines, or if shapes explain its burst.
// A line whose shape is as frequent as ever has no part in the burst of a term of that shape.
func (f *Finder) partOf(feature *burst.Feature, lines []*window.Line) *part {
	p, explained := &part{feature: feature}, false
	for _, l := range lines {
		if !feature.Shape && (l.Shape.Bursting || l.HasUsualStatus() || l.HasInShape(feature) && f.table.IsUsual(l.Shape)) {
			explained = true
		} else if l.LastSeen() >= feature.Since {
			s := strandOf(l, feature.Since)
			p.strands, p.seen, p.hot = append(p.strands, s), p.seen+float64(s.Users), max(p.hot, min(l.LastSeen(), feature.Hot))
		}
	}
	if len(p.strands) == 0 || explained && !f.table.Exceeds(feature, p.seen, feature.Since) {
		return nil
	}
	users := UsersOf(p.strands)
	if !feature.Shape && users.Len() < f.settings.MinUsers {
		return nil
	}
	p.Reach = f.Reach(users, feature.Since, feature.Trouble)
	p.expected = f.table.Share(feature) * f.table.ExposureSince(feature.Since)

	l := p.strands[0].Line
	for _, t := range l.Terms {
		if t.Feature == feature || feature.Shape && t.InShape && !f.IsCommon(t.Feature) {
			// The same term in two shapes is two nodes.
			p.nodes = append(p.nodes, graph.Node{ID: t.Feature.Key + 2*feature.Key, Term: l.Text(t), Users: &p.Users, Bursting: true, Seen: true})
		}
	}
	p.vague = feature.Shape && f.isVague(l, p.seen/max(1, f.table.ExposureSince(feature.Since)))
	return p
}

// IsCommon reports whether most users have a term anyway.
func (f *Finder) IsCommon(t *burst.Feature) bool { return f.table.ShareOfActive(t) >= commonShare }

// IsNovel reports whether a term of a line that this share of the users has is seldom seen without it, and says something.
func (f *Finder) IsNovel(l *window.Line, t window.Term, share float64) bool {
	return t.Role != term.Value && !t.Qualifier && 4*f.table.ShareInAnyBand(t.Feature) <= share && !term.IsVague(l.Text(t))
}

func (f *Finder) isVague(l *window.Line, share float64) bool {
	words := 0
	for _, t := range l.Terms {
		if t.InShape && t.Role != term.Status && !term.IsVague(l.Text(t)) {
			if words++; f.IsNovel(l, t, share) {
				return false
			}
		}
	}
	return words <= 2 || l.Status() != nil
}

// nodesOf returns as many nodes as the graph takes. Terms come first: a shape can do without the graph.
func nodesOf(parts []*part) (nodes []graph.Node) {
	for _, shapes := range []bool{false, true} {
		for i, p := range parts {
			if p.feature.Shape == shapes && len(nodes)+len(p.nodes) <= graph.MaxNodes {
				for _, node := range p.nodes {
					node.Origin = i
					nodes = append(nodes, node)
				}
			}
		}
	}
	return nodes
}

// joiner allows an edge between two parts if chance does not explain their shared users.
// Whether two topics are one, and where a vague line belongs, is for the tracker to say.
func joiner(parts []*part) func(a, b *graph.Node) bool {
	const unknown, yes, no = 0, 1, 2
	answers := make([]uint8, len(parts)*len(parts))
	return func(m, n *graph.Node) bool {
		answer := &answers[m.Origin*len(parts)+n.Origin]
		if *answer == unknown {
			a, b := parts[m.Origin], parts[n.Origin]
			*answer = no
			if tagA, tagB := a.feature.Tag, b.feature.Tag; a.vague == b.vague && (tagA == 0 || tagB == 0 || tagA == tagB) &&
				(!a.feature.Shape && !b.feature.Shape || Shared(a.Reach, b.Reach, false) > 0) {
				*answer = yes
			}
		}
		return *answer == yes
	}
}

// partsOf returns the parts behind a cluster's nodes. A shape goes to the first cluster that has it.
func partsOf(found graph.Cluster, all []*part) (parts []*part) {
	for _, node := range found.Nodes {
		if p := all[node.Origin]; !p.placed {
			p.placed, parts = p.feature.Shape, append(parts, p)
		}
	}
	return parts
}

// cliqueOf stands in for the cluster of a shape that has none in the graph.
func cliqueOf(p *part) graph.Cluster {
	c := graph.Cluster{Rank: float64(p.Users.Len() * max(1, len(p.nodes)))}
	for i := range p.nodes {
		for _, other := range c.Nodes {
			c.Edges = append(c.Edges, graph.Edge{A: other, B: &p.nodes[i], Correlation: 1})
		}
		c.Nodes = append(c.Nodes, &p.nodes[i])
	}
	return c
}

// clusterOf returns nil for a cluster with no shape in which no line has several of its terms, or most users have all of them anyway.
func (f *Finder) clusterOf(found graph.Cluster, parts []*part) *Cluster {
	c := &Cluster{Cluster: found, Vague: true}
	var terms []*part
	since, trouble, uncommon := f.table.Quantum, false, false
	for _, p := range parts {
		if p.feature.Shape {
			c.Shapes, c.Strands, c.Hot = append(c.Shapes, p.feature), append(c.Strands, p.strands...), max(c.Hot, p.hot)
		} else {
			c.Terms, terms, uncommon = append(c.Terms, p.feature), append(terms, p), uncommon || !f.IsCommon(p.feature)
		}
		since, trouble, c.Vague = min(since, p.Since), trouble || p.Trouble, c.Vague && p.vague
		c.Seen, c.Expected = c.Seen+p.seen, c.Expected+p.expected
	}
	if c.Need = len(c.Terms) + 1; uncommon {
		var strands []Strand
		strands, c.Need = strandsWith(terms, 2)
		c.Strands, c.Hot = append(c.Strands, strands...), max(c.Hot, hotOf(terms, c.Need))
	}
	if len(c.Strands) == 0 {
		return nil
	}
	SortStrands(c.Strands)
	if c.Reach = parts[0].Reach; len(parts) > 1 {
		c.Reach = f.Reach(UsersOf(c.Strands), since, trouble)
	}
	for _, s := range c.Strands[:min(len(c.Strands), maxKeys)] {
		c.Keys = append(c.Keys, s.Kind)
	}
	return c
}

// hotOf returns the last quantum by which need of the terms were hot.
func hotOf(terms []*part, need int) int64 {
	hot := make([]int64, len(terms))
	for i, p := range terms {
		hot[i] = p.hot
	}
	slices.Sort(hot)
	return hot[max(0, len(hot)-need)]
}
