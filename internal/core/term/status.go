package term

import (
	"net/http"
	"slices"
	"strings"
)

// fromRequest drops the address, user name and date that stand before the request in an access log line.
func fromRequest(text string) string {
	quote := strings.IndexByte(text[:min(len(text), 128)], '"')
	if quote < 2 || text[quote-2:quote] != "] " || !strings.Contains(text[:quote], " - ") {
		return text
	}
	if method, _, _ := strings.Cut(text[quote+1:min(len(text), quote+9)], " "); IsMethod(method) {
		return text[quote:]
	}
	return text
}

// IsMethod reports whether a word is an HTTP method.
func IsMethod(word string) bool {
	switch word {
	case "get", "post", "put", "delete", "patch", "head", "options",
		http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete, http.MethodPatch, http.MethodHead, http.MethodOptions:
		return true
	}
	return false
}

// parseStatus returns the HTTP status that value spells, or 0.
func parseStatus(value string) int {
	if len(value) != 3 || !isDigit(value[0]) || !isDigit(value[1]) || !isDigit(value[2]) {
		return 0
	}
	status := int(value[0]-'0')*100 + int(value[1]-'0')*10 + int(value[2]-'0')
	// Proxies add 499 for a client that left, and 520 to 530 for failures of the origin.
	if http.StatusText(status) != "" || status == 499 || status >= 520 && status <= 530 {
		return status
	}
	return 0
}

// noteStatus reports whether value is an HTTP status, and whether it is the message's first and tells of a failure.
func (s *Scanner) noteStatus(value string) (is, telling bool) {
	status := parseStatus(value)
	telling = status >= http.StatusBadRequest && !s.message.hasStatus
	s.message.hasStatus = s.message.hasStatus || status != 0
	return status != 0, telling
}

// statusField reads the value of a status field, and reports whether it was an HTTP status.
func (s *Scanner) statusField(value string) bool {
	is, telling := s.noteStatus(value)
	if telling {
		s.add(value, Status)
	}
	return is
}

// statusAt is statusField for a value in s.Text.
func (s *Scanner) statusAt(start, n int) bool {
	is, telling := s.noteStatus(stringOf(s.Text[start : start+n]))
	if telling {
		s.keep(start, n, Status)
	}
	return is
}

// statusInText reads the three digits at s.Text[at:] as a status if the words around them say so.
// It reports whether they follow a quoted request, as in an access log, where the rest is referrer and user agent.
func (s *Scanner) statusInText(at int, role Role) bool {
	before, after := s.Text[at-1], s.Text[at+3]
	if before == '.' || s.message.hasStatus || role > Cause || s.Text[at] > '5' ||
		strings.IndexByte(" \t([<", before) < 0 || strings.IndexByte(" \t)]>,;:.\"", after) < 0 {
		return false
	}
	rest := stringOf(s.Text[at+3:])
	if len(rest) > 1 && after != ' ' && isDigit(rest[1]) || strings.HasPrefix(rest, " ms") || strings.HasPrefix(rest, " bytes") {
		return false
	}
	words := s.Words[s.message.firstWord:]
	if len(words) > 0 {
		last := words[len(words)-1]
		between := stringOf(s.Text[min(int(last.Start)+int(last.Len), at):at])
		switch name := last.in(s.Text); {
		case name == "http" && len(between) <= len(`/1.1" `):
			return s.statusAt(at, 3) && strings.HasSuffix(between, `" `)
		case introducesStatus(name) && len(between) <= len(" = "):
			s.statusAt(at, 3)
			return false
		}
	}
	if s.followsRequest(words) || precedesRequest(rest) || namesStatus(stringOf(s.Text[at:at+3]), rest) {
		s.statusAt(at, 3)
	}
	return false
}

func introducesStatus(word string) bool {
	switch word {
	case "status", "statuscode", "code", "error", "returned", "responded", "response", "completed":
		return true
	}
	return false
}

// followsRequest reports whether words hold a method and a path, as in "GET /cart".
func (s *Scanner) followsRequest(words []Word) bool {
	return slices.ContainsFunc(words, func(w Word) bool {
		rest := stringOf(s.Text[int(w.Start)+int(w.Len):])
		return IsMethod(w.in(s.Text)) && (strings.HasPrefix(rest, " /") || strings.HasPrefix(rest, " http"))
	})
}

// precedesRequest reports whether a method and a path come soon, as in `502 | 1.2ms | GET "/cart"`.
func precedesRequest(rest string) bool {
	before, _, ok := strings.Cut(rest[:min(len(rest), 96)], "/")
	before = strings.TrimRight(before, ` "|`)
	return ok && IsMethod(before[strings.LastIndexAny(before, ` "|`)+1:])
}

// namesStatus reports whether the status is followed by its own name, as in "502 Bad Gateway".
func namesStatus(value, rest string) bool {
	name := http.StatusText(parseStatus(value))
	return name != "" && len(rest) > len(name) && strings.EqualFold(rest[1:1+len(name)], name)
}
