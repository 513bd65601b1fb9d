package format

import (
	"errors"
	"regexp"
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
)

// document is JSON that is not one object a line: indented objects, or an array of them.
type document struct {
	// wrappers is the number of objects that enclose the records.
	wrappers int
}

var (
	arrayStart   = regexp.MustCompile(`^\s*\[\s*\{\s*"`)
	wrappedStart = regexp.MustCompile(`^\s*\{\s*"[^"]*"\s*:\s*\[\s*\{\s*"`)
	documentLine = regexp.MustCompile(`^[\s\[\],]*(\{|$)`)
	objectStart  = regexp.MustCompile(`^\s*\{[ \t]*\n\s*"`)
)

// findDocument returns how the records lie in a sample, or nil if they are lines.
func findDocument(sample []string, otlp bool) *document {
	head := opening(sample)
	lone := len(sample) == 1 || objectStart.MatchString(head)
	switch {
	case arrayStart.MatchString(head):
		return &document{}
	case wrappedStart.MatchString(head) && lone && !otlp:
		return &document{wrappers: 1}
	case objectStart.MatchString(head):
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

// maxBatch bounds a line that may hold many records. To cut it would lose them, so it is refused.
const maxBatch = 256 << 20

var errLongBatch = errors.New("this JSON has a line or an object of more than 256 MiB; write it with one record or batch a line")

// objectFramer makes an item of each object of a document, without the space between its values.
type objectFramer struct {
	lines  *text.Lines
	skip   int // the depth at which records start
	depth  int
	rest   string // of the current line
	object []byte
}

func (f *objectFramer) next(it *item) error {
	f.object = f.object[:0]
	for start := 0; ; {
		if f.rest == "" {
			line, err := f.lines.Next()
			switch {
			case len(f.object) > 0 && (err != nil || line == "{" && f.skip == 0):
				// The object was cut short, and must not swallow those after it.
				f.rest, f.depth = line, 0
				it.reset(start, string(f.object))
				return nil
			case err != nil:
				return err
			case f.depth == 0 && !documentLine.MatchString(text.Cut(line, 256)):
				it.reset(f.lines.Number, line) // text between objects
				return nil
			}
			f.rest = line
		}
		if max(len(f.rest), len(f.object)) > maxBatch {
			return errLongBatch
		}
		if len(f.object) == 0 {
			start = f.lines.Number
		}
		if f.scan() {
			it.reset(start, string(f.object))
			return nil
		}
	}
}

// scan reads on in the current line, and reports whether it came to the end of a record.
func (f *objectFramer) scan() bool {
	for f.rest != "" {
		token := f.rest[:1]
		switch token {
		case `"`:
			end, _ := stringEnd(f.rest, 1)
			token = f.rest[:min(end+1, len(f.rest))]
		case "{":
			f.depth++
		}
		f.rest = f.rest[len(token):]
		if f.depth > f.skip && token[0] > ' ' {
			f.object = append(f.object, token...)
		}
		if token == "}" && f.depth > 0 {
			if f.depth--; f.depth == f.skip {
				return true
			}
		}
	}
	return false
}
