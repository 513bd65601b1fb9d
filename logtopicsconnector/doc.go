//go:generate mdatagen metadata.yaml

// Package logtopicsconnector is the log_topics detector as a connector.
// It takes logs, and sends only the topics on: as log records, as traces and as metrics.
package logtopicsconnector // import "github.com/logtopics/logtopicsprocessor/logtopicsconnector"
