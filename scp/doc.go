// Package scp keeps the short-cycle clusters of a changing undirected graph.
//
// A short cycle has three or four edges. Short cycles that share an edge
// belong together, and a cluster is the edges of a largest set of cycles that
// are tied in this way. An edge is in at most one cluster; a node may be in
// several. Every cluster is biconnected, and a subgraph of three or more nodes
// in which each is joined to more than half of the others lies in one cluster.
//
// Updates are noted as they come and worked off by the next read, at a cost
// that depends on their neighborhood and the clusters they touch, not on the
// size of the graph. A read always equals a computation from scratch.
//
// The short-cycle property (SCP) is from Agarwal, Ramamritham and Bhide, "Real
// Time Discovery of Dense Clusters in Highly Dynamic Graphs". Section
// numbers in this package refer to that paper.
package scp
