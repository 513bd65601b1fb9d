package rig

import (
	"slices"
	"time"

	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"
)

// A Record is a log record that a collector exported.
type Record struct {
	Time                 time.Time
	EventName, Body      string
	TraceID              pcommon.TraceID
	Attributes, Resource map[string]any
}

// ID returns the topic of an event or a tagged record.
func (r Record) ID() string { return r.Text("logtopics.id") }

// Text returns a string attribute, or "" if there is none.
func (r Record) Text(key string) string {
	text, _ := r.Attributes[key].(string)
	return text
}

func (r Record) isEvent() bool { return r.EventName == "logtopics.topic" }

// DecodeRecords returns the records of an OTLP protobuf message.
func DecodeRecords(message []byte) ([]Record, error) {
	logs, err := new(plog.ProtoUnmarshaler).UnmarshalLogs(message)
	if err != nil {
		return nil, err
	}
	return Records(logs), nil
}

// Records returns the records of batches.
func Records(batches ...plog.Logs) []Record {
	var records []Record
	for _, logs := range batches {
		for _, rl := range logs.ResourceLogs().All() {
			resource := rl.Resource().Attributes().AsRaw()
			for _, sl := range rl.ScopeLogs().All() {
				for _, lr := range sl.LogRecords().All() {
					records = append(records, Record{lr.Timestamp().AsTime(), lr.EventName(), lr.Body().AsString(), lr.TraceID(), lr.Attributes().AsRaw(), resource})
				}
			}
		}
	}
	return records
}

// Events returns the events among records that are in the given states, or all if none is given.
func Events(records []Record, states ...string) []Record {
	var events []Record
	for _, r := range records {
		if r.isEvent() && (len(states) == 0 || slices.Contains(states, r.Text("logtopics.state"))) {
			events = append(events, r)
		}
	}
	return SortByTime(events)
}

// SortByTime undoes the reordering of an exporter that sends several batches at once.
func SortByTime(records []Record) []Record {
	slices.SortStableFunc(records, func(a, b Record) int { return a.Time.Compare(b.Time) })
	return records
}
