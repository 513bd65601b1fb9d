package read

import (
	"math"

	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/term"
)

// maxBodyBytes is how much of a body of bytes is read.
const maxBodyBytes = 64 << 10

// reach says which fields of a map make terms.
type reach uint8

const (
	allFields   reach = iota
	knownFields       // errors, routes and statuses: attributes beside a body are mostly labels
	noFields          // only the user is noted
)

// scan feeds a record to the scanner.
func (r *Reader) scan(record plog.LogRecord) {
	body, attributes := record.Body(), knownFields
	if isEmpty(body) {
		r.scanner.Scan(record.EventName(), term.Prose)
		attributes = allFields
	}
	if record.Attributes().Len() > 0 {
		r.walker.Begin()
		r.scanMap(record.Attributes(), attributes)
	}
	r.walker.Begin()
	r.scanValue(term.Key{Field: term.MessageField}, body, allFields)
}

func isEmpty(body pcommon.Value) bool {
	kind := body.Type()
	return kind == pcommon.ValueTypeEmpty || kind == pcommon.ValueTypeStr && body.Str() == ""
}

func (r *Reader) scanMap(m pcommon.Map, reach reach) {
	for name, value := range m.All() {
		key, parent, ok := r.walker.Enter(name)
		if ok {
			r.scanValue(key, value, reach)
		}
		if r.walker.Leave(parent); !ok {
			return
		}
	}
}

func (r *Reader) scanValue(key term.Key, value pcommon.Value, reach reach) {
	kind := value.Type()
	if kind == pcommon.ValueTypeMap && r.walker.MayNest() {
		r.scanMap(value.Map(), reach)
	}
	if reach == knownFields && key.Field <= term.MessageField || reach == noFields && key.Field != term.UserField {
		return
	}
	switch kind {
	case pcommon.ValueTypeStr:
		r.scanText(key, value.Str())
	case pcommon.ValueTypeBytes:
		r.raw = appendBytes(r.raw[:0], value.Bytes(), maxBodyBytes)
		r.scanText(key, stringOf(r.raw))
	case pcommon.ValueTypeInt:
		r.scanner.Number(key, value.Int())
	case pcommon.ValueTypeDouble: // JSON parsers make doubles of all numbers
		if d := value.Double(); d == math.Trunc(d) && math.Abs(d) < math.MaxInt64 {
			r.scanner.Number(key, int64(d))
		}
	case pcommon.ValueTypeSlice:
		r.scanSlice(key, value.Slice(), reach)
	}
}

func (r *Reader) scanSlice(key term.Key, items pcommon.Slice, reach reach) {
	for i := 0; i < items.Len() && r.walker.MayNest(); i++ {
		parent, ok := r.walker.EnterItem()
		if ok {
			r.scanValue(key, items.At(i), reach)
		}
		if r.walker.Leave(parent); !ok {
			return
		}
	}
}

func (r *Reader) scanText(key term.Key, text string) {
	switch {
	case !r.options.Microblog || key.Field == term.UserField || key.Field == term.TraceField:
		r.walker.String(key, text)
	case key.Field == term.MessageField || key.Field == term.CauseField:
		r.scanner.ScanPost(text)
	}
}

// appendBytes appends at most limit bytes. AsRaw would copy them all.
func appendBytes(dst []byte, b pcommon.ByteSlice, limit int) []byte {
	for i := range min(b.Len(), limit) {
		dst = append(dst, b.At(i))
	}
	return dst
}
