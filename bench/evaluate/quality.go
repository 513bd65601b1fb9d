package main

import (
	"fmt"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

// String returns the cells under scoreHeadings.
func (s score) String() string {
	return fmt.Sprintf("%d\t%d\t%.3f\t%.3f\t%.1f\t%.2f", s.reports, s.found, s.precision, s.recall, s.rank, s.size)
}

const scoreHeadings = "reports\tevents found\tprecision\trecall\tmean rank\tmean size"

func schemesTable(studies []*study) table {
	t := newTable("Ways to cluster the same graph (section 7.3, Table 3)", "stream", "clusters", scoreHeadings)
	for _, st := range studies {
		r := st.nominal
		t.addf("%s\tshort cycles\t%v", r.name, r.scoreScheme(shortCycles))
		t.addf("%s\tbiconnected\t%v", r.name, r.scoreScheme(biconnected))
		t.addf("%s\tbiconnected and edges\t%v", r.name, r.scoreScheme(biconnectedAndEdges))
		t.addf("%s\tthe detector's topics\t%v", r.name, r.scoreTopics())
	}
	t.addf("paper\tshort cycles\t\t216\t0.911\t0.935\t186.4\t5.07")
	t.addf("paper\tbiconnected\t\t179\t0.795\t0.775\t150.9\t6.31")
	t.addf("paper\tbiconnected and edges\t\t192\t0.216\t0.831\t92.1\t3.14")
	return t
}

// overlapTable compares the clusters of every quantum, before any filter.
func overlapTable(studies []*study) table {
	t := newTable("Biconnected components that are one short-cycle cluster (section 7.3)", "stream", "share")
	for _, st := range studies {
		var components, same int
		for _, g := range st.nominal.graphs {
			clusters := shortCycles(g.edges)
			for _, component := range biconnected(g.edges) {
				if components++; slices.ContainsFunc(clusters, func(c []edge) bool { return slices.Equal(c, component) }) {
					same++
				}
			}
		}
		t.addf("%s\t%.1f%%", st.nominal.name, 100*ratio(same, components))
	}
	t.addf("paper\t74.5%%")
	return t
}

func recallTable(studies []*study) table {
	t := newTable("The detector's topics by the peak of the event", "stream", "posts a quantum", "planted", "found")
	for _, st := range studies {
		r, found := st.nominal, map[*story]bool{}
		for _, reported := range r.topics {
			found[r.subject(*reported, r.windowPosts())] = true
		}
		for _, band := range [][2]float64{{3, 5}, {5, 8}, {8, 20}} {
			var planted, hits int
			for _, s := range r.stories {
				if peak := s.peak * float64(r.settings.QuantumRecords); !s.advertisement && band[0] <= peak && peak < band[1] {
					if planted++; found[s] {
						hits++
					}
				}
			}
			t.addf("%s\t%g to %g\t%d\t%d", r.name, band[0], band[1], planted, hits)
		}
	}
	return t
}

func spuriousTable(studies []*study) table {
	t := newTable("The spurious mark (section 7.2.2)", "stream", "topics about", "opened", "resolved", "marked")
	for _, st := range studies {
		r, counts := st.nominal, map[string]struct{ opened, resolved, marked int }{}
		for _, e := range r.events {
			about := "neither"
			if subject := r.subject(*r.topics[e.ID], r.windowPosts()); subject != nil && subject.advertisement {
				about = "advertisements"
			} else if subject != nil {
				about = "events"
			}
			count := counts[about]
			switch e.State {
			case topic.Opened:
				count.opened++
			case topic.Resolved:
				if count.resolved++; e.Spurious {
					count.marked++
				}
			}
			counts[about] = count
		}
		for _, about := range []string{"events", "advertisements", "neither"} {
			t.addf("%s\t%s\t%d\t%d\t%d", r.name, about, counts[about].opened, counts[about].resolved, counts[about].marked)
		}
	}
	return t
}

// minHashTable compares the graphs of the two runs quantum by quantum.
func minHashTable(studies []*study) table {
	t := newTable("Minhash against exact (section 3.2.2; the paper gives no figure)",
		"stream", "exact edges missed", "minhash edges invented", scoreHeadings)
	for _, st := range studies {
		var exact, hashed, both int
		for i, g := range st.minHash.graphs {
			truth := st.nominal.graphs[i]
			exact, hashed = exact+len(truth.edges), hashed+len(g.edges)
			for _, e := range g.edges {
				a, hasA := st.nominal.nodes[st.minHash.terms[e.A]]
				b, hasB := st.nominal.nodes[st.minHash.terms[e.B]]
				if hasA && hasB && truth.correlations[edgeOf(a, b)] > 0 {
					both++
				}
			}
		}
		t.addf("%s\t%.1f%%\t%.1f%%\t%v", st.minHash.name, 100*ratio(exact-both, exact), 100*ratio(hashed-both, hashed), st.minHash.scoreScheme(shortCycles))
	}
	return t
}
