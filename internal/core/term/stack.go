package term

import "strings"

// stackBytes is how much of either end of a stack trace is searched for errors.
const stackBytes = 64 << 10

// stack reads the lines of a stack trace, or of any text of several lines, that are no frames: the first two and the last.
// The last is the cause: Java and Python both print the deciding error at the end.
func (s *Scanner) stack(text string) {
	var found stackErrors
	if len(text) > 2*stackBytes {
		head := text[:stackBytes]
		found.search(head[:strings.LastIndexByte(head, '\n')+1])
		_, text, _ = strings.Cut(text[len(text)-stackBytes:], "\n")
	}
	s.message.scanned += len(text) / 16 // so that many stack fields cost bounded time
	if s.message.scanned > maxScanBytes {
		return
	}
	found.search(text)
	for _, line := range found.first[:max(0, min(found.count-1, len(found.first)))] {
		s.piece(cut(line, headBytes), Detail)
	}
	s.piece(cut(found.last, headBytes), Cause)
}

type stackErrors struct {
	first    [2]string
	last     string
	count    int
	inFrames bool
}

func (e *stackErrors) search(text string) {
	for text != "" {
		var line string
		line, text, _ = strings.Cut(text, "\n")
		trimmed := strings.TrimSpace(line)
		if trimmed == "" {
			continue
		}
		indented := line[0] == ' ' || line[0] == '\t'
		if e.inFrames = isFrame(trimmed, text) || indented && e.inFrames; e.inFrames {
			continue
		}
		if e.count < len(e.first) {
			e.first[e.count] = trimmed
		}
		e.last = strings.TrimPrefix(trimmed, "Caused by: ")
		e.count++
	}
}

// framePrefixes begin the frames, and the lines that only join them, in Java, .NET, Node.js, Python, Ruby and Go.
var framePrefixes = [...]string{
	"at ", "... ", "--- End of", `File "`, "Traceback (most", "During handling of", "The above exception",
	"goroutine ", "created by ", "[signal ", "exit status ", "/",
}

// isLoneFrame reports whether text is one frame of a stack trace whose lines came as records of their own.
func isLoneFrame(text string) bool {
	if text == "" || text[0] != ' ' && text[0] != '\t' || len(text) > headBytes {
		return false
	}
	line := strings.TrimSpace(text)
	return isFrame(line, "") && !strings.Contains(line, "\n")
}

// isFrame reports whether line, which rest follows, is part of a frame.
func isFrame(line, rest string) bool {
	for _, prefix := range framePrefixes {
		if strings.HasPrefix(line, prefix) {
			return true
		}
	}
	if strings.Contains(line, ".rb:") && strings.Contains(line, ":in ") {
		return true
	}
	// Go names a function on one line and its file on the next.
	if !strings.HasPrefix(rest, "\t") {
		return false
	}
	next, _, _ := strings.Cut(rest, "\n")
	return strings.Contains(next, ".go:") || strings.Contains(next, ".s:")
}
