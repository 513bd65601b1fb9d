package scp

import "cmp"

type node[N cmp.Ordered] struct {
	name   N
	serial uint64
	arcs   []arc[N]
	// younger indexes the edges to nodes with a higher serial, so that each edge
	// costs one map entry and not two.
	younger map[*node[N]]*edge[N]
	pending int // how many of its edges are pending

	// The rest is scratch space for traversals.
	visit   uint64
	path    [2]*edge[N] // sweep: the first path found to here; one edge is given twice
	credit  int         // sweepBatch: what others may spend on walking its arcs
	cursor  int         // settledPath: the arc to try first
	index   int         // snapshot: its place among the sorted nodes
	inBatch bool        // sweepBatch: in the batch, and not swept yet
}

// An arc is an edge as seen from one of its ends.
type arc[N cmp.Ordered] struct {
	to   *node[N]
	edge *edge[N]
}

type edge[N cmp.Ordered] struct {
	ends    [2]*node[N] // the older one first
	arcAt   [2]int32    // its places in the arcs of its ends
	group   *group[N]   // nil while it is on no known short cycle
	pending bool
	queueAt int32 // its place in Graph.pending
}

func (v *node[N]) degree() int { return len(v.arcs) }

// edgeTo returns the edge between v and w, or nil.
func (v *node[N]) edgeTo(w *node[N]) *edge[N] {
	if v.serial > w.serial {
		v, w = w, v
	}
	return v.younger[w]
}

// connect makes an edge between two nodes that have none.
func connect[N cmp.Ordered](v, w *node[N]) *edge[N] {
	if v.serial > w.serial {
		v, w = w, v
	}
	e := &edge[N]{ends: [2]*node[N]{v, w}, arcAt: [2]int32{int32(v.degree()), int32(w.degree())}}
	v.arcs = append(v.arcs, arc[N]{w, e})
	w.arcs = append(w.arcs, arc[N]{v, e})
	if v.younger == nil {
		v.younger = map[*node[N]]*edge[N]{}
	}
	v.younger[w] = e
	return e
}

// disconnect undoes connect.
func (e *edge[N]) disconnect() {
	delete(e.ends[0].younger, e.ends[1])
	for side, v := range e.ends {
		at := e.arcAt[side]
		last := v.arcs[v.degree()-1].edge
		if last.ends[0] == v {
			last.arcAt[0] = at
		} else {
			last.arcAt[1] = at
		}
		v.arcs = swapDelete(v.arcs, at)
	}
	// A stale node.path may still point here; it must not keep the ends alive.
	*e = edge[N]{}
}

// swapDelete removes s[i] by moving the last element into its place.
func swapDelete[T any](s []T, i int32) []T {
	last := len(s) - 1
	s[i] = s[last]
	clear(s[last:])
	return s[:last]
}
