package emit

import (
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// Logs returns a partition's events as log records.
func Logs(key partition.Key, events []topic.Event) plog.Logs {
	logs, records := newLogs(key)
	for i := range events {
		e, lr := &events[i], records.AppendEmpty()
		lr.SetEventName(EventName)
		lr.SetTimestamp(pcommon.NewTimestampFromTime(e.Time))
		lr.SetObservedTimestamp(lr.Timestamp())
		lr.SetSeverityNumber(plog.SeverityNumber(e.Severity))
		lr.SetSeverityText(SeverityText(e.Severity))
		lr.Body().SetStr(e.Body)
		Attributes(lr.Attributes(), e)
	}
	return logs
}

// newLogs returns a request from a partition, and the place for its records.
func newLogs(key partition.Key) (plog.Logs, plog.LogRecordSlice) {
	logs := plog.NewLogs()
	rl := logs.ResourceLogs().AppendEmpty()
	putResource(rl.Resource(), key)
	sl := rl.ScopeLogs().AppendEmpty()
	sl.Scope().SetName(ScopeName)
	return logs, sl.LogRecords()
}

// SeverityText returns the name of the range of four in which an OpenTelemetry severity number lies.
func SeverityText(severity int32) string {
	names := [...]string{"TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL"}
	return names[min(max(int(severity-1)/4, 0), len(names)-1)]
}
