package format

import (
	"slices"
	"strings"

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
