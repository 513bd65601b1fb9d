//go:generate mdatagen metadata.yaml

// Package logtopicsexporter takes topics to a person, through Alertmanager or a Slack-style incoming webhook.
// It uses the topics' events among the logs that it is given, and drops the rest.
package logtopicsexporter // import "github.com/logtopics/logtopicsprocessor/logtopicsexporter"
