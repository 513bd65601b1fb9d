package format

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
)

// maxTitle is the number of lines with text that may stand above a header.
const maxTitle = 20

// table is the shape of a CSV file.
type table struct {
	separator  byte
	columns    []string
	headerLine int
	titleLines int
	directed   bool // lines that begin with # are directives, of which #Fields names the columns
	padded     bool // spaces line the cells up
}

// findTable returns the header and separator that fit the sample best, or nil if none fits.
// A sure table needs no more proof than rows as wide as its header.
func findTable(sample []string, layout *stamp.Layout, sure bool) *table {
	var best *table
	bestScore, titles, dated := 0.0, 0, 0
	// A title may be the time of the export, but two lines that start with a time are records.
	for i := 0; i < len(sample) && titles <= maxTitle && dated < 2; i++ {
		if emptyRow(sample[i]) {
			continue
		}
		for _, separator := range []byte(",;\t|") {
			t := &table{separator: separator, headerLine: i + 1, titleLines: titles}
			if !t.setHeader(sample[i]) {
				continue
			}
			if score := t.fit(sample[i+1:], layout, sure); score > bestScore {
				best, bestScore = t, score
			}
		}
		if !strings.HasPrefix(strings.Trim(sample[i], `"`), "sep=") {
			titles++
		}
		if layout.Value(sample[i]).Kind != stamp.None {
			dated++
		}
	}
	return best
}

// findDirected returns the table of a log in the W3C's extended format or Zeek's, or nil.
func findDirected(sample []string) *table {
	t := &table{directed: true, separator: ' '}
	for _, line := range sample {
		switch {
		case strings.HasPrefix(line, "#"):
			t.direct(line)
		case blank(line):
		case t.columns == nil || strings.Contains(t.columns[0], ","):
			return nil
		default:
			if strings.Contains(line, "\t") {
				t.separator = '\t'
			}
			return t
		}
	}
	if t.columns == nil {
		return nil
	}
	return t
}

// direct follows a directive. A server writes #Fields again at each start, perhaps with other columns.
func (t *table) direct(line string) {
	if words := strings.Fields(line); len(words) > 1 && strings.EqualFold(strings.TrimSuffix(words[0], ":"), "#fields") {
		t.columns = words[1:]
	}
}

func emptyRow(line string) bool { return strings.Trim(line, ",;|\t \"") == "" }

// setHeader reports whether line could be a header, and takes its cells for the columns.
func (t *table) setHeader(line string) bool {
	cells, state := t.split(nil, strings.TrimPrefix(line, "#"))
	for _, cell := range cells {
		name := strings.TrimSpace(cell)
		t.padded = t.padded || name != cell
		if _, length := stamp.Parse(strings.TrimPrefix(name, "[")); length > 0 || len(name) > 100 || strings.ContainsAny(name, "{=") {
			return false
		}
		t.columns = append(t.columns, name)
	}
	return state == closed && t.named() >= 2
}

func (t *table) named() (n int) {
	for _, name := range t.columns {
		if name != "" {
			n++
		}
	}
	return n
}

// fit scores the table by the lines below its header; 0 means that they are not its rows.
func (t *table) fit(below []string, layout *stamp.Layout, sure bool) float64 {
	below = below[:min(len(below), 200)]
	lines, err := text.Open(strings.NewReader(text.Cut(strings.Join(below, "\n"), 256<<10)), text.UTF8)
	if err != nil {
		return 0
	}
	f := rowFramer{table: t, lines: lines, midway: true}
	rows, even, dated := 0, 0, 0
	for it := new(item); rows < 30 && f.next(it) == nil; rows++ {
		if len(f.cells) >= t.named() && len(f.cells) <= len(t.columns) {
			even++
		}
		if slices.ContainsFunc(f.cells, func(cell string) bool { return layout.Value(cell).Kind != stamp.None }) {
			dated++
		}
	}
	known := 0
	for _, name := range t.columns {
		if isKnown(name) {
			known++
		}
	}
	// A sentence with a comma, above lines with a comma before their milliseconds, is no header.
	wordy := slices.ContainsFunc(t.columns, func(name string) bool { return strings.Count(name, " ") > 2 })
	switch {
	case known >= 2 && (rows == 0 || even*2 >= rows || dated*2 >= rows):
	case rows == 0 || even*2 < rows:
		return 0
	case !sure && (dated*2 < rows || known == 0 && (wordy || t.named() < 3 && f.splitsFraction())):
		return 0
	}
	return float64(1+known+t.named()) * float64(even+1) / float64(rows+1)
}

type rowState uint8

const (
	closed    rowState = iota
	open               // the last cell's quote has not ended
	malformed          // text follows a cell's closing quote
)

