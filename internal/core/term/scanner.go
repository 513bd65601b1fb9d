package term

import (
	"slices"
	"strconv"
	"strings"
)

// Limits on the reading of one message.
const (
	headBytes     = 512  // of each text
	MaxTextBytes  = 4096 // of a text that may hold trouble, or whose head is mostly fields
	maxWords      = 128
	maxValueWords = 32 // from fields with no known meaning
	maxCauseWords = 32 // beyond maxWords, so that a long message does not crowd out its cause
	maxWordBytes  = 56 // a longer word is no word
	maxScanBytes  = 4 * MaxTextBytes
)

// Role is the part of a message that a word stands in.
type Role uint8

// The roles, in the order in which a line's terms are listed.
const (
	Prose  Role = iota // the sentence that the programmer wrote
	Cause              // the error behind it
	Status             // an HTTP status of 400 or more
	Detail             // the request's route, a name in quotes, or errors between the first and the last
	Value              // the value of any other field
	noRole
)

// Word is a piece of Scanner.Text.
type Word struct {
	Start uint32
	Len   uint8
	Role  Role
}

func (w Word) end() uint32 { return w.Start + uint32(w.Len) }

func (w Word) in(text []byte) string { return stringOf(text[w.Start:w.end()]) }

// Scanner finds the words of messages. It keeps no reference to their text and, once its buffers have grown, allocates nothing.
type Scanner struct {
	// Text and Words grow with each message until Reset.
	Text  []byte
	Words []Word
	// Facts belong to the message that is being read.
	Facts

	keys    *Keys
	message progress
	blocks  [MaxTextBytes/blockSize + 2]block
	cleaned []byte
}

// progress is the state of the message that is being read.
type progress struct {
	kind      uint64
	firstWord int
	scanned   int // bytes
	values    int // words
	hasStatus bool
}

// NewScanner returns a scanner that knows the meaning of keys.
func NewScanner(keys *Keys) *Scanner { return &Scanner{keys: keys} }

// Reset forgets all messages.
func (s *Scanner) Reset() { s.Text, s.Words = s.Text[:0], s.Words[:0] }

// Begin starts a message about which facts are known already.
func (s *Scanner) Begin(facts Facts) {
	s.Facts, s.message = facts, progress{firstWord: len(s.Words)}
}

// End returns where the message's words begin in Words, and its kind: a hash that messages with the same words share.
func (s *Scanner) End() (firstWord int, kind uint64) {
	return s.message.firstWord, mix(s.message.kind, uint64(s.Severity))
}

// Field reads the value of a field of a structured message.
func (s *Scanner) Field(key Key, value string) {
	if key.Field == ServiceField && s.Service == "" {
		// Facts keep this value, and the caller may reuse its bytes.
		start := len(s.Text)
		s.Text = append(s.Text, value[:min(len(value), maxKeyLen)]...)
		value = stringOf(s.Text[start:])
	}
	if s.note(key, value) || key.Field == StatusField && s.statusField(value) {
		return
	}
	if key.Field == StackField {
		s.stack(value)
	} else if role := roleOf(key.Field); role != Value || s.message.values < maxValueWords {
		s.Scan(value, role)
	}
}

// Number is Field for a whole number, which makes no term unless it is a status.
func (s *Scanner) Number(key Key, n int64) {
	if key.Field == UserField || key.Field == LevelField || key.Field == StatusField {
		s.cleaned = strconv.AppendInt(s.cleaned[:0], n, 10)
		if value := stringOf(s.cleaned); !s.note(key, value) && key.Field == StatusField {
			s.statusField(value)
		}
	}
}

func roleOf(field Field) Role {
	switch field {
	case MessageField:
		return Prose
	case CauseField:
		return Cause
	case RouteField, StackField:
		return Detail
	}
	return Value
}

// Scan reads text, which may hold key=value fields, colours and a stack trace.
func (s *Scanner) Scan(text string, role Role) {
	if role == Prose && s.Severity == 0 {
		s.Severity = glogSeverity(text)
	}
	if role == Prose && isLoneFrame(text) {
		return
	}
	if end := strings.IndexByte(text[:min(len(text), MaxTextBytes)], '\n'); end >= 0 {
		s.line(text[:end], role)
		s.stack(text[end+1:])
		return
	}
	s.line(text, role)
}

// line reads the head of a line, or more of it where the telling part may lie further on.
func (s *Scanner) line(text string, role Role) {
	if role == Prose {
		text = fromRequest(text)
	}
	if len(text) <= headBytes || role == Value {
		s.piece(cut(text, headBytes), role)
		return
	}
	if s.Severity != 0 && s.Severity < Warn && !startsWithKey(text) {
		before, words := s.message, len(s.Words)
		s.piece(cut(text, headBytes), role)
		if len(s.Words)-words-(s.message.values-before.values) >= shapeWords {
			return
		}
		s.message, s.Words = before, s.Words[:words]
	}
	s.piece(cut(text, MaxTextBytes), role)
}

func startsWithKey(text string) bool {
	end := strings.IndexAny(text[:min(len(text), 32)], "= ")
	return end > 0 && text[end] == '='
}

// cut returns at most limit bytes of text, and no part of a word or key that goes on beyond them.
func cut(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	for end := limit; end > limit-2*maxWordBytes; end-- {
		if c := text[end]; c == ' ' || c == ',' || c == '/' || c == '"' {
			return text[:end]
		}
	}
	return text[:limit]
}

// piece reads at most MaxTextBytes of one line.
func (s *Scanner) piece(text string, role Role) {
	if len(text) < 2 || s.message.scanned > maxScanBytes {
		return
	}
	s.message.scanned += len(text)
	start, plain := s.place(text)
	if !plain {
		s.Text = s.Text[:start-1]
		s.cleaned = appendClean(s.cleaned[:0], text)
		start, _ = s.place(cut(stringOf(s.cleaned), MaxTextBytes))
	}
	s.words(start, role)
}

const spaces = "                                                                                "

// place appends text to s.Text in lower case, between spaces, and classifies it.
// More spaces lie beyond the end of s.Text, so that whole blocks and words of 16 bytes can be read anywhere in the text.
func (s *Scanner) place(text string) (start int, plain bool) {
	start = len(s.Text) + 1
	end, blocks := start+len(text), len(text)/blockSize+1
	s.Text = slices.Grow(s.Text, 1+len(text)+len(spaces))[:end+1]
	s.Text[start-1] = ' '
	copy(s.Text[start:], text)
	copy(s.Text[end:end+len(spaces)], spaces)
	s.blocks[blocks] = block{gap: ^uint64(0)}
	return start, classify(s.blocks[:blocks], s.Text[start:start+blocks*blockSize])
}

// add appends a word that is not in the text yet.
func (s *Scanner) add(word string, role Role) {
	start := len(s.Text)
	s.Text = append(append(s.Text, word...), spaces[:16]...)[:start+len(word)+1]
	s.keep(start, len(word), role)
}
