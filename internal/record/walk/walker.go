// Package walk visits the fields of maps and JSON texts, within limits.
package walk

import (
	"math"
	"strconv"

	"go.opentelemetry.io/collector/pdata/pcommon"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// Limits on the fields of one message.
const (
	maxDepth      = 8
	maxFields     = 512
	maxTextBytes  = 64 << 10 // of a JSON text, or a value of bytes
	maxValueBytes = 4 * maxTextBytes
)

// Visitor is shown the fields that a Walker finds.
type Visitor interface {
	// Field takes the keys that lead to a value, joined by dots, which last for the call, and the value, which lasts until Reset.
	// A value that is no text is a whole number or a JSON literal. A body that is no map has an empty path.
	Field(path, value string, text bool)
}

// Walker follows the path to each field of a message. Its zero value is ready for use. It is not safe for concurrent use.
type Walker struct {
	path   []byte
	root   int // where in path the present JSON text begins
	depth  int
	fields int
	values []byte // those that the record does not hold as strings
}

// Reset starts a message.
func (w *Walker) Reset() { w.fields, w.values = 0, w.values[:0] }

// Renew starts another part of a message, with the whole allowance of fields.
func (w *Walker) Renew() { w.fields = 0 }

// IsEmpty reports whether a body says nothing.
func IsEmpty(body pcommon.Value) bool {
	kind := body.Type()
	return kind == pcommon.ValueTypeEmpty || kind == pcommon.ValueTypeStr && body.Str() == ""
}

// Map visits the fields of a map.
func (w *Walker) Map(m pcommon.Map, v Visitor) {
	for name, value := range m.All() {
		path, parent, ok := w.enter(name)
		if ok {
			w.Value(path, value, v)
		}
		if w.leave(parent); !ok {
			return
		}
	}
}

// Value visits a value, or the fields in it.
func (w *Walker) Value(path string, value pcommon.Value, v Visitor) {
	switch start := len(w.values); value.Type() {
	case pcommon.ValueTypeStr:
		v.Field(path, value.Str(), true)
	case pcommon.ValueTypeBytes:
		w.values = AppendBytes(w.values, value.Bytes(), w.room())
		v.Field(path, term.View(w.values[start:]), true)
	case pcommon.ValueTypeInt:
		w.number(path, value.Int(), v)
	case pcommon.ValueTypeDouble: // JSON parsers make doubles of all numbers
		if d := value.Double(); d == math.Trunc(d) && math.Abs(d) < math.MaxInt64 {
			w.number(path, int64(d), v)
		}
	case pcommon.ValueTypeMap:
		if w.depth < maxDepth {
			w.Map(value.Map(), v)
		}
	case pcommon.ValueTypeSlice:
		if (path == "" || path == "MESSAGE") && w.spelled(value.Slice()) {
			v.Field(path, term.View(w.values[start:]), true)
			return
		}
		for i, ok := 0, w.depth < maxDepth; ok && i < value.Slice().Len(); i++ {
			var parent int
			if parent, ok = w.enterItem(); ok {
				w.Value(path, value.Slice().At(i), v)
			}
			w.leave(parent)
		}
	}
}

// spelled appends a list of bytes to the values, and reports whether it was one. So journald gives a message with colours in it.
func (w *Walker) spelled(list pcommon.Slice) bool {
	start := len(w.values)
	for i := range min(list.Len(), w.room()) {
		item := list.At(i)
		if item.Type() != pcommon.ValueTypeDouble || item.Double() < 0 || item.Double() > math.MaxUint8 {
			w.values = w.values[:start]
			return false
		}
		w.values = append(w.values, byte(item.Double()))
	}
	return true
}

func (w *Walker) number(path string, n int64, v Visitor) {
	start := len(w.values)
	w.values = strconv.AppendInt(w.values, n, 10)
	v.Field(path, term.View(w.values[start:]), false)
}

// room returns how much of one more value may be copied.
func (w *Walker) room() int { return max(0, min(maxTextBytes, maxValueBytes-len(w.values))) }

// enter steps into a field of an object. It reports false once the message has had too many. leave must follow in any case.
func (w *Walker) enter(name string) (path string, parent int, ok bool) {
	parent, ok = w.enterItem()
	if parent > w.root {
		w.path = append(w.path, '.')
	}
	if name == "" {
		name = "_" // only a body has an empty path
	}
	w.path = append(w.path, name[:min(len(name), term.MaxKeyLen+1)]...)
	return term.View(w.path[w.root:]), parent, ok
}

// enterItem is enter for an item of an array, which has the array's path.
func (w *Walker) enterItem() (parent int, ok bool) {
	w.depth++
	w.fields++
	return len(w.path), w.fields <= maxFields
}

func (w *Walker) leave(parent int) {
	w.depth--
	w.path = w.path[:parent]
}

// AppendBytes appends at most limit bytes. AsRaw would copy them all.
func AppendBytes(dst []byte, b pcommon.ByteSlice, limit int) []byte {
	for i := range min(b.Len(), limit) {
		dst = append(dst, b.At(i))
	}
	return dst
}
