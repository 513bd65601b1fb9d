package tell

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// maxTitle is the length of the longest title, in characters.
const maxTitle = 160

// form says what a title shows.
type form uint8

const (
	both form = iota
	onlyMessage
	onlyCause
)

// sentence is a message and its cause, with no credential, statement or trailing fields.
type sentence struct {
	message, cause string
	form           form
	thrown         bool // the cause is an exception
}

// arrange takes a message and a cause as a record has them, or their skeletons.
func arrange(text, cause string) sentence {
	s := sentence{message: tidy(text), cause: tidy(cause)}
	wraps := false
	if first := term.FindClass(s.message, 0); first >= 0 {
		inner := s.message[first:]
		s.message = strings.TrimRight(s.message[:first], " :;,-([")
		if wraps = len(balanced(inner)) < len(inner); term.ClassEnd(s.cause) == 0 {
			s.cause = balanced(inner)
		}
	} else if term.ClassEnd(s.message) > 0 && s.cause == "" {
		s.message, s.cause = "", s.message
	}
	for next := 0; next >= 0; next = term.FindClass(s.cause, max(1, term.ClassEnd(s.cause))) {
		if next > 0 && term.ClassEnd(s.cause[next:]) == len(s.cause)-next {
			break
		}
		s.cause = balanced(s.cause[next:])
	}
	s.thrown, s.cause = term.ClassEnd(s.cause) > 0, term.Unqualified(s.cause)
	s.form = s.choose(wraps)
	return s
}

func (s sentence) choose(wraps bool) form {
	_, text, _ := strings.Cut(s.cause, ": ")
	switch {
	case s.cause == "" || strings.Contains(s.message, s.cause):
		return onlyMessage
	case s.message == "" || wraps || strings.Contains(s.cause, s.message) || strings.Contains(text, " ") && strings.HasSuffix(s.message, text):
		return onlyCause
	}
	vagueCause := isVague(term.AppendWords(nil, clean(s.cause)))
	switch fits := utf8.RuneCountInString(s.message+s.cause)+2*strings.Count(s.message+s.cause, term.Hole) <= maxTitle-len(": "); {
	case !vagueCause && (!fits && strings.ContainsAny(s.cause, " :") || isVague(term.AppendWords(nil, clean(s.message)))):
		return onlyCause
	case !fits:
		return onlyMessage
	}
	return both
}

// title adds the code and the status that fields gave, unless the text has them.
func (s sentence) title(code string, status int) string {
	title := s.message
	if s.form == onlyCause || s.message == "" {
		title = s.cause
	} else if s.form == both && s.cause != "" {
		title = strings.TrimRight(s.message, ".:") + ": " + s.cause
	}
	if status != 0 && code == "" {
		code = strconv.Itoa(status)
	}
	if title == "" {
		return code
	} else if !strings.Contains(title, code) {
		title += " (" + code + ")"
	}
	return title
}

// servedTitle names the requests that succeeded, which are one line for each method or class of status.
func servedTitle(method string) string {
	if method == "" {
		return ""
	}
	return "Successful " + method + " requests"
}

func requestTitle(method, path string, status int) string {
	if method == "" && path == "" {
		method = "HTTP"
	}
	return method + " " + term.Head(path, maxTitle-len("OPTIONS  500")) + " " + strconv.Itoa(status)
}

// balanced cuts text at the first bracket that closes one which opened before it.
func balanced(text string) string {
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case '[', '(':
			depth++
		case ']', ')':
			if depth--; depth < 0 {
				return text[:i]
			}
		}
	}
	return text
}

// finish returns a title as one line of valid text that fits, with message.Mask for each hole.
func finish(title string) string {
	out, length, blank := make([]byte, 0, len(title)+8), 0, false
	for _, r := range title {
		if r != rune(term.Hole[0]) && (unicode.IsSpace(r) || unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			blank = length > 0
			continue
		}
		if blank {
			out, length, blank = append(out, ' '), length+1, false
		}
		if r == rune(term.Hole[0]) {
			out, length = append(out, message.Mask...), length+len(message.Mask)
		} else {
			out, length = utf8.AppendRune(out, r), length+1
		}
	}
	if length <= maxTitle {
		return string(out)
	}
	return shortened(withoutMiddle(string(out)), maxTitle)
}

// shortened cuts a title that is too long, between words if it has spaces.
func shortened(title string, limit int) string {
	const longestWord = 32
	runes := []rune(title)
	if len(runes) <= limit {
		return strings.Clone(title)
	}
	title = string(runes[:limit-1])
	if space := strings.LastIndexByte(title, ' '); space > len(title)-longestWord {
		title = title[:space]
	}
	return strings.TrimSuffix(strings.TrimSuffix(title, "<*"), "<") + "…"
}
