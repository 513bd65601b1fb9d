// Package e2e tests the demo, the examples and the docs in the collector that `make collector` builds.
// The tests in fleet need the second manifest and Prometheus; the one in manifest builds a collector of its own.
package e2e
