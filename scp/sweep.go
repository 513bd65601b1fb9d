package scp

import (
	"cmp"
	"slices"
)

// A batch is a set of nodes with many pending edges, such as a clique that has
// just come or a cluster that has lost an edge. The cycles within it are found
// node by node, as in Chiba and Nishizeki's listing of quadrangles, except that
// most nodes of a dense batch can be skipped.
type batchState uint8

const (
	outside batchState = iota // not in the batch, or swept already
	waiting
	skipped
)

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
			if v.state == outside && v.crowded() {
				v.state = waiting
				batch = append(batch, v)
			}
		}
	}
	for i := 0; i < len(batch); i++ {
		for _, a := range batch[i].arcs {
			if a.to.state != outside {
				g.dequeue(a.edge)
				continue
			}
			g.enqueue(a.edge)
			if a.to.drawnInBy(batch[i]) {
				a.to.state = waiting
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
	// Hubs go first, so that they are gone before their many neighbors walk them.
	slices.SortFunc(batch, func(v, w *node[N]) int { return cmp.Compare(w.degree(), v.degree()) })
	for _, v := range batch {
		if cost, uniform := v.survey(); uniform {
			v.state, v.credit = skipped, cost
			continue
		}
		g.chargeSkipped(v)
		g.sweep(v)
	}
	for _, v := range batch {
		v.state = outside
	}
}

// survey reports whether the edges of v within the batch are all in one group
// and, if so, how many steps a sweep of v would take.
func (v *node[N]) survey() (cost int, uniform bool) {
	var grp *group[N]
	for _, a := range v.arcs {
		if a.to.state == outside {
			continue
		}
		if a.edge.group == nil || (grp != nil && a.edge.group != grp) {
			return 0, false
		}
		grp = a.edge.group
		cost += a.to.degree()
	}
	return cost, true
}

// chargeSkipped bills the skipped neighbors of v for the walk over their arcs
// that a sweep of v takes. One that has cost more than its own sweep is swept
// after all, or a skipped hub could be walked once for each of its neighbors.
func (g *Graph[N]) chargeSkipped(v *node[N]) {
	for _, a := range v.arcs {
		if u := a.to; u.state == skipped {
			if u.credit -= u.degree(); u.credit < 0 {
				g.sweep(u)
			}
		}
	}
}

// sweep groups the short cycles through v within the batch, and takes v out of
// it. Each is a pair of paths, of one or two edges, from v to the same node.
func (g *Graph[N]) sweep(v *node[N]) {
	v.state = outside
	visit := g.nextSerial()
	for _, a := range v.arcs {
		a.to.visit, a.to.path = visit, [2]*edge[N]{a.edge, a.edge}
	}
	for _, first := range v.arcs {
		if first.to.state == outside {
			continue
		}
		for _, second := range first.to.arcs {
			switch w := second.to; {
			case w.state == outside:
			case w.visit == visit:
				g.join(first.edge, second.edge, w.path[0], w.path[1])
			default:
				w.visit, w.path = visit, [2]*edge[N]{first.edge, second.edge}
			}
		}
	}
}
