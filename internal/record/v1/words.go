package v1

import (
	"bytes"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

func inWord(c byte) bool { return c-'a' < 26 || isDigit(c) || c >= 0x80 }

// findWords finds the words of the piece that begins at base.
func (s *scanner) findWords(base int, r role) {
	text := s.text[base:]
	skipTo, valueEnd, valueRole := 0, 0, noRole
	var end int
	for at := 0; at < len(text); at = end + 1 {
		digits := 0
		for end = at; inWord(text[end]); end++ {
			if isDigit(text[end]) {
				digits++
			}
		}
		n := end - at
		if n == 0 || at < skipTo || isDigit(text[at]) && (n != 3 || digits != 3) {
			continue
		}
		nameEnd := end
		for c := text[end]; nameEnd-at < 64 && (inWord(c) || c == '.' || c == '-' || c == '_'); c = text[nameEnd] {
			nameEnd++
		}
		if c := text[nameEnd]; c == '=' || c == '"' && isJSONKey(text, at, nameEnd) {
			skipTo, valueEnd, valueRole = s.pair(base, at, nameEnd)
			continue
		}
		wordRole := r
		if at < valueEnd {
			wordRole = valueRole
		}
		switch {
		case isDigit(text[at]):
			if s.statusInText(base+at, wordRole) {
				r = noRole
			}
		case n < 2 || n > term.MaxWordBytes || digits > 1 || digits == 1 && n >= 4 && isHex(text[at:end]):
		case n <= 5 && s.text[base+at-1] == '-' && endsInID(text[:at-1]) || n == 8 && text[end] == '-' && isHex(text[at:end]):
		default:
			s.keep(base+at, n, wordRole)
		}
	}
}

// isJSONKey tells the key in {"path":"/"} from the quotation in an error such as open "path": denied.
func isJSONKey(text []byte, start, end int) bool {
	if text[end+1] != ':' || start < 2 || text[start-1] != '"' {
		return false
	}
	before := text[start-2]
	if before == ' ' && start > 2 {
		before = text[start-3]
	}
	return before == '{' || before == ','
}

func isHex(letters []byte) bool {
	for _, c := range letters {
		if c > 'f' {
			return false
		}
	}
	return true
}

// endsInID reports whether the last word of text has several digits, or is hex with one.
// What hangs on such a word by a hyphen is more of the id: a group of a UUID, the random end of a pod's name.
func endsInID(text []byte) bool {
	digits, start := 0, len(text)
	for ; start > 0 && len(text)-start < term.MaxWordBytes; start-- {
		if c := text[start-1]; isDigit(c) {
			digits++
		} else if c < 'a' || c > 'z' {
			break
		}
	}
	return digits > 1 || len(text)-start >= 4 && isHex(text[start:])
}

func isDigit(c byte) bool { return c-'0' < 10 }

// pair reads a key in the piece at base. It returns where the next word may begin, and the end and role of the value.
func (s *scanner) pair(base, start, end int) (skipTo, valueEnd int, r role) {
	text := s.text[base:]
	f, first := s.keys.of(term.View(text[start:end])), end+1
	if text[end] == '"' {
		if first++; text[first] == ' ' && first+1 < len(text) {
			first++
		}
	}
	quote := text[first]
	if quote == '"' || quote == '\'' {
		valueEnd = min(term.Closing(term.View(text), first), len(text)-1)
		first++
	} else {
		valueEnd = first + bytes.IndexAny(text[first:], " \t,&")
	}
	if f >= statusField {
		content := term.View(bytes.TrimRight(text[first:valueEnd], ")]}.;:\"\\"))
		if s.note(f, content) || f == statusField && s.statusAt(base+first, len(content)) {
			return valueEnd, 0, noRole
		}
	}
	if quote == '{' {
		return first, 0, noRole
	}
	return first, valueEnd, roleOf(f)
}

// keep makes s.text[start:start+n] a word of the message, if there is room.
func (s *scanner) keep(start, n int, r role) {
	room := maxWords
	if r == cause || r == status {
		room += maxCauseWords
	}
	if r == noRole || len(s.words) >= room || r == value && s.values == maxValueWords {
		return
	}
	if r == value {
		s.values++
	}
	s.words = append(s.words, word{start, start + n, r})
}
