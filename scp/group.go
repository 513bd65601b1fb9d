package scp

import (
	"cmp"
	"slices"
)

// A group is a set of edges that are known to be in one cluster. Once no edge
// is pending, it is the whole cluster.
type group[N cmp.Ordered] struct {
	edges   []*edge[N]
	cluster *Cluster[N] // its snapshot; nil if it has changed since
	listed  bool        // whether its entry in Graph.listed still holds
	visit   uint64
}

// join puts the edges of a short cycle, and their groups, into one group
// (lemma 6). The largest group takes in the others, so edges seldom move.
func (g *Graph[N]) join(cycle ...*edge[N]) {
	var into *group[N]
	for _, e := range cycle {
		if e.group != nil && (into == nil || len(e.group.edges) > len(into.edges)) {
			into = e.group
		}
	}
	if into == nil {
		into = &group[N]{edges: make([]*edge[N], 0, len(cycle))}
		g.unlisted[into] = struct{}{}
	}
	for _, e := range cycle {
		switch from := e.group; from {
		case into:
		case nil:
			g.grow(into, e)
		default:
			g.grow(into, from.edges...)
			g.discard(from)
		}
	}
}

func (g *Graph[N]) grow(grp *group[N], edges ...*edge[N]) {
	for _, e := range edges {
		e.group = grp
	}
	grp.edges = append(grp.edges, edges...)
	grp.cluster = nil
	if grp.listed {
		grp.listed = false
		g.unlisted[grp] = struct{}{}
	}
}

// dissolve makes the edges of grp pending, so that the next read groups them
// anew. Until then, removing more of them costs next to nothing.
func (g *Graph[N]) dissolve(grp *group[N]) {
	for _, e := range grp.edges {
		e.group = nil
		g.enqueue(e)
	}
	g.discard(grp)
}

func (g *Graph[N]) discard(grp *group[N]) {
	*grp = group[N]{}
	delete(g.unlisted, grp)
}

// relist brings g.listed up to date. It sorts only the groups that have changed.
func (g *Graph[N]) relist() {
	kept := slices.DeleteFunc(g.listed, func(grp *group[N]) bool { return !grp.listed })
	changed := make([]*group[N], 0, len(g.unlisted))
	for grp := range g.unlisted {
		g.snapshot(grp)
		grp.listed = true
		changed = append(changed, grp)
	}
	clear(g.unlisted)
	order := func(a, b *group[N]) int { return compareClusters(a.cluster, b.cluster) }
	slices.SortFunc(changed, order)

	// Merge from the back, where the room is.
	g.listed = slices.Grow(kept, len(changed))[:len(kept)+len(changed)]
	for i, grp := range slices.Backward(changed) {
		at, _ := slices.BinarySearchFunc(kept, grp, order)
		copy(g.listed[at+i+1:], kept[at:])
		g.listed[at+i] = grp
		kept = kept[:at]
	}
}
