package input

import (
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/format"
)

const batchRecords, batchBytes = 512, 1 << 20

// batch builds plog.Logs whose records stay in the order in which they were added.
type batch struct {
	logs           plog.Logs
	records, bytes int

	resource plog.ResourceLogs
	scope    plog.LogRecordSlice
	// What the last resource was made from: an OTLP record, or else a service and a host.
	original      *format.Original
	service, host string
}

func newBatch() batch { return batch{logs: plog.NewLogs()} }

func (b *batch) full() bool { return b.records >= batchRecords || b.bytes >= batchBytes }

func (b *batch) add(r *record) {
	if r.original != nil {
		b.addOriginal(r.original)
	} else {
		b.addParsed(r)
	}
	b.original, b.service, b.host = r.original, r.service, r.host
	b.records++
	b.bytes += len(r.body)
}

func (b *batch) addOriginal(o *format.Original) {
	if b.original == nil || b.original.Resource != o.Resource {
		b.resource = b.logs.ResourceLogs().AppendEmpty()
		b.resource.SetSchemaUrl(o.Resource.SchemaUrl())
		o.Resource.Resource().CopyTo(b.resource.Resource())
	}
	if b.original == nil || b.original.Scope != o.Scope {
		scope := b.resource.ScopeLogs().AppendEmpty()
		scope.SetSchemaUrl(o.Scope.SchemaUrl())
		o.Scope.Scope().CopyTo(scope.Scope())
		b.scope = scope.LogRecords()
	}
	o.Record.MoveTo(b.scope.AppendEmpty())
}

func (b *batch) addParsed(r *record) {
	if b.records == 0 || b.original != nil || r.service != b.service || r.host != b.host {
		b.resource = b.logs.ResourceLogs().AppendEmpty()
		attributes := b.resource.Resource().Attributes()
		attributes.PutStr("service.name", r.service)
		if r.host != "" {
			attributes.PutStr("host.name", r.host)
		}
		b.scope = b.resource.ScopeLogs().AppendEmpty().LogRecords()
	}
	record := b.scope.AppendEmpty()
	record.SetTimestamp(pcommon.Timestamp(max(r.time, 1))) // 0 would mean no time
	record.SetSeverityNumber(plog.SeverityNumber(r.severity))
	record.Body().SetStr(r.body)
	if r.trace != "" {
		record.SetTraceID(format.TraceID(r.trace))
	}
	if r.user != "" {
		record.Attributes().PutStr("user.id", r.user)
	}
}
