package scp_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/scp"
)

// TestScenarios plays the files in testdata, each on a graph of its own.
// A step is some commands, a line "----", the clusters that are then expected
// ("none" if there are none) and a blank line. A line with a leading # is a
// comment. The commands are:
//
//	add a-b b-c     add edges
//	node n a b      add the node n with the neighbors a and b
//	remove a-b n    remove edges and nodes
//	majority        show only the majority quasi-cliques
//	edges           show the edges of the clusters instead of their nodes
func TestScenarios(t *testing.T) {
	files, err := filepath.Glob(filepath.Join("testdata", "*.txt"))
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			text, err := os.ReadFile(file)
			require.NoError(t, err)
			g := scp.New[string]()
			for step := range strings.SplitSeq(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n\n") {
				lines := slices.DeleteFunc(strings.Split(step, "\n"), func(line string) bool {
					return line == "" || line[0] == '#'
				})
				if len(lines) == 0 {
					continue
				}
				divider := slices.Index(lines, "----")
				require.Positive(t, divider, "this step needs commands and a line ----:\n%s", step)
				require.Equal(t, strings.Join(lines[divider+1:], " "), play(t, g, lines[:divider]), step)
			}
		})
	}
}

// play runs the commands of one step and returns what the step shows.
func play(t *testing.T, g *scp.Graph[string], commands []string) string {
	t.Helper()
	var onlyMajority, showEdges bool
	for _, command := range commands {
		switch words := strings.Fields(command); words[0] {
		case "add":
			for _, word := range words[1:] {
				a, b, isEdge := strings.Cut(word, "-")
				require.True(t, isEdge, "%q is no edge; write a-b", word)
				g.AddEdge(a, b)
			}
		case "node":
			g.AddNode(words[1], words[2:]...)
		case "remove":
			for _, word := range words[1:] {
				if a, b, isEdge := strings.Cut(word, "-"); isEdge {
					g.RemoveEdge(a, b)
				} else {
					g.RemoveNode(word)
				}
			}
		case "majority":
			onlyMajority = true
		case "edges":
			showEdges = true
		default:
			t.Fatalf("unknown command %q; use add, node, remove, majority or edges", words[0])
		}
	}

	var shown []string
	for _, c := range g.Clusters() {
		if !onlyMajority || c.IsMajorityQuasiClique() {
			shown = append(shown, describe(c, showEdges))
		}
	}
	if len(shown) == 0 {
		return "none"
	}
	return strings.Join(shown, " ")
}

func describe(c *scp.Cluster[string], showEdges bool) string {
	words := c.Nodes()
	if showEdges {
		words = nil
		for _, e := range c.Edges() {
			words = append(words, e.A+"-"+e.B)
		}
	}
	return fmt.Sprintf("{%s}", strings.Join(words, " "))
}
