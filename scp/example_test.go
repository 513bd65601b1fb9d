package scp_test

import (
	"fmt"

	"github.com/logtopics/logtopicsprocessor/scp"
)

func Example() {
	g := scp.New[string]()
	g.AddNode("disk", "full", "write")
	g.AddNode("failed", "full", "write")
	g.AddEdge("failed", "login") // on no cycle
	fmt.Println(g.Clusters()[0].Nodes())

	g.RemoveEdge("disk", "full")
	fmt.Println(len(g.Clusters()))
	// Output:
	// [disk failed full write]
	// 0
}

// Two triangles that share only a node are two clusters, and it is in both.
func ExampleGraph_ClustersOf() {
	g := scp.New[int]()
	g.AddNode(3, 1, 2, 4, 5)
	g.AddEdge(1, 2)
	g.AddEdge(4, 5)
	for _, c := range g.ClustersOf(3) {
		fmt.Println(c.Nodes(), c.Edges())
	}
	// Output:
	// [1 2 3] [{1 2} {1 3} {2 3}]
	// [3 4 5] [{3 4} {3 5} {4 5}]
}

func ExampleCluster_IsMajorityQuasiClique() {
	g := scp.New[string]()
	g.AddNode("a", "b", "d")
	g.AddNode("c", "b", "d")
	square := g.Clusters()[0]

	g.AddNode("e", "a", "f")
	g.AddEdge("f", "b")
	twoSquares := g.Clusters()[0]

	fmt.Println(square.Nodes(), square.IsMajorityQuasiClique())
	fmt.Println(twoSquares.Nodes(), twoSquares.IsMajorityQuasiClique())
	// Output:
	// [a b c d] true
	// [a b c d e f] false
}

func ExampleCluster_Rank() {
	g := scp.New[string]()
	g.AddNode("disk", "full", "write")
	g.AddEdge("full", "write")

	users := map[string]float64{"disk": 10, "full": 20, "write": 30}
	rank := g.Clusters()[0].Rank(
		func(word string) float64 { return users[word] },
		func(_, _ string) float64 { return 0.5 },
	)
	fmt.Println(rank)
	// Output: 40
}
