package v1

import (
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// Limits on the reading of one message.
const (
	headBytes     = 512
	maxTextBytes  = 4096
	maxScanBytes  = 4 * maxTextBytes
	stackBytes    = 64 << 10
	maxWords      = 128
	maxValueWords = 32
	maxCauseWords = 32
)

// role is the part of a message that a word stands in.
type role uint8

const (
	prose role = iota
	cause
	status
	detail // a route, a name in quotes, or errors between the first and the last
	value  // of any other field
	noRole
)

// word is a piece of scanner.text.
type word struct {
	start, end int
	role       role
}

// scanner finds the words of a message.
type scanner struct {
	keys     keys
	text     []byte // its pieces in lower case, each between spaces
	words    []word
	severity int32
	service  string
	progress
}

type progress struct {
	scanned   int // bytes
	values    int // words
	hasStatus bool
}

func (s *scanner) in(w word) string { return term.View(s.text[w.start:w.end]) }

func (s *scanner) begin(severity int32, service string) {
	s.text, s.words, s.severity, s.service, s.progress = s.text[:0], s.words[:0], severity, service, progress{}
}

// note reports whether a field leaves nothing to make terms from.
func (s *scanner) note(f field, text string) bool {
	switch f {
	case serviceField:
		if s.service == "" {
			s.service = text
		}
		return s.service == text
	case levelField:
		severity := severityOf(text)
		if s.severity == 0 {
			s.severity = severity
		}
		return severity != 0
	}
	return f == noiseField
}

// field reads the value of a field of a structured message.
func (s *scanner) field(f field, text string) {
	switch {
	case s.note(f, text):
	case f == statusField && term.ParseStatus(text) != 0:
		s.text = append(append(append(s.text, ' '), text...), ' ')
		s.statusAt(len(s.text)-4, 3)
	case f == stackField:
		s.stack(text)
	case roleOf(f) != value || s.values < maxValueWords:
		s.scan(text, roleOf(f))
	}
}

func roleOf(f field) role {
	switch f {
	case messageField:
		return prose
	case causeField:
		return cause
	case routeField, stackField:
		return detail
	}
	return value
}

func (s *scanner) scan(text string, r role) {
	if r == prose && s.severity == 0 && len(text) >= 6 && text[5] == ' ' && strings.Trim(text[1:5], "0123456789") == "" { // glog
		s.severity = [...]int32{0, term.Info, term.Warn, term.Error, term.Fatal}[strings.IndexByte("IWEF", text[0])+1]
	}
	if line := strings.TrimSpace(text); r == prose && isIndented(text) && len(text) <= headBytes && isFrame(line, "") && !strings.Contains(line, "\n") {
		return
	}
	if end := strings.IndexByte(text[:min(len(text), maxTextBytes)], '\n'); end >= 0 {
		s.line(text[:end], r)
		s.stack(text[end+1:])
		return
	}
	s.line(text, r)
}

// line reads the head of a line, or more of it where the telling part may lie further on.
func (s *scanner) line(text string, r role) {
	if r == prose {
		text = fromRequest(text)
	}
	if len(text) <= headBytes || r == value {
		s.piece(term.Cut(text, headBytes), r)
		return
	}
	if key := strings.IndexAny(text[:32], "= "); s.severity != 0 && s.severity < term.Warn && (key <= 0 || text[key] != '=') {
		before, words := s.progress, len(s.words)
		s.piece(term.Cut(text, headBytes), r)
		if len(s.words)-words-(s.values-before.values) >= shapeWords {
			return
		}
		s.progress, s.words = before, s.words[:words]
	}
	s.piece(term.Cut(text, maxTextBytes), r)
}

func (s *scanner) piece(text string, r role) {
	if len(text) < 2 || s.scanned > maxScanBytes {
		return
	}
	s.scanned += len(text)
	if strings.ContainsFunc(text, func(r rune) bool { return r > 0x7f || r < ' ' && r != '\t' }) {
		text = term.Cut(term.View(term.AppendClean(nil, text)), maxTextBytes)
	}
	base := len(s.text) + 1
	s.text = append(append(append(s.text, ' '), text...), ' ')
	term.LowerASCII(s.text[base:])
	s.findWords(base, r)
}

// stack reads the lines of a text that are no frames: the first two, and the last as the cause.
func (s *scanner) stack(text string) {
	var found stackErrors
	if len(text) > 2*stackBytes {
		found.search(text[:strings.LastIndexByte(text[:stackBytes], '\n')+1])
		_, text, _ = strings.Cut(text[len(text)-stackBytes:], "\n")
	}
	if s.scanned += len(text) / 16; s.scanned > maxScanBytes {
		return
	}
	found.search(text)
	for _, line := range found.first[:max(0, min(found.count-1, len(found.first)))] {
		s.piece(term.Cut(line, headBytes), detail)
	}
	s.piece(term.Cut(found.last, headBytes), cause)
}

func isIndented(line string) bool { return line != "" && (line[0] == ' ' || line[0] == '\t') }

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
		if e.inFrames = isFrame(trimmed, text) || isIndented(line) && e.inFrames; e.inFrames {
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
