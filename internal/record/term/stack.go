package term

import "strings"

// framePrefixes begin the frames, and the lines that only join them, in Java, .NET, Node.js, Python, PHP and Go.
var framePrefixes = [...]string{
	"Traceback (most", "During handling of the above", "The above exception was", "--- End of", "[signal ", "Stack trace:",
}

// IsFrame reports whether a line is a frame of a stack trace or one of a trace's stock lines. It needs no other line to tell.
func IsFrame(line string) bool {
	start := skipBlanks(line, 0)
	text, indented := line[start:], start > 0
	switch at(text, 0) {
	case 'F':
		return strings.HasPrefix(text, `File "`) && (indented || strings.Contains(text, `", line `))
	case 'T', 'D', '-', '[', 'S':
		for _, prefix := range framePrefixes {
			if strings.HasPrefix(text, prefix) {
				return true
			}
		}
	case '.':
		return strings.HasPrefix(text, "... ") && is(text, 4, digit)
	case '#':
		call := text[skip(text, 1, digit):]
		return is(text, 1, digit) && (strings.Contains(call, "): ") || strings.HasPrefix(call, " /") || call == " {main}" || strings.HasPrefix(call, " [internal "))
	case 't':
		if strings.HasPrefix(text, "thrown in ") {
			return true
		}
	case 'P':
		if rest, ok := strings.CutPrefix(text, "PHP "); ok { // Xdebug numbers its frames
			return rest == "Stack trace:" || at(rest, 0) == ' ' && is(rest, skipBlanks(rest, 0), digit)
		}
	case 'a':
		if name, ok := strings.CutPrefix(text, "at "); ok {
			return indented && !is(name, 0, digit) && strings.ContainsAny(name, "(:") || strings.HasSuffix(name, ")") && strings.Contains(name[:tokenEnd(name, 0)], ".")
		}
	case 'g':
		if strings.HasPrefix(text, "goroutine ") {
			return strings.HasSuffix(text, "]:")
		}
	case 'c':
		if name, ok := strings.CutPrefix(text, "created by "); ok {
			return strings.Contains(name[:tokenEnd(name, 0)], ".")
		}
	}
	switch at(text, len(text)-1) {
	case ')':
		return isGoCall(text)
	case '\'':
		place, method, _ := strings.Cut(text, ":in ")
		return method != "" && is(place, len(place)-1, digit) && !strings.Contains(place, ": ") && !strings.Contains(method, "': ")
	}
	return start > 0 && line[start-1] == '\t' && strings.IndexByte(text, '/') >= 0 && isPlace(text[:tokenEnd(text, 0)])
}

// isGoCall reports whether text is a function with its arguments as Go's traces have it: main.(*T).run(0xc000, {0x1, 0x2}).
func isGoCall(text string) bool {
	open := strings.LastIndexByte(text, '(')
	return open > 0 && is(text, 0, lower) && tokenEnd(text, 0) > open && (strings.Contains(text[:open], ".") || text[:open] == "panic") &&
		strings.Trim(text[open:], "(){}0123456789abcdefx?.,_ ") == ""
}

// isGoFunction reports whether a line is a function's name alone, and the next its place, as zap and pkg/errors print frames.
func isGoFunction(line, rest string) bool {
	if at(rest, 0) != '\t' || strings.IndexByte(line, ' ') >= 0 {
		return false
	}
	next, _, _ := strings.Cut(rest, "\n")
	return strings.Contains(next, ".go:")
}

var statements = WordSet(`raise return yield await import from for with assert if while del async`)

// IsSourceLine reports whether a line looks like the code that Python prints under a frame, which it indents by four spaces.
func IsSourceLine(line string) bool {
	code, ok := strings.CutPrefix(line, "    ")
	if !ok || !is(code, 0, letter|joiner) {
		return false
	}
	name := skip(code, 0, alnum|joiner|dot)
	return name == len(code) || statements[code[:name]] || code[name] == '(' || code[name] == '[' || code[name] == ',' || strings.Contains(code, " = ")
}

var classEndings = [...]string{"Error", "Exception", "Throwable", "Fault", "Failure", "Failed", "Timeout", "NotFound", "NotExist", "Denied", "Refused"}

