package scp

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

// A graph lives as long as its process, so what has left it must be forgotten,
// however it is read.
func TestNothingPilesUp(t *testing.T) {
	reads := map[string]func(*Graph[float64]){
		"never read": func(*Graph[float64]) {},
		"Clusters":   func(g *Graph[float64]) { g.Clusters() },
		"ClustersOf": func(g *Graph[float64]) { g.ClustersOf(0) },
	}
	for name, read := range reads {
		t.Run(name, func(t *testing.T) {
			g := New[float64]()
			for n := 1.0; n < 100; n += 2 {
				g.AddNode(n, 0, n+1, math.NaN())
				g.AddEdge(0, n+1)
				g.AddEdge(-n, -n)
				read(g)
				g.RemoveNode(n)
				g.RemoveEdge(0, n+1)
			}
			assert.Empty(t, g.nodes)
			assert.Empty(t, g.pending)
			assert.Empty(t, g.unlisted)
			assert.LessOrEqual(t, len(g.listed), 1)
		})
	}
}
