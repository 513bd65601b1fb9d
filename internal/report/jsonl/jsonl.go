// Package jsonl writes events as JSON: as lines with a summary after them, or as one list.
package jsonl

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"strings"
	"time"

	"go.opentelemetry.io/collector/pdata/pcommon"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// WriteEvent writes an event's time, severity, body and attributes, and its partition if it has one.
func WriteEvent(w io.Writer, key partition.Key, e *topic.Event) error {
	return write(w, objectOf(key, e))
}

// WriteTopics writes {"topics": [...]}, with the events as WriteEvent has them.
func WriteTopics(w io.Writer, events iter.Seq2[partition.Key, *topic.Event]) error {
	topics := []any{}
	for key, e := range events {
		topics = append(topics, objectOf(key, e))
	}
	return write(w, map[string]any{"topics": topics})
}

func objectOf(key partition.Key, e *topic.Event) map[string]any {
	attributes := pcommon.NewMap()
	emit.Attributes(attributes, e)
	line := map[string]any{"time": e.Time, "severity": e.Severity, "severity_text": emit.SeverityText(e.Severity), "body": e.Body}
	for name, value := range attributes.All() {
		line[strings.TrimPrefix(name, "logtopics.")] = value.AsRaw()
	}
	if key != "" {
		line["partition"] = key.Labels()
	}
	return line
}

// WriteSummary writes the last line. With no record, its times are null.
func WriteSummary(w io.Writer, s recap.Read) error {
	summary := struct {
		Records int64      `json:"records"`
		Undated int64      `json:"undated"`
		From    *time.Time `json:"from"`
		To      *time.Time `json:"to"`
	}{Records: s.Records, Undated: s.Undated}
	if s.Records > 0 {
		summary.From, summary.To = &s.From, &s.To
	}
	return write(w, map[string]any{"summary": summary})
}

// write also escapes the control characters that JSON allows, as the line may go to a terminal.
func write(w io.Writer, value any) error {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	var line bytes.Buffer
	for _, r := range encoded.String() {
		if r != '\n' && words.IsControl(r) {
			fmt.Fprintf(&line, `\u%04x`, r)
		} else {
			line.WriteRune(r)
		}
	}
	_, err := line.WriteTo(w)
	return err
}
