package v1

import (
	"net/http"
	"slices"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// fromRequest drops the address, user name and date that stand before the request in an access log line.
func fromRequest(text string) string {
	quote := strings.IndexByte(text[:min(len(text), 128)], '"')
	if quote < 2 || text[quote-2:quote] != "] " || !strings.Contains(text[:quote], " - ") {
		return text
	}
	if method, _, _ := strings.Cut(text[quote+1:min(len(text), quote+9)], " "); isMethod(method) {
		return text[quote:]
	}
	return text
}

// isMethod reports whether a word is an HTTP method.
func isMethod(name string) bool {
	switch name {
	case "get", "post", "put", "delete", "patch", "head", "options",
		http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete, http.MethodPatch, http.MethodHead, http.MethodOptions:
		return true
	}
	return false
}

// statusAt reports whether the value in s.text is an HTTP status, and keeps it if it is the message's first and tells of a failure.
func (s *scanner) statusAt(start, n int) bool {
	code := term.ParseStatus(term.View(s.text[start : start+n]))
	if code >= http.StatusBadRequest && !s.hasStatus {
		s.keep(start, n, status)
	}
	s.hasStatus = s.hasStatus || code != 0
	return code != 0
}

// statusInText reads the three digits at s.text[at:] as a status if the words around them say so.
// It reports whether they follow a quoted request, as in an access log, where the rest is referrer and user agent.
func (s *scanner) statusInText(at int, r role) bool {
	before, after := s.text[at-1], s.text[at+3]
	if before == '.' || s.hasStatus || r > cause || s.text[at] > '5' ||
		strings.IndexByte(" \t([<", before) < 0 || strings.IndexByte(" \t)]>,;:.\"", after) < 0 {
		return false
	}
	rest := term.View(s.text[at+3:])
	if len(rest) > 1 && after != ' ' && isDigit(rest[1]) || strings.HasPrefix(rest, " ms") || strings.HasPrefix(rest, " bytes") {
		return false
	}
	words := s.words
	if len(words) > 0 {
		last := words[len(words)-1]
		between := term.View(s.text[min(last.end, at):at])
		switch name := s.in(last); {
		case name == "http" && len(between) <= len(`/1.1" `):
			return s.statusAt(at, 3) && strings.HasSuffix(between, `" `)
		case introducesStatus(name) && len(between) <= len(" = "):
			s.statusAt(at, 3)
			return false
		}
	}
	if s.followsRequest(words) || precedesRequest(rest) || namesStatus(term.View(s.text[at:at+3]), rest) {
		s.statusAt(at, 3)
	}
	return false
}

func introducesStatus(name string) bool {
	switch name {
	case "status", "statuscode", "code", "error", "returned", "responded", "response", "completed":
		return true
	}
	return false
}

// followsRequest reports whether words hold a method and a path, as in "GET /cart".
func (s *scanner) followsRequest(words []word) bool {
	return slices.ContainsFunc(words, func(w word) bool {
		rest := term.View(s.text[w.end:])
		return isMethod(s.in(w)) && (strings.HasPrefix(rest, " /") || strings.HasPrefix(rest, " http"))
	})
}

// precedesRequest reports whether a method and a path come soon, as in `502 | 1.2ms | GET "/cart"`.
func precedesRequest(rest string) bool {
	before, _, ok := strings.Cut(rest[:min(len(rest), 96)], "/")
	before = strings.TrimRight(before, ` "|`)
	return ok && isMethod(before[strings.LastIndexAny(before, ` "|`)+1:])
}

// namesStatus reports whether the status is followed by its own name, as in "502 Bad Gateway".
func namesStatus(value, rest string) bool {
	name := http.StatusText(term.ParseStatus(value))
	return name != "" && len(rest) > len(name) && strings.EqualFold(rest[1:1+len(name)], name)
}
