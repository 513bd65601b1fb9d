package main

import (
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/microblog"
)

// A trail is a cluster through time.
type trail struct {
	report
	born   int // orders the trails by age
	passed bool
}

// follow returns the reports that a scheme makes of a run's graphs. It follows and filters clusters by the detector's rules,
// so that all schemes differ in their clusters alone.
func (r *run) follow(clustersOf scheme) (reports []report) {
	var (
		trails []*trail
		owners map[edge]*trail
	)
	for _, g := range r.graphs {
		clusters := clustersOf(g.edges)
		heirs := inherit(owners, clusters)
		owners = map[edge]*trail{}
		for i, edges := range clusters {
			t := heirs[i]
			if t == nil {
				t = &trail{born: len(trails)}
				trails = append(trails, t)
			}
			for _, e := range edges {
				owners[e] = t
			}
			now := r.describe(g, edges)
			if t.passed = t.passed || r.passesFilters(now); t.passed {
				t.raise(now)
			}
		}
	}
	for _, t := range trails {
		if t.passed {
			reports = append(reports, t.report)
		}
	}
	return reports
}

// inherit returns the trail that goes on in each cluster, or nil. A trail goes where most of its edges are,
// and of trails that meet the one that passed the filters goes on, else the oldest.
func inherit(owners map[edge]*trail, clusters [][]edge) []*trail {
	best, most := map[*trail]int{}, map[*trail]int{}
	for i, edges := range clusters {
		votes := map[*trail]int{}
		for _, e := range edges {
			if t := owners[e]; t != nil {
				if votes[t]++; votes[t] > most[t] {
					best[t], most[t] = i, votes[t]
				}
			}
		}
	}
	heirs := make([]*trail, len(clusters))
	for t, i := range best {
		if rival := heirs[i]; rival == nil || t.passed && !rival.passed || t.passed == rival.passed && t.born < rival.born {
			heirs[i] = t
		}
	}
	return heirs
}

// describe returns a cluster of g with the rank of section 6.
func (r *run) describe(g *activeGraph, edges []edge) report {
	var (
		nodes []int64
		sum   float64
	)
	for _, e := range edges {
		nodes = append(nodes, e.A, e.B)
		sum += float64(g.users[e.A]+g.users[e.B]) * g.correlations[e]
	}
	slices.Sort(nodes)
	described := report{at: g.at}
	for _, node := range slices.Compact(nodes) {
		described.terms = append(described.terms, r.terms[node])
		sum += float64(g.users[node])
	}
	described.rank = sum / float64(len(described.terms))
	return described
}

func (r *run) passesFilters(c report) bool {
	least := microblog.LeastRank(len(c.terms), r.settings.MinUsers, r.settings.MinCorrelation)
	return c.rank >= microblog.LeastRankFactor*least && slices.ContainsFunc(c.terms, microblog.MayBeNoun)
}
