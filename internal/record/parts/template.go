package parts

import (
	"strings"

	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// maxHoles is the number of a template's holes that are filled.
const maxHoles = 16

// lookup finds the value of a template's hole among a record's fields.
type lookup struct {
	name, value string
	found       bool
}

// Field implements walk.Visitor.
func (l *lookup) Field(path, value string, _ bool) {
	if rest, ok := strings.CutSuffix(path, l.name); ok && !l.found && (rest == "" || strings.HasSuffix(rest, ".") || rest == "@") {
		l.value, l.found = value, true
	}
}

// fill returns a template such as "Order {Id} failed: {Reason}" with the values of the record's fields in it, or "" if text is none.
// source is the JSON that text came from, if any.
func (s *Splitter) fill(text string, record plog.LogRecord, source string) string {
	if len(text) > maxLineBytes || source == "" && record.Attributes().Len() == 0 && record.Body().Str() != "" {
		return ""
	}
	start, copied := len(s.made), 0
	for i, holes := 0, 0; holes < maxHoles; holes++ {
		open := strings.IndexByte(text[i:], '{')
		if open < 0 {
			break
		}
		open += i
		length := strings.IndexByte(text[open:], '}')
		if length < 0 {
			break
		}
		i = open + length + 1
		name := strings.TrimLeft(text[open+1:i-1], "@$")
		if format := strings.IndexAny(name, ":,"); format >= 0 {
			name = name[:format]
		}
		if value, ok := s.valueOf(name, record, source); ok {
			s.made, copied = append(append(s.made, text[copied:open]...), value...), i
		}
	}
	if copied == 0 {
		return ""
	}
	s.made = append(s.made, text[copied:]...)
	return term.View(s.made[start:])
}

func (s *Splitter) valueOf(name string, record plog.LogRecord, source string) (string, bool) {
	if name == "" || strings.ContainsAny(name, ` "'`) {
		return "", false
	}
	s.hole = lookup{name: name}
	s.walker.Renew()
	if s.walker.Map(record.Attributes(), &s.hole); !s.hole.found {
		s.walker.Value("", record.Body(), &s.hole)
		s.walker.JSON(source, &s.hole)
	}
	if s.keys.Of(name).Field == term.SecretField {
		return term.Hole, s.hole.found
	}
	return term.Head(s.hole.value, maxCauseBytes), s.hole.found
}
