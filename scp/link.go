package scp

import "cmp"

// link groups the pending edge e with the short cycles that it closes over
// settled edges. A cycle with more pending edges is found by the last of them.
//
// Such a cycle runs from one end, a, to a neighbor x, and then in one or two
// steps to the other end, b. One way from x to b is enough: any two form a
// settled short cycle, so they are in one group already.
func (g *Graph[N]) link(e *edge[N]) {
	a, b := e.ends[0], e.ends[1]
	if a.degree() > b.degree() {
		a, b = b, a
	}
	for _, ax := range a.arcs {
		if ax.edge.pending {
			continue
		}
		if path, ok := settledPath(ax.to, b); ok {
			g.join(e, ax.edge, path[0], path[1])
		}
	}
}

// settledPath returns a path of one or two settled edges between v and w.
// A single edge is given twice.
func settledPath[N cmp.Ordered](v, w *node[N]) (path [2]*edge[N], ok bool) {
	if e := v.edgeTo(w); e != nil && !e.pending {
		return [2]*edge[N]{e, e}, true
	}
	if v.degree() > w.degree() {
		v, w = w, v
	}
	// The search resumes where the last one ended, so that two hubs with many
	// neighbors in common do not go through the others again for each of them.
	for range v.arcs {
		if v.cursor >= v.degree() {
			v.cursor = 0
		}
		if first := v.arcs[v.cursor]; !first.edge.pending {
			if second := first.to.edgeTo(w); second != nil && !second.pending {
				return [2]*edge[N]{first.edge, second}, true
			}
		}
		v.cursor++
	}
	return path, false
}