// split appends the cells of row. It is here because encoding/csv cannot go back to the second
// line of a row whose quote never ends, and would swallow the rest of the file.
func (t *table) split(cells []string, row string) ([]string, rowState) {
	state := closed
	for more := true; more && len(cells) < maxFields; {
		var cell, tail string
		quoted, ok := strings.CutPrefix(strings.TrimLeft(row, " "), `"`)
		if ok {
			end := closingQuote(quoted)
			if end < 0 {
				return append(cells, quoted), max(state, open)
			}
			cell, row = strings.ReplaceAll(quoted[:end], `""`, `"`), quoted[end+1:]
		}
		if i := strings.IndexByte(row, t.separator); i >= 0 {
			tail, row = row[:i], row[i+1:]
		} else {
			tail, more = row, false
		}
		if !ok {
			cell = tail
		} else if !blank(tail) {
			cell, state = cell+tail, malformed
		}
		cells = append(cells, cell)
	}
	return cells, state
}

// closingQuote returns the index of the first quote that is not doubled, or -1.
func closingQuote(s string) int {
	for at := 0; ; at += 2 {
		i := strings.IndexByte(s[at:], '"')
		if i < 0 {
			return -1
		}
		if at += i; at+1 == len(s) || s[at+1] != '"' {
			return at
		}
	}
}

// rowFramer makes an item of each row below the header, with a field for each cell.
type rowFramer struct {
	table  *table
	lines  *text.Lines
	midway bool
	cells  []string
}

func (f *rowFramer) next(it *item) error {
	for {
		row, err := f.lines.Next()
		if err != nil {
			return err
		}
		if !f.midway && f.lines.Number <= f.table.headerLine || emptyRow(row) {
			continue
		}
		if f.table.directed && row[0] == '#' {
			f.table.direct(row)
			continue
		}
		it.reset(f.lines.Number, row)
		var state rowState
		if f.cells, state = f.table.split(f.cells[:0], row); state == open && !f.table.directed {
			it.raw = f.extend(row)
			f.cells, _ = f.table.split(f.cells[:0], it.raw)
		}
		if !slices.Equal(f.cells, f.table.columns) { // exports joined end to end repeat the header
			f.fill(it)
			return nil
		}
	}
}

// extend returns the row that first begins. If its quotes do not end well, that is first alone.
func (f *rowFramer) extend(first string) string {
	var more []string
	for size := 0; size < text.MaxLine; {
		line, err := f.lines.Next()
		if err != nil {
			break
		}
		more, size = append(more, line), size+len(line)+1
		if closingQuote(line) < 0 {
			continue
		}
		_, state := f.table.split(f.cells[:0], `"`+line)
		if state == closed {
			return first + "\n" + strings.Join(more, "\n")
		} else if state == malformed {
			break
		}
	}
	f.lines.Unread(more)
	return first
}

func (f *rowFramer) fill(it *item) {
	it.body, it.unwrapped = it.raw, true
	last := len(f.table.columns) - 1
	for i, cell := range f.cells[:min(len(f.cells), last+1)] {
		if i == last && len(f.cells) > last+1 { // separators that the writer did not quote
			cell = strings.TrimRight(strings.Join(f.cells[i:], string(f.table.separator)), string(f.table.separator))
		}
		// The indent of a frame is no padding.
		if cell = trimEnd(cell); !strings.HasPrefix(cell, "  ") && !strings.HasPrefix(cell, "\t") || f.table.padded {
			cell = strings.TrimSpace(cell)
		}
		if cell != "" && (cell != "-" || !f.table.directed) {
			it.addCell(f.table.columns[i], cell)
		}
	}
}

// addCell adds a cell, or the labels in it if it is a JSON object under the name of a holder.
func (it *item) addCell(column, cell string) {
	if cell[0] == '{' && slices.Contains(holders, column+".") {
		it.addValue(cell, 0, column, 0)
	} else {
		it.add(column, cell)
	}
}

// splitsFraction reports whether the last row's first separator is the comma of 16:13:38,811.
func (f *rowFramer) splitsFraction() bool {
	if len(f.cells) < 2 {
		return false
	}
	_, length := stamp.Parse(f.cells[0] + string(f.table.separator) + f.cells[1])
	return length > len(f.cells[0])
}

// asLogfmt writes cells as key=value pairs.
func asLogfmt(fields []field) string {
	var line []byte
	for _, f := range fields {
		words := strings.FieldsFunc(f.key, func(r rune) bool { return r < utf8.RuneSelf && !inKey(byte(r)) })
		line = append(append(line, strings.Join(words, "_")...), '=')
		if strings.ContainsAny(f.raw, " \t\n\"'=,;&()[]{}\\") {
			line = strconv.AppendQuote(line, f.raw)
		} else {
			line = append(line, f.raw...)
		}
		line = append(line, ' ')
	}
	return strings.TrimSuffix(string(line), " ")
}
