// Package fleet tests the examples that need the second manifest. Run it with `make test-fleet`.
package fleet
