//go:generate mdatagen metadata.yaml

// Package logtopicsextension serves a page with the topics of a collector's log_topics processors and connectors,
// with what their detectors see, and with what they have kept quiet about. docs/page.md is its manual.
package logtopicsextension // import "github.com/logtopics/logtopicsprocessor/logtopicsextension"
