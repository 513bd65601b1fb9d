package format

import (
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/core/term"
)

// Part is what a line could be in a stack trace. Whether it is depends on the lines around it.
type Part uint8

// The parts of a stack trace.
const (
	NoPart    Part = iota
	Frame          // surely within a trace
	Indented       // within a trace, or more of any message
	Inside         // within a trace if one is under way: the name of a Go function, or what closes an error of Node.js
	Exception      // a class and a message, which head a trace, end one of Python, or are a record like any other
	Traceback      // the first line of a trace of Python
)

// PartOf tells the part from the first line of what a program said.
func PartOf(said string) Part {
	line := strings.TrimLeft(said, " \t")
	indent := said[:len(said)-len(line)]
	if line == "" {
		return Indented
	}
	if isFrame(line, indent != "") {
		return Frame
	}
	end := 0
	for end < len(line) && line[end] > ' ' {
		end++
	}
	first := line[:end]
	switch {
	case indent != "":
		if indent == " " || severityOfWord(strings.Trim(first, "[]:")) != 0 { // a level that is set flush right
			return NoPart
		}
		return Indented
	case first == "Traceback" && strings.HasPrefix(line, "Traceback (most"):
		return Traceback
	case isClass(first) || strings.HasPrefix(line, "Exception in thread ") || strings.HasPrefix(line, "Unhandled exception. "):
		return Exception
	case first == "}" || first == "]" || isCall(line, first):
		return Inside
	}
	return NoPart
}

// frameStarts begin, whatever their indent, the frames and the lines between them in Java, .NET,
// Python, Go and PHP. Syslog daemons write a tab as #011.
var frameStarts = [...]string{
	"Caused by: ", "Suppressed: ", "--- End of ", "---> ", "During handling of the above", "The above exception was",
	"[signal SIG", "Stack trace:", "#011",
}

func isFrame(line string, indented bool) bool {
	for _, start := range frameStarts {
		if line[0] == start[0] && strings.HasPrefix(line, start) {
			return true
		}
	}
	line, _, _ = strings.Cut(line, "\n")
	first, rest, _ := strings.Cut(line, " ")
	second, _, _ := strings.Cut(rest, " ")
	switch first {
	case "at": // exports often trim the indent
		return indented || strings.Contains(second, "(") || strings.ContainsAny(second, "./") && strings.HasSuffix(line, ")")
	case "...":
		return allDigits(second)
	case "File":
		return strings.Contains(rest, `", line `)
	case "goroutine":
		return allDigits(second) && strings.HasSuffix(line, "]:")
	case "created":
		return second == "by" && strings.Contains(rest, " in goroutine ")
	case "from":
		first = second
	}
	return line[0] == '#' && allDigits(first[1:]) && (strings.HasPrefix(rest, "/") || rest == "{main}") ||
		strings.HasSuffix(first, ":in") && strings.Contains(first, ".rb:") ||
		strings.Contains(first, ".go:") && (strings.HasPrefix(rest, "+0x") || indented && rest == "")
}

// isClass reports whether a line's first word names a class of errors: Error:, KeyError, java.io.IOException: or socket.timeout:.
func isClass(first string) bool {
	name, colon := strings.CutSuffix(first, ":")
	if name == "" || !isLetter(name[0]) || strings.ContainsAny(name, `=/"[(`) {
		return false
	}
	return strings.HasSuffix(name, "Error") && (colon || name != "Error") || strings.HasSuffix(name, "Exception") ||
		colon && strings.Contains(name, ".")
}

// isCall reports whether a line is like main.(*Cart).save(0xc000012345, {0x1, 0x2}).
func isCall(line, first string) bool {
	line, _, _ = strings.Cut(line, "\n")
	name, _, open := strings.Cut(first, "(")
	return open && strings.HasSuffix(line, ")") && (strings.Contains(name, ".") || name == "panic") || strings.HasPrefix(line, "created by ")
}

// TellsOfFailure reports whether a line has a level of warning or above, or else a word for failure.
func TellsOfFailure(line string) bool {
	if severity := statedSeverity(line); severity != 0 {
		return severity >= term.Warn
	}
	for word := range strings.FieldsFuncSeq(strings.ToLower(line[:min(len(line), 512)]), func(r rune) bool { return r < 0x80 && !isLetter(byte(r)) }) {
		if term.NamesFailure(word) || severityOfWord(word) >= term.Warn {
			return true
		}
	}
	return false
}

// partOfTrace reports whether a line says nothing of its file's format, as it may be in a stack trace.
func partOfTrace(line string) bool { return line == "" || line[0] == ' ' || PartOf(line) != NoPart }
