package record

import (
	"strings"

	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

type fields = map[string]any

// result is all that counting can learn of one record.
type result struct {
	message.Message
	line                      *message.Line
	title, example, anonymous string
	attributes                []string
}

func (r result) words() string { return strings.Join(r.line.Words, " ") }

func defaults() Options { return Options{UserAttributes: DefaultUserAttributes()} }

func recordOf(body any, attributes fields) plog.LogRecord {
	record := plog.NewLogRecord()
	_ = record.Body().FromRaw(body)
	_ = record.Attributes().FromRaw(attributes)
	record.SetTimestamp(1)
	return record
}

func readWith(r *Reader, resource fields, record plog.LogRecord) result {
	res := pcommon.NewResource()
	_ = res.Attributes().FromRaw(resource)
	defer r.Release()
	r.SetResource(res)
	r.Add(record)
	lines := r.Batch().Lines
	return result{
		r.Batch().Messages[0], lines.Line(0), lines.Title(0),
		string(lines.AppendExample(nil, 0, false)), string(lines.AppendExample(nil, 0, true)), lines.Attributes(0),
	}
}

func readRecord(body any, attributes fields) result {
	return readWith(New(defaults()), nil, recordOf(body, attributes))
}

func read(body any) result { return readRecord(body, nil) }
