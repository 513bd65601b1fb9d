package scp

func (g *Graph[N]) enqueue(e *edge[N]) {
	if e.pending {
		return
	}
	e.pending, e.queueAt = true, int32(len(g.pending))
	g.pending = append(g.pending, e)
	e.ends[0].pending++
	e.ends[1].pending++
}

func (g *Graph[N]) dequeue(e *edge[N]) {
	if !e.pending {
		return
	}
	e.pending = false
	g.pending[len(g.pending)-1].queueAt = e.queueAt
	g.pending = swapDelete(g.pending, e.queueAt)
	e.ends[0].pending--
	e.ends[1].pending--
}

// settle finds the cycles of all pending edges, so that the groups are the
// clusters: node by node where such edges are crowded, and else edge by edge.
func (g *Graph[N]) settle() {
	g.sweepBatch(g.gatherBatch())
	for len(g.pending) > 0 {
		e := g.pending[len(g.pending)-1]
		g.link(e)
		g.dequeue(e)
	}
}
