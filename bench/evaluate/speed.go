package main

import (
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/logtopics/logtopicsprocessor/scp"
)

// cpuTime returns the CPU time that the process spends on f, garbage collection included. Other processes hardly change it.
func cpuTime(f func()) time.Duration {
	now := func() time.Duration {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only on bad arguments
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	runtime.GC()
	start := now()
	f()
	return now() - start
}

// A step is a graph, and how it differs from the one before.
type step struct{ edges, added, removed []edge }

// steps returns a changing graph made of disjoint copies of the run's active graph, each at another time in the run.
// The first copies, as many as moving, go on from there; the others stand still.
func (r *run) steps(quanta, copies, moving int) []step {
	steps := make([]step, quanta)
	for q := range steps {
		s := &steps[q]
		for c := range copies {
			at, offset := (c+1)*(len(r.graphs)-quanta)/(copies+1), int64(c*len(r.terms))
			if c < moving {
				at += q
			}
			for _, e := range r.graphs[at].edges {
				s.edges = append(s.edges, edgeOf(e.A+offset, e.B+offset))
			}
		}
		if q > 0 {
			s.added, s.removed = missing(s.edges, steps[q-1].edges), missing(steps[q-1].edges, s.edges)
		}
	}
	return steps
}

// missing returns those of edges that the sorted others lack.
func missing(edges, others []edge) (rest []edge) {
	for _, e := range edges {
		if _, found := slices.BinarySearchFunc(others, e, compareEdges); !found {
			rest = append(rest, e)
		}
	}
	return rest
}

// A keeper takes the first graph, and returns a function that takes a step and counts the clusters.
type keeper func(first []edge) func(step) int

func updateLocally(first []edge) func(step) int {
	g := scp.New[int64]()
	next := func(s step) int {
		for _, e := range s.removed {
			g.RemoveEdge(e.A, e.B)
		}
		for _, e := range s.added {
			g.AddEdge(e.A, e.B)
		}
		return len(g.Clusters())
	}
	next(step{added: first})
	return next
}

func recompute([]edge) func(step) int {
	return func(s step) int { return len(clustersFromScratch(s.edges)) }
}

func recomputeBiconnected(first []edge) func(step) int {
	g := gonumGraph(first)
	return func(s step) int {
		for _, e := range s.removed {
			g.RemoveEdge(e.A, e.B)
			for _, end := range []int64{e.A, e.B} {
				if g.From(end).Len() == 0 {
					g.RemoveNode(end)
				}
			}
		}
		addEdges(g, s.added)
		return len(blocks(g, s.edges))
	}
}

// timeSteps returns the least time of three passes over the steps, per step.
func timeSteps(steps []step, keep keeper) time.Duration {
	var times []time.Duration
	for range 3 {
		next := keep(steps[0].edges)
		times = append(times, cpuTime(func() {
			for _, s := range steps[1:] {
				next(s)
			}
		}))
	}
	return slices.Min(times) / time.Duration(len(steps)-1)
}

func updatesTable(studies []*study) table {
	t := newTable("Local updates against recomputing each quantum (section 7.3), in CPU time",
		"copies of the dense graph", "edges", "changed", "local", "recomputing", "biconnected")
	r := studies[len(studies)-1].nominal
	for _, size := range []struct{ copies, moving int }{{1, 1}, {10, 10}, {100, 100}, {10, 1}, {100, 1}} {
		steps := r.steps(min(len(r.graphs)/2, max(10, 1000/size.copies)), size.copies, size.moving)
		var edges, changed int
		for _, s := range steps[1:] {
			edges, changed = edges+len(s.edges), changed+len(s.added)+len(s.removed)
		}
		local := timeSteps(steps, updateLocally)
		t.addf("%d, of which %d change\t%d\t%.2f%%\t%v\t%.1f times\t%.1f times", size.copies, size.moving, edges/(len(steps)-1), 100*ratio(changed, edges),
			local.Round(time.Microsecond), float64(timeSteps(steps, recompute))/float64(local), float64(timeSteps(steps, recomputeBiconnected))/float64(local))
	}
	t.addf("paper\t\t\t\t\tlocal is 46%% faster")
	return t
}

func throughputTable(studies []*study) table {
	const mostPosts = 40_000
	t := newTable("Messages a CPU second, from log record to event (Table 4)", "stream", "quantum_records: 120", "160", "200")
	for _, st := range studies {
		r, cells := st.nominal, []any{st.nominal.name}
		records, settings := recordsOf(r.posts[:min(len(r.posts), mostPosts)]), r.settings
		for _, settings.QuantumRecords = range []int{120, 160, 200} {
			cells = append(cells, float64(records.Len())/cpuTime(func() { detect(records, settings) }).Seconds())
		}
		t.addf("%s\t%.0f\t%.0f\t%.0f", cells...)
	}
	t.addf("paper, time window\t5185\t4420\t4160")
	t.addf("paper, event specific\t1410\t1400\t1160")
	return t
}
