package read

import (
	"encoding/json"

	"go.opentelemetry.io/collector/pdata/pcommon"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

// records is the side of a Reader that the detector calls.
type records Reader

// AppendBody implements message.Records. A structured body is written as JSON, and so are the attributes of a record with no body.
func (r *records) AppendBody(dst []byte, i int) []byte {
	record, limit := r.records[i], len(dst)+message.MaxExampleBytes
	switch body := record.Body(); {
	case isEmpty(body):
		if name := record.EventName(); name != "" {
			dst = append(append(dst, name[:min(len(name), message.MaxExampleBytes)]...), ' ')
		}
		dst = appendMap(dst, record.Attributes(), limit)
	case body.Type() == pcommon.ValueTypeStr:
		return append(dst, body.Str()[:min(len(body.Str()), message.MaxExampleBytes)]...)
	case body.Type() == pcommon.ValueTypeBytes:
		return appendBytes(dst, body.Bytes(), message.MaxExampleBytes)
	default:
		dst = appendJSON(dst, body, limit)
	}
	return dst[:min(len(dst), limit)]
}

// appendJSON stops soon after dst has reached limit. That also bounds its depth, as each level writes a byte.
func appendJSON(dst []byte, value pcommon.Value, limit int) []byte {
	switch value.Type() {
	case pcommon.ValueTypeStr:
		return appendString(dst, value.Str())
	case pcommon.ValueTypeBytes:
		return appendString(dst, string(appendBytes(nil, value.Bytes(), message.MaxExampleBytes)))
	case pcommon.ValueTypeEmpty:
		return append(dst, "null"...)
	case pcommon.ValueTypeMap:
		return appendMap(dst, value.Map(), limit)
	case pcommon.ValueTypeSlice:
		dst = append(dst, '[')
		for i := 0; i < value.Slice().Len() && len(dst) < limit; i++ {
			if i > 0 {
				dst = append(dst, ',')
			}
			dst = appendJSON(dst, value.Slice().At(i), limit)
		}
		return append(dst, ']')
	}
	return append(dst, value.AsString()...)
}

func appendMap(dst []byte, m pcommon.Map, limit int) []byte {
	dst = append(dst, '{')
	first := len(dst)
	for name, value := range m.All() {
		if len(dst) >= limit {
			break
		}
		if len(dst) > first {
			dst = append(dst, ',')
		}
		dst = appendJSON(append(appendString(dst, name), ':'), value, limit)
	}
	return append(dst, '}')
}

func appendString(dst []byte, s string) []byte {
	s = s[:min(len(s), message.MaxExampleBytes)]
	for i := range len(s) {
		if s[i] < ' ' || s[i] == '"' || s[i] == '\\' {
			quoted, _ := json.Marshal(s) // a string cannot fail
			return append(dst, quoted...)
		}
	}
	return append(append(append(dst, '"'), s...), '"')
}