// ClassEnd returns the end of the exception's class with which text begins, package and all, or 0.
func ClassEnd(text string) int {
	start, end := className(text)
	name, colon := text[start:end], at(text, end) == ':'
	if len(name) < len("Error") || !is(text, end-1, lower) && start == 0 || !has(name, upper) || at(text, end) == '(' && start > 0 || at(text, end) == '#' || at(text, end) == '=' {
		return 0
	}
	for i, ending := range classEndings {
		// Only the first endings are a class's wherever they stand, and only after more of a name.
		if strings.HasSuffix(name, ending) && (i < 2 && (colon || end > len(ending)) || colon && end > len(ending)) && (is(name, 0, upper) || colon) {
			return end
		}
	}
	if pack := text[:start]; is(name, 0, upper) && (strings.Contains(pack, "exception") || strings.Contains(pack, "rrors.") || strings.Contains(pack, ".exc.") || pack == "Errno::") {
		return end
	}
	return 0
}

// className returns the bounds of the last part of the qualified name with which text begins.
func className(text string) (start, end int) {
	for {
		end = skip(text, start, alnum)
		switch c := at(text, end); {
		case end == start:
			return start, end
		case (c == '.' || c == '\\' || c == '$' || c == '_') && is(text, end+1, letter):
			start = end + 1
		case c == ':' && at(text, end+1) == ':' && is(text, end+2, letter):
			start = end + 2
		default:
			return start, end
		}
	}
}

// Unqualified returns text without the package of the class with which it begins.
func Unqualified(text string) string {
	start, end := className(text)
	if !is(text, start, upper) || at(text, start-1) == '_' || at(text, end) != ':' && end < len(text) && ClassEnd(text) == 0 {
		return text
	}
	return text[start:]
}

// FindClass returns where the first exception's class at or after from begins, of those that a colon or the end follows. Else it returns -1.
func FindClass(text string, from int) int {
	for i := from; i < len(text); i++ {
		if !is(text, i, letter) {
			continue
		}
		if end := i + ClassEnd(text[i:]); end > i && (end == len(text) || text[end] == ':' || text[end] == ']') && at(text, i-1) != '/' && (i == 0 || text[i:end] != "Error" && text[i:end] != "Exception") {
			return i
		}
		_, end := className(text[i:])
		i += end
	}
	return -1
}

// stackBytes is how much of either end of a stack trace is searched.
const stackBytes = 64 << 10

// Stack is what the lines of a stack trace, or the later lines of any text, say apart from their frames.
type Stack struct {
	// Exception is the last line that names one: Java and Python both print the deciding error at the end.
	Exception  string
	Exceptions int
	// Last is the last line that is no frame, and Status the first HTTP status on any such line.
	Last   string
	Status int

	inFrames bool
	lines    int
}

// ReadStack reads lines that may each repeat prefix.
func ReadStack(text, prefix string) (s Stack) {
	if len(text) > 2*stackBytes {
		head := text[:stackBytes]
		s.search(head[:strings.LastIndexByte(head, '\n')+1], prefix)
		_, text, _ = strings.Cut(text[len(text)-stackBytes:], "\n")
	}
	s.search(text, prefix)
	return s
}

func (s *Stack) search(text, prefix string) {
	const statusLines = 8
	for text != "" {
		var line string
		line, text, _ = strings.Cut(text, "\n")
		line = AfterRepeat(strings.TrimSuffix(line, "\r"), prefix)
		said := WithoutLink(strings.TrimSpace(line))
		if said == "" || isGoFunction(said, text) {
			continue
		}
		indented, afterFrames := line[0] == ' ' || line[0] == '\t', s.inFrames
		if s.inFrames = indented && s.inFrames && !strings.HasPrefix(line, " --->") || IsFrame(line); s.inFrames || strings.HasPrefix(said, "exit status ") && afterFrames {
			continue
		}
		// Whatever its name, a class that follows frames is an exception's.
		if start, end := className(said); ClassEnd(said) > 0 || afterFrames && is(said, start, upper) && has(said[start:end], lower) && (end == len(said) || said[end] == ':') {
			s.Exception, s.Exceptions = said, s.Exceptions+1
		} else if s.lines++; s.Status == 0 && s.lines <= statusLines {
			s.Status = statusOfLine(said[:min(len(said), requestBytes)])
		}
		if has(said, letter) || said[0] >= 0x80 {
			s.Last = said
		}
	}
}

func statusOfLine(line string) int {
	if request, _ := FindRequest(line); request.Status != 0 {
		return request.Status
	}
	return FindStatus(line)
}

// WithoutLink returns a line without the words that tie its exception to the one before.
func WithoutLink(line string) string {
	return strings.TrimPrefix(strings.TrimPrefix(line, "Caused by: "), "---> ")
}
