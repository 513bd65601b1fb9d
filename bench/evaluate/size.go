package main

// fullGraph returns the size of the paper's CKG: all words of the posts, joined where one user has both.
func fullGraph(posts []post) (nodes, edges int) {
	byUser := map[int][]string{}
	for _, p := range posts {
		byUser[p.user] = append(byUser[p.user], p.words...)
	}
	words, pairs := map[string]bool{}, map[[2]string]bool{}
	for _, said := range byUser {
		for _, a := range said {
			words[a] = true
			for _, b := range said {
				if a < b {
					pairs[[2]string{a, b}] = true
				}
			}
		}
	}
	return len(words), len(pairs)
}

// graphTable looks at the graphs at the end of each whole window.
func graphTable(studies []*study) table {
	t := newTable("The active graph (section 7.4)", "stream", "nodes", "edges", "of all nodes", "of all edges", "mean degree", "clusters", "majority quasi-cliques")
	for _, st := range studies {
		var samples, nodes, edges, allNodes, allEdges, clusters, majorities int
		r := st.nominal
		for i := r.settings.Window - 1; i < len(r.graphs); i += r.settings.Window {
			g := r.graphs[i]
			n, m := fullGraph(r.posts[g.at-r.windowPosts() : g.at])
			samples, nodes, edges, allNodes, allEdges = samples+1, nodes+len(g.users), edges+len(g.edges), allNodes+n, allEdges+m
			for _, c := range clustersFromScratch(g.edges) {
				if clusters++; c.IsMajorityQuasiClique() {
					majorities++
				}
			}
		}
		t.addf("%s\t%.0f\t%.0f\t%.2f%%\t%.3f%%\t%.1f\t%.1f\t%.1f%%", r.name, ratio(nodes, samples), ratio(edges, samples),
			100*ratio(nodes, allNodes), 100*ratio(edges, allEdges), ratio(2*edges, nodes), ratio(clusters, samples), 100*ratio(majorities, clusters))
	}
	t.addf("paper\t\t\tunder 5%%\tunder 2%%\tunder 6\t\t")
	return t
}
