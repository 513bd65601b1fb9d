package format

import (
	"iter"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Bounds on the work and memory that one line can ask for.
const maxDepth, maxFields, maxPaths, maxKey = 8, 512, 4096, 256

// addJSON adds the values of a JSON object, with nested keys joined by dots, and reports whether s
// is one. It keeps what comes before a fault, so that a line that was cut still has its time.
// Unlike encoding/json it allocates nothing, which is most of the cost of reading a log.
func (it *item) addJSON(s string) bool {
	start := skipSpace(s, 0)
	if start == len(s) || s[start] != '{' {
		return false
	}
	before := len(it.fields)
	it.addObject(s, start, "", 0)
	return len(it.fields) > before
}

// addObject adds the members of the object at s[at] and returns its end, or len(s) after a fault.
func (it *item) addObject(s string, at int, path string, depth int) int {
	for {
		at = skipSpace(s, at+1)
		if at < len(s) && s[at] == '}' {
			return at + 1
		}
		if at == len(s) || s[at] != '"' || len(it.fields) >= maxFields {
			return len(s)
		}
		end, quoting := stringEnd(s, at+1)
		key := s[at+1 : end]
		if quoting == backslashed {
			key = unescape(key)
		}
		if at = skipSpace(s, end+1); at == len(s) || s[at] != ':' {
			return len(s)
		}
		if at = skipSpace(s, at+1); at == len(s) {
			return at
		}
		at = skipSpace(s, it.addValue(s, at, it.join(path, key), depth))
		if at == len(s) || s[at] != ',' {
			return min(at+1, len(s))
		}
	}
}

// addValue adds the value at s[at] and returns its end.
func (it *item) addValue(s string, at int, key string, depth int) int {
	switch {
	case s[at] == '"':
		end, quoting := stringEnd(s, at+1)
		it.fields = append(it.fields, field{key: key, raw: s[at+1 : end], quoting: quoting})
		return end + 1
	case s[at] == '{' && depth < maxDepth:
		return it.addObject(s, at, key, depth+1)
	case s[at] == '{' || s[at] == '[':
		end := nestedEnd(s, at)
		it.fields = append(it.fields, field{key: key, raw: s[at:end], quoting: jsonArray})
		return end
	}
	end := valueEnd(s, at)
	if s[at:end] != "null" {
		it.add(key, s[at:end])
	}
	return end
}

func (it *item) join(path, key string) string {
	if path == "" || len(path)+len(key) > maxKey {
		return key
	}
	joined, ok := it.paths[[2]string{path, key}]
	if !ok {
		if it.paths == nil || len(it.paths) >= maxPaths {
			it.paths = map[[2]string]string{}
		}
		joined = path + "." + key
		it.paths[[2]string{joined[:len(path)], joined[len(path)+1:]}] = joined
	}
	return joined
}

func skipSpace(s string, at int) int {
	for at < len(s) && s[at] <= ' ' {
		at++
	}
	return min(at, len(s))
}

// stringEnd returns the index of the quote that ends the string whose text starts at s[start], or len(s).
func stringEnd(s string, start int) (int, quoting) {
	end := len(s)
	if i := strings.IndexByte(s[start:], '"'); i >= 0 {
		end = start + i
	}
	first := strings.IndexByte(s[start:end], '\\')
	if first < 0 {
		return end, literal
	}
	for end = start + first; end < len(s) && s[end] != '"'; end++ {
		if s[end] == '\\' {
			end++
		}
	}
	return min(end, len(s)), backslashed
}

// nestedEnd returns the end of the array or object at s[at].
func nestedEnd(s string, at int) int {
	for depth := 0; at < len(s); at++ {
		switch s[at] {
		case '"':
			at, _ = stringEnd(s, at+1)
		case '{', '[':
			depth++
		case '}', ']':
			if depth--; depth == 0 {
				return at + 1
			}
		}
	}
	return len(s)
}

// unescape undoes JSON's backslashes. It keeps those that JSON does not know.
func unescape(s string) string {
	var plain strings.Builder
	plain.Grow(len(s))
	for {
		i := strings.IndexByte(s, '\\')
		if i < 0 || i == len(s)-1 {
			plain.WriteString(s)
			return plain.String()
		}
		plain.WriteString(s[:i])
		s = s[i:]
		if known := strings.IndexByte(`"\/ntrbf`, s[1]); known >= 0 {
			plain.WriteByte("\"\\/\n\t\r\b\f"[known])
			s = s[2:]
		} else if r, length := codePoint(s); length > 0 {
			plain.WriteRune(r)
			s = s[length:]
		} else {
			plain.WriteByte('\\')
			s = s[1:]
		}
	}
}

// codePoint reads \u00e9, or two such escapes that make a surrogate pair.
func codePoint(s string) (r rune, length int) {
	const size = len(`\u0000`)
	unit := func(s string) rune {
		if len(s) >= size && s[:2] == `\u` {
			if n, err := strconv.ParseUint(s[2:size], 16, 16); err == nil {
				return rune(n)
			}
		}
		return -1
	}
	if r = unit(s); r < 0 {
		return 0, 0
	}
	if pair := utf16.DecodeRune(r, unit(s[size:])); pair != utf8.RuneError {
		return pair, 2 * size
	}
	return r, size
}

// fromArray returns the text in an array of bytes, which is how journald writes a message with
// control characters, or the first of an array of strings, which is how search engines write any
// value. Other arrays stay as they are.
func fromArray(s string) string {
	at := skipSpace(s, 1)
	if at < len(s) && s[at] == '"' {
		end, _ := stringEnd(s, at+1)
		return unescape(s[at+1 : end])
	}
	var bytes []byte
	for number := range strings.SplitSeq(strings.TrimSuffix(s[at:], "]"), ",") {
		b, err := strconv.ParseUint(strings.TrimSpace(number), 10, 8)
		if err != nil {
			return s
		}
		bytes = append(bytes, byte(b))
	}
	return strings.ToValidUTF8(string(bytes), "\ufffd")
}

// valueEnd returns the end of the value at s[at], or len(s).
func valueEnd(s string, at int) int {
	switch {
	case at == len(s):
		return at
	case s[at] == '"':
		end, _ := stringEnd(s, at+1)
		return min(end+1, len(s))
	case s[at] == '{' || s[at] == '[':
		return nestedEnd(s, at)
	}
	for at < len(s) && s[at] != ',' && s[at] != '}' && s[at] != ']' && s[at] > ' ' {
		at++
	}
	return at
}

// members yields the keys and values of an object as they are written, or anyElement and each value of an array.
func members(s string) iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		if s == "" || s[0] != '{' && s[0] != '[' {
			return
		}
		for at := 0; at == 0 || at < len(s) && s[at] == ','; {
			key := anyElement
			if at = skipSpace(s, at+1); s[0] == '{' {
				end := valueEnd(s, at)
				key, at = s[at:end], skipSpace(s, skipSpace(s, end)+1)
			}
			end := valueEnd(s, at)
			if at == end || !yield(key, s[at:end]) {
				return
			}
			at = skipSpace(s, end)
		}
	}
}
