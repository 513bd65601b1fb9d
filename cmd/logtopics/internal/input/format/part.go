package format

import (
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// Part is what a line could be in a stack trace. Whether it is depends on the lines around it.
type Part uint8

// The parts of a stack trace.
const (
	NoPart    Part = iota
	Frame          // surely within a trace
	Indented       // within a trace, or more of any message
	Inside         // within a trace if one is under way: a frame that has lost its indent, or what closes an error of Node.js
	Exception      // a class and a message, which head a trace or are a record like any other
	Traceback      // the first line of a trace of Python
)

// PartOf tells the part from the first line of what a program said.
func PartOf(said string) Part {
	said, _, _ = strings.Cut(said, "\n")
	line := strings.TrimLeft(said, " \t")
	indent := said[:len(said)-len(line)]
	first, _, _ := strings.Cut(line, " ")
	switch {
	case line == "":
		return Indented
	case first == "Traceback" && term.IsFrame(line):
		return Traceback
	case term.IsFrame(said) || len(term.WithoutLink(line)) < len(line) || strings.HasSuffix(first, ":in") && strings.Contains(first, ".rb:"):
		return Frame
	case indent == " " || indent != "" && (isDigit(line[0]) || severityOfWord(strings.Trim(first, "[]:")) != 0): // set flush right
		return NoPart
	case indent != "":
		return Indented
	case term.ClassEnd(line) > 0 || strings.HasPrefix(line, "Exception in thread ") || strings.HasPrefix(line, "Unhandled exception. "):
		return Exception
	case line == "}" || first == "at" || line[0] == '/' && strings.Contains(first, ".go:"):
		return Inside
	}
	return NoPart
}

// TellsOfFailure reports whether a body has a level of warning or above or, with no level, says that something went wrong.
func (l *Layout) TellsOfFailure(body string) bool {
	said := term.Head(l.Said(body), 1024)
	if severity := term.ReadPrefix(said, l.keys).Severity; severity != 0 {
		return severity >= term.Warn
	}
	return term.TellsFailure(said)
}

// partOfTrace reports whether a line says nothing of its file's format, as it may be in a stack trace.
func partOfTrace(line string) bool { return line == "" || line[0] == ' ' || PartOf(line) != NoPart }
