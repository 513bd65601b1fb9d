package format

import (
	"cmp"
	"math"
	"regexp"
	"strings"

	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
)

// Original is a record of an OTLP batch.
type Original struct {
	Resource plog.ResourceLogs
	Scope    plog.ScopeLogs
	Record   plog.LogRecord
	// Last says that the batch ends with this record.
	Last bool
}

var otlpStart = regexp.MustCompile(`(?m)^[\s\[]*\{\s*"resource_?([Ll]ogs|[Ss]pans|[Mm]etrics)"\s*:`)

// otlpReader reads batches of OTLP JSON.
type otlpReader struct {
	framer  framer
	item    item
	batch   []Original // those not yet returned
	skipped int
}

func (r *otlpReader) Skipped() int { return r.skipped }

func (r *otlpReader) Next(e *Entry) error {
	for len(r.batch) == 0 {
		if err := r.framer.next(&r.item); err != nil {
			return err
		}
		raw := r.item.raw
		if len(raw) > maxBatch {
			return errLongBatch
		}
		logs, err := new(plog.JSONUnmarshaler).UnmarshalLogs([]byte(raw))
		if err != nil || logs.LogRecordCount() == 0 && raw != "{}" && !otlpStart.MatchString(text.Cut(raw, 256)) {
			// What a crash cut short, or is not OTLP at all, is kept as text.
			*e = Entry{Line: r.item.line, Body: strings.Clone(text.Cut(raw, MaxBody)), Cut: len(raw) > MaxBody}
			return nil
		}
		if r.batch = originals(logs); logs.ResourceLogs().Len() == 0 {
			r.skipped++
		}
	}
	original := &r.batch[0]
	r.batch = r.batch[1:]
	*e = Entry{Line: r.item.line, Original: original}
	if t := cmp.Or(original.Record.Timestamp(), original.Record.ObservedTimestamp()); t != 0 && t <= math.MaxInt64 {
		e.Stamp = stamp.Unix(int64(t))
	}
	return nil
}

func originals(logs plog.Logs) []Original {
	all := make([]Original, 0, logs.LogRecordCount())
	for _, resource := range logs.ResourceLogs().All() {
		for _, scope := range resource.ScopeLogs().All() {
			for _, record := range scope.LogRecords().All() {
				all = append(all, Original{Resource: resource, Scope: scope, Record: record})
			}
		}
	}
	if len(all) > 0 {
		all[len(all)-1].Last = true
	}
	return all
}
