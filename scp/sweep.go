package scp

import (
	"cmp"
	"slices"
)

// A batch is a set of nodes with many pending edges, such as a clique that has
// just come or a cluster that has lost an edge. The cycles within it are found
// one node at a time, and most nodes of a dense batch can be skipped.

// crowded reports whether v belongs in the batch. Linking p edges one by one
// takes about p² steps, while in the batch its settled edges need another look.
func (v *node[N]) crowded() bool {
	return v.pending > 1 && (v.degree()-v.pending)/v.pending <= v.pending
}

// drawnInBy reports whether v is so tied to the batch, of which member is one
// node, that walking its arcs costs less than linking its pending edges. This
// takes in the old part of a dense cluster that grows, but no hub outside it.
func (v *node[N]) drawnInBy(member *node[N]) bool {
	const minTies = 4
	return v.pending >= minTies && v.degree()/v.pending <= member.degree()
}

// gatherBatch returns the crowded nodes and those that they draw in, and takes
// over the edges among them. The edges that leave the batch become pending
// instead, since a sweep does not see the cycles that run over them.
func (g *Graph[N]) gatherBatch() []*node[N] {
	var batch []*node[N]
	for _, e := range g.pending {
		for _, v := range e.ends {
			if !v.inBatch && v.crowded() {
				v.inBatch = true
				batch = append(batch, v)
			}
		}
	}
	for i := 0; i < len(batch); i++ {
		for _, a := range batch[i].arcs {
			if a.to.inBatch {
				g.dequeue(a.edge)
				continue
			}
			g.enqueue(a.edge)
			if a.to.drawnInBy(batch[i]) {
				a.to.inBatch = true
				batch = append(batch, a.to)
			}
		}
	}
	return batch
}

// sweepBatch groups the short cycles that lie within the batch.
//
// A cycle that is not yet in one group has a node at which two of its edges
// differ, so a node whose edges are all in one group can be skipped. In a clique
// or a complete bipartite graph, that is every node but the first.
func (g *Graph[N]) sweepBatch(batch []*node[N]) {
	for _, v := range batch {
		v.credit = 0
		for _, a := range v.arcs {
			v.credit += a.to.degree()
		}
	}
	// Small nodes go first and are never skipped: once the small clusters that hang
	// on a dense one are out of the batch, its nodes are uniform.
	const smallDegree = 6
	slices.SortFunc(batch, func(v, w *node[N]) int { return cmp.Compare(v.degree(), w.degree()) })
	for _, v := range batch {
		if v.inBatch && (v.degree() <= smallDegree || !v.uniform()) {
			g.chargeNeighbors(v)
			g.sweep(v)
		}
	}
	for _, v := range batch {
		v.inBatch = false
	}
}

// uniform reports whether the edges of v within the batch are all in one group.
func (v *node[N]) uniform() bool {
	var grp *group[N]
	for _, a := range v.arcs {
		if !a.to.inBatch {
			continue
		}
		if a.edge.group == nil || (grp != nil && a.edge.group != grp) {
			return false
		}
		grp = a.edge.group
	}
	return true
}

// chargeNeighbors bills the neighbors of v for the walk over their arcs that a
// sweep of v takes. One that has cost more than its own sweep is swept out of
// turn, or a hub would be walked once for each of its neighbors.
func (g *Graph[N]) chargeNeighbors(v *node[N]) {
	for _, a := range v.arcs {
		if u := a.to; u.inBatch {
			if u.credit -= u.degree(); u.credit < 0 {
				g.sweep(u)
			}
		}
	}
}

// sweep groups the short cycles through v within the batch, and takes v out of
// it. Each is a pair of paths, of one or two edges, from v to the same node.
func (g *Graph[N]) sweep(v *node[N]) {
	v.inBatch = false
	visit := g.nextSerial()
	for _, a := range v.arcs {
		a.to.visit, a.to.path = visit, [2]*edge[N]{a.edge, a.edge}
	}
	for _, first := range v.arcs {
		if !first.to.inBatch {
			continue
		}
		for _, second := range first.to.arcs {
			switch w := second.to; {
			case !w.inBatch:
			case w.visit == visit:
				g.join(first.edge, second.edge, w.path[0], w.path[1])
			default:
				w.visit, w.path = visit, [2]*edge[N]{first.edge, second.edge}
			}
		}
	}
}
