package format

import (
	"errors"
	"slices"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
)

// maxBatch bounds a batch of OTLP. To cut it would lose records, so it is refused.
const maxBatch = 256 << 20

var errLongBatch = errors.New("this OTLP has a batch of more than 256 MiB; write it in smaller batches")

// documentFramer walks a document's path, and makes an item of each record there, without the space
// between its values. It holds one record at a time, however long the lines are. encoding/json
// could walk too, but gives up at a document's first fault, and logs are often cut short.
type documentFramer struct {
	lines *text.Lines
	path  []string
	limit int // of a record's length

	rest  string // of the current line
	fresh bool   // rest is a whole line
	err   error

	depth    int      // the number of steps of the path that have been taken
	beside   [][]byte // for each object on the path, its members so far that are off it
	followed bool     // the outermost object has the path's first key
	around   []field  // what the object that holds the records says of them all
	columns  []string
	lead     string // the first key of the first record
	aside    bool   // the list is not the path's own
	value    []byte
}

func (f *documentFramer) next(it *item) error {
	for f.skipSpace() {
		line, first := f.lines.Number, f.rest[0]
		switch {
		case f.depth == 0 && f.fresh && remark.MatchString(f.rest):
			f.rest = ""
		case f.depth == 0 && f.fresh && !documentLine.MatchString(text.Cut(f.rest, 256)):
			it.reset(line, f.rest) // text between documents
			f.rest = ""
			return nil
		case first == '}' || first == ']':
			f.advance(1)
			if f.depth--; f.depth == 0 && first == '}' && !f.followed && len(f.beside[0]) > 0 {
				it.reset(line, "{"+string(f.beside[0][1:])+"}") // a record among the documents
				return nil
			}
			f.depth, f.aside = max(f.depth, 0), false
		case first == ',' || first == ':':
			f.advance(1)
		case f.depth > 0 && f.path[f.depth-1] != anyElement:
			f.member()
		case f.depth < len(f.path) && f.enter():
		case f.depth == 0 && first == '[' && len(f.path) == 0:
			f.advance(1)
		default:
			if f.take(); (first == '{' || first == '[') && (!f.aside || leadOf(string(f.value)) == f.lead) {
				f.fill(it, line)
				return nil
			}
		}
	}
	return f.err
}

func (f *documentFramer) fill(it *item, line int) {
	record := string(f.value)
	if f.lead == "" && f.depth > 1 {
		f.lead = leadOf(record)
	}
	if record[0] == '[' {
		record = rowAsObject(record, f.columns)
	}
	it.reset(line, record)
	it.fields, it.around = append(it.fields, f.around...), len(f.around)
}

// member follows the member that comes next if it is on the path, and keeps it if not.
func (f *documentFramer) member() {
	f.take()
	key, depth := string(f.value), f.depth
	for f.skipSpace() && f.rest[0] == ':' {
		f.advance(1)
	}
	// A later list beside that of the records may have more of them.
	onPath := key == f.path[depth-1]
	if f.followed = f.followed || onPath; (onPath || f.lead != "" && depth == len(f.path)-1) && f.rest != "" && f.enter() {
		f.aside = !onPath
		return
	}
	if f.take(); len(f.beside[depth-1])+len(key)+len(f.value) < MaxBody {
		f.beside[depth-1] = append(append(f.beside[depth-1], ","+key+":"...), f.value...)
	}
}

// enter takes the path's next step, if the value that comes next is of the kind for it.
func (f *documentFramer) enter() bool {
	if array := f.path[f.depth] == anyElement; array && f.rest[0] != '[' || !array && f.rest[0] != '{' {
		return false
	}
	f.advance(1)
	f.beside, f.followed = append(f.beside[:f.depth], nil), f.depth > 0
	if f.depth++; f.depth == len(f.path) && f.depth > 1 && len(f.beside[f.depth-2]) > 0 {
		f.learn("{" + string(f.beside[f.depth-2][1:]) + "}")
	}
	return true
}

// learn reads what stands before the records: the names of columns, or labels that they share.
func (f *documentFramer) learn(object string) {
	for key, value := range members(object) {
		if slices.Contains([]string{"columns", "fields", "schema", "meta"}, fold(key)) && value[0] == '[' {
			f.columns = headings(value)
		}
	}
	var labels item
	labels.addJSON(object)
	f.around = slices.DeleteFunc(labels.fields, func(label field) bool {
		name := fold(label.key)
		_, length := stamp.Parse(label.raw)
		return label.quoting == jsonArray || length > 0 || slices.Contains(timeNames, name) || slices.Contains(messageNames, name)
	})
}

func (f *documentFramer) advance(n int) { f.rest, f.fresh = f.rest[n:], false }

// refill reads on once rest is used up, and reports whether there is more.
func (f *documentFramer) refill() bool {
	for f.rest == "" && f.err == nil {
		var more bool
		if f.rest, more = f.lines.Rest(); !more {
			f.rest, f.err = f.lines.Next()
			f.fresh = true
		}
	}
	return f.rest != ""
}

func (f *documentFramer) skipSpace() bool {
	for f.refill() {
		if f.rest = f.rest[skipSpace(f.rest, 0):]; f.rest != "" {
			return true
		}
	}
	return false
}

// take moves the value that comes next to f.value, of which it keeps no more than the limit.
func (f *documentFramer) take() {
	f.value = f.value[:0]
	depth, quoted, escaped := 0, false, false
	for f.refill() {
		if f.fresh && len(f.value) > 0 {
			// No string spans lines. And an object that was cut short must not swallow those after it.
			if quoted, escaped = false, false; depth == 0 || f.depth == 0 && f.rest == "{" {
				return
			}
		}
		from, at, done := 0, 0, false
		for ; at < len(f.rest) && !done; at++ {
			switch b := f.rest[at]; {
			case quoted:
				quoted, escaped = escaped || b != '"', !escaped && b == '\\'
				done = !quoted && depth == 0
			case b == '"':
				quoted = true
			case b == '{' || b == '[':
				depth++
			case depth == 0 && (b == ',' || b == '}' || b == ']' || b <= ' '):
				at, done = at-1, true
			case b == '}' || b == ']':
				depth--
				done = depth == 0
			case b <= ' ':
				f.keep(f.rest[from:at])
				from = at + 1
			}
		}
		f.keep(f.rest[from:at])
		if f.advance(at); done {
			return
		}
	}
}

func (f *documentFramer) keep(part string) {
	if len(f.value) <= f.limit {
		f.value = append(f.value, part...)
	}
}
