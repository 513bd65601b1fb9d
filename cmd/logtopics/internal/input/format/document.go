package format

import (
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
)

// document is JSON that is not one record a line: indented objects, an array of them, or the
// answer of a log store, which has its records somewhere inside.
type document struct {
	// path leads from the top to the records, with a step for each object and array on the way.
	path []string
}

// anyElement is the step into an array. A step into an object is a key with its quotes.
const anyElement = "[]"

var (
	documentStart = regexp.MustCompile(`^\s*(\[\s*)*\{\s*"`)
	documentLine  = regexp.MustCompile(`^[\s\[\],]*(\{|$)`)
	remark        = regexp.MustCompile("^(#|//|```)") // as consoles and chats put round an answer
	objectStart   = regexp.MustCompile(`^\s*\{[ \t]*\n\s*"`)
)

// findDocument returns how the records lie in a sample, or nil if they are lines.
func findDocument(sample []string, otlp bool, layout *stamp.Layout) *document {
	for len(sample) > 0 && remark.MatchString(sample[0]) {
		sample = sample[1:]
	}
	head := opening(sample)
	if !documentStart.MatchString(head) {
		return nil
	}
	first := strings.TrimSpace(sample[0])
	if !otlp {
		p := prospector{layout: layout}
		all := strings.Join(sample, "\n")
		for at := 0; at < len(all); {
			at = max(p.value(all, skipSpace(all, at), nil), at+1)
		}
		if path := p.best(); len(path) > 0 {
			return &document{path: path}
		}
	}
	switch {
	case first[0] == '[':
		return &document{path: []string{anyElement}}
	case objectStart.MatchString(head), strings.HasPrefix(strings.TrimLeft(first[nestedEnd(first, 0):], " ,"), "{"):
		return &document{}
	}
	return nil
}

// opening returns the start of the first lines.
func opening(sample []string) string {
	var head strings.Builder
	for _, line := range sample[:min(len(sample), 8)] {
		head.WriteString(text.Cut(line, 256) + "\n")
	}
	return head.String()
}

// prospector looks through JSON for the place of its records, with no knowledge of who wrote it.
type prospector struct {
	layout *stamp.Layout
	places []*place
}

// place is the top of a document, or the elements of the arrays at one path.
type place struct {
	path         []string
	lead         string
	dated, bytes int  // the values that hold a time, and their size without the lists in them
	named, said  bool // one has its time under a usual name, or has a message
}

// best returns the path at which most of the text is dated, unless that lies within a record.
func (p *prospector) best() []string {
	best := new(place)
	for _, candidate := range p.places {
		within := slices.ContainsFunc(p.places, func(outer *place) bool {
			isRecord := outer.named && outer.dated > 1 && outer.dated*100 > candidate.dated || outer.said
			return isRecord && len(outer.path) < len(candidate.path) && slices.Equal(outer.path, candidate.path[:len(outer.path)])
		})
		// Of lists that are alike, the first is taken. The walk finds the others.
		alike := candidate.lead != "" && candidate.lead == best.lead && len(candidate.path) == len(best.path)
		if !within && !alike && candidate.bytes > best.bytes {
			best = candidate
		}
	}
	return best.path
}

// value weighs the value at s[at] and those within it, and returns its end.
func (p *prospector) value(s string, at int, path []string) int {
	end := valueEnd(s, at)
	if at == end || s[at] != '{' && s[at] != '[' || len(path) > 2*maxDepth {
		return end
	}
	if len(path) == 0 && s[at] == '{' || len(path) > 0 && path[len(path)-1] == anyElement {
		p.weigh(s[at:end], path)
	}
	for key, member := range members(s[at:end]) {
		p.value(member, 0, append(path, key))
	}
	return end
}

func (p *prospector) weigh(value string, path []string) {
	var it item
	lead := leadOf(value)
	if value[0] == '[' {
		value = rowAsObject(value, nil)
	}
	it.addJSON(value)
	found := place{path: path}
	for _, f := range it.fields {
		if f.quoting == jsonArray && strings.ContainsAny(f.raw[1:], "[{") {
			continue
		}
		found.bytes += len(f.key) + len(f.raw)
		name := fold(f.key)
		if found.said = found.said || slices.Contains(messageNames, name); p.layout.Value(f.value()).Kind != stamp.None {
			found.dated, found.named = 1, found.named || slices.Contains(timeNames, name)
		}
	}
	i := slices.IndexFunc(p.places, func(known *place) bool { return slices.Equal(known.path, path) })
	if found.dated == 0 || i < 0 && len(p.places) == maxFields {
		return
	}
	if i < 0 {
		i, p.places = len(p.places), append(p.places, &place{path: slices.Clone(path), lead: lead})
	}
	known := p.places[i]
	known.dated, known.bytes = known.dated+1, known.bytes+found.bytes
	known.named, known.said = known.named || found.named, known.said || found.said
}

// leadOf returns the first key of an object, by which records of one kind are known. For an array it returns "".
func leadOf(value string) string {
	for key := range members(value) {
		return strings.TrimPrefix(key, anyElement)
	}
	return ""
}

// headings returns the names in a list of columns, which are strings or objects.
func headings(list string) (names []string) {
	for _, column := range members(list) {
		for key, value := range members(column) {
			if key == `"field"` || key == `"name"` && column[0] == '{' || key == `"ColumnName"` { // a field outranks its label
				column = value
			}
		}
		if column[0] != '"' {
			return nil
		}
		names = append(names, column)
	}
	return names
}

// rowAsObject gives the cells of a row their names: those of its columns, or those that the cells
// carry as {"field": name, "value": value}. Loki's rows have neither, and are a time and a line.
func rowAsObject(row string, names []string) string {
	if names == nil {
		names = []string{`"timestamp"`, `"line"`, `"attributes"`}
	}
	var object []byte
	i := 0
	for _, cell := range members(row) {
		name := `"` + strconv.Itoa(i) + `"`
		if i < len(names) {
			name = names[i]
		}
		if i++; cell[0] == '{' {
			name, cell = namedCell(name, cell)
		} else if strings.HasPrefix(cell, `"{`) && isHolder(strings.Trim(name, `"`)) && json.Valid([]byte(unescape(cell[1:len(cell)-1]))) {
			cell = unescape(cell[1 : len(cell)-1])
		}
		object = append(append(append(append(object, ','), name...), ':'), cell...)
	}
	return "{" + strings.TrimPrefix(string(object), ",") + "}"
}

// namedCell returns the name and the value in a cell that has both, and else what it was given.
func namedCell(name, cell string) (string, string) {
	var own, content string
	for key, value := range members(cell) {
		switch key {
		case `"field"`:
			own = value
		case `"value"`:
			content = value
		default:
			return name, cell
		}
	}
	if !strings.HasPrefix(own, `"`) || content == "" {
		return name, cell
	}
	return own, content
}
