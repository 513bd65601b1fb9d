package record

import (
	"encoding/json"
	"strings"

	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/record/parts"
	"github.com/logtopics/logtopicsprocessor/internal/record/term"
	"github.com/logtopics/logtopicsprocessor/internal/record/walk"
)

// AppendExample implements message.Lines.
func (l *lines) AppendExample(dst []byte, i int, anonymous bool) []byte {
	p, start := l.partsOf(i), len(dst)
	dst = appendBody(dst, l.records[i], p)
	// The cause may lie beside the body, or beyond the part of it that fits.
	if cause := term.Head(p.Cause, message.MaxExampleBytes/2); l.lacks(dst[start:], i, cause) {
		dst = append(append(dst[:min(len(dst), start+message.MaxExampleBytes-len(cause)-1)], '\n'), cause...)
	}
	if anonymous {
		dst = append(dst[:start], masked(masked(string(dst[start:]), p.User), p.Client)...)
	}
	return dst[:min(len(dst), start+message.MaxExampleBytes)]
}

// lacks reports whether the example of a message needs its cause added.
func (l *lines) lacks(example []byte, i int, cause string) bool {
	isWhole := len(example) < message.MaxExampleBytes && (l.records[i].Attributes().Len() == 0 || walk.IsEmpty(l.records[i].Body()))
	_, text, _ := strings.Cut(cause, ": ")
	return cause != "" && !isWhole && !strings.Contains(term.View(example), cause) && (text == "" || !strings.Contains(term.View(example), text))
}

// masked returns text with message.Mask wherever id stands as a word.
func masked(text, id string) string {
	var out strings.Builder
	for start, end := term.NextID(text, id, 0); start < end; start, end = term.NextID(text, id, 0) {
		out.WriteString(text[:start])
		out.WriteString(message.Mask)
		text = text[end:]
	}
	return out.String() + text
}

// appendBody writes a structured body as JSON, and so the attributes of a record with no body. A template is filled in.
func appendBody(dst []byte, record plog.LogRecord, p *parts.Parts) []byte {
	limit := len(dst) + message.MaxExampleBytes
	switch body := record.Body(); {
	case walk.IsEmpty(body):
		if name := record.EventName(); name != "" {
			dst = append(append(dst, name[:min(len(name), message.MaxExampleBytes)]...), ' ')
		}
		dst = appendMap(dst, record.Attributes(), limit)
	case p.Filled != "":
		dst = append(dst, strings.ReplaceAll(p.Filled, term.Hole, message.Mask)...)
	case body.Type() == pcommon.ValueTypeStr:
		dst = append(dst, body.Str()[:min(len(body.Str()), message.MaxExampleBytes)]...)
	case body.Type() == pcommon.ValueTypeBytes:
		dst = walk.AppendBytes(dst, body.Bytes(), message.MaxExampleBytes)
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
		return appendString(dst, string(walk.AppendBytes(nil, value.Bytes(), message.MaxExampleBytes)))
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
