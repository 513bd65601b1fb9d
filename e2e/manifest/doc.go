// Package manifest builds the README's manifest as a user would. Run it with `make test-manifest`.
package manifest
