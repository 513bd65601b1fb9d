// Package fields walks structured bodies, within limits, and hands their fields to a term.Scanner.
package fields

import "github.com/logtopics/logtopicsprocessor/internal/core/term"

// Limits on the fields of one message.
const (
	maxDepth   = 8
	maxFields  = 512
	maxNameLen = 128
)

// Walker follows the path to each field of a message. It is not safe for concurrent use.
type Walker struct {
	scanner *term.Scanner
	keys    *term.Keys

	path      []byte // the keys that lead to the present field, joined by dots
	root      int    // where in path the present JSON text begins
	depth     int
	fields    int
	unescaped []byte
}

// NewWalker returns a walker that feeds scanner.
func NewWalker(scanner *term.Scanner, keys *term.Keys) *Walker {
	return &Walker{scanner: scanner, keys: keys}
}

// Begin starts a part of a message with the whole allowance of fields.
func (w *Walker) Begin() { w.fields = 0 }

// Enter steps into a field of an object. It reports false once the message has had too many. Leave must follow in any case.
func (w *Walker) Enter(name string) (key term.Key, parent int, ok bool) {
	parent, ok = w.EnterItem()
	if parent > w.root {
		w.path = append(w.path, '.')
	}
	w.path = append(w.path, name[:min(len(name), maxNameLen+1)]...)
	if parent > w.root {
		name = stringOf(w.path[w.root:])
	}
	return w.keys.Of(name), parent, ok
}

// EnterItem is Enter for an item of an array, which has the array's key.
func (w *Walker) EnterItem() (parent int, ok bool) {
	w.depth++
	w.fields++
	return len(w.path), w.fields <= maxFields
}

// Leave steps out of a field.
func (w *Walker) Leave(parent int) {
	w.depth--
	w.path = w.path[:parent]
}

// MayNest reports whether an object or array in the present field is within the limit of depth.
func (w *Walker) MayNest() bool { return w.depth < maxDepth }

// String reads the text of the present field.
func (w *Walker) String(key term.Key, value string) {
	if key.Field == term.MessageField {
		w.Text(value)
	} else {
		w.scanner.Field(key, value)
	}
}
