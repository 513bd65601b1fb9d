package format

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
)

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
	switch {
	case cell[0] == '{' && isHolder(column):
		it.addValue(cell, 0, column, 0)
	case cell[0] == '"' && strings.IndexByte(cell[1:], '"') == len(cell)-2 && len(cell) > 2: // Datadog quotes twice
		it.add(column, cell[1:len(cell)-1])
	default:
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
