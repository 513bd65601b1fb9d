// Package cluster puts bursts into the active graph, and ties the clusters that come out to the lines and users behind them.
package cluster

import (
	"cmp"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
	"github.com/logtopics/logtopicsprocessor/internal/core/window"
)

// Cluster is a cluster of the active graph, or a bursting shape that is too short for one, at the end of a quantum.
type Cluster struct {
	graph.Cluster
	Reach

	// Shapes and Terms are its bursting features. A line belongs to it if it has one of Shapes, or Need of Terms.
	Shapes, Terms []*burst.Feature
	Need          int
	Strands       []Strand // the most users first
	// Keys are its edges in a microblog, and else the kinds of its lines. They tell which cluster of the last quantum it was.
	Keys []uint64

	// Hot is the last quantum that showed it going on.
	Hot int64
	// Seen and Expected are users, summed over its bursts and their quanta.
	Seen, Expected float64
	// Vague says that its lines tell only that requests fail, as they would in any incident.
	Vague bool
}

// Strand is a line from the start of its burst on.
type Strand struct {
	*window.Line
	From    int64 // a quantum
	First   int64 // the time of its first message
	Users   int   // summed over quanta
	Records int
}

func strandOf(l *window.Line, from int64) Strand {
	s := Strand{Line: l, From: from}
	for sample := range l.Since(from) {
		s.First, s.Users, s.Records = sample.First, s.Users+sample.Len(), s.Records+int(sample.Records)
	}
	return s
}

// SortStrands puts the strands with the most users first.
func SortStrands(strands []Strand) {
	slices.SortStableFunc(strands, func(a, b Strand) int { return cmp.Compare(b.Users, a.Users) })
}

// UsersOf returns the users of strands.
func UsersOf(strands []Strand) userset.Set {
	union := userset.NewUnion()
	defer union.Free()
	for _, s := range strands {
		for sample := range s.Since(s.From) {
			union.Add(sample.Level, sample.Users)
		}
	}
	return union.Set()
}

// Settings are a finder's parameters.
type Settings struct {
	Microblog bool
	MinUsers  int
	Graph     graph.Settings
}

// Finder finds the clusters of each quantum.
type Finder struct {
	Graph *graph.Graph

	settings Settings
	table    *burst.Table
	window   *window.Window
	active   map[int64]int    // remembers Window.ActiveSince within a quantum
	inGraph  []*burst.Feature // the terms of posts that the graph was last given
}

// NewFinder returns a finder that reads table and w.
func NewFinder(settings Settings, table *burst.Table, w *window.Window) *Finder {
	return &Finder{Graph: graph.New(settings.Graph), settings: settings, table: table, window: w}
}

// Find confirms the candidates that the table has just returned, updates the graph and returns the clusters, the highest rank first.
func (f *Finder) Find(candidates []*burst.Feature) []*Cluster {
	f.active = nil
	if f.settings.Microblog {
		return f.findInPosts()
	}
	f.confirm(candidates)
	return f.findInLogs()
}

// linesOf returns the lines of each feature. A job that runs on its schedule has none.
func (f *Finder) linesOf(features []*burst.Feature) [][]*window.Line {
	if len(features) == 0 {
		return nil
	}
	hasTerms := false
	for i, feature := range features {
		feature.Slot, hasTerms = int32(i+1), hasTerms || !feature.Shape
	}
	lines := make([][]*window.Line, len(features))
	for _, l := range f.window.Lines() {
		if l.Shape != nil && l.Shape.Excused() {
			continue
		}
		if l.Shape != nil && l.Shape.Slot != 0 {
			lines[l.Shape.Slot-1] = append(lines[l.Shape.Slot-1], l)
		}
		for i := 0; hasTerms && i < len(l.Terms); i++ {
			if slot := l.Terms[i].Feature.Slot; slot != 0 {
				lines[slot-1] = append(lines[slot-1], l)
			}
		}
	}
	for _, feature := range features {
		feature.Slot = 0
	}
	return lines
}

// strandsWith returns the lines that have at least least of a cluster's terms, and at least half as many as any line has.
// parts are those of the terms. It also returns how many terms that is.
func strandsWith(parts []*part, least int) ([]Strand, int) {
	counts := map[*window.Line]int{}
	var strands []Strand
	for _, p := range parts {
		for _, s := range p.strands {
			if counts[s.Line]++; counts[s.Line] == 1 {
				strands = append(strands, s)
			}
		}
	}
	need := least
	for _, count := range counts {
		need = max(need, (count+1)/2)
	}
	strands = slices.DeleteFunc(strands, func(s Strand) bool { return counts[s.Line] < need })
	slices.SortStableFunc(strands, func(a, b Strand) int { return cmp.Compare(counts[b.Line], counts[a.Line]) })
	return strands, need
}
