package walk

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// JSON visits the fields of the object with which text begins, and returns the rest. It reports false if there is no object.
//
// The JSON is walked here and not by a library because this runs on every record: it must allocate nothing, stop at a limit,
// and keep the fields before the point where a line was cut.
func (w *Walker) JSON(text string, v Visitor) (rest string, ok bool) {
	object := skipSpace(text[:min(len(text), maxTextBytes)])
	if !strings.HasPrefix(object, "{") || w.depth >= maxDepth || !strings.HasPrefix(skipSpace(object[1:]), `"`) {
		return text, false
	}
	outer, fields := w.root, w.fields
	w.root = len(w.path)
	rest, ok = w.object(object, v)
	if w.root = outer; ok || w.fields > fields+1 {
		return rest, true
	}
	return text, false
}

// object reads the object with which text begins. It returns the rest, and false if it had to stop inside.
func (w *Walker) object(text string, v Visitor) (string, bool) {
	for {
		text = skipSpace(text[1:]) // after { or ,
		if !strings.HasPrefix(text, `"`) {
			return strings.CutPrefix(text, "}")
		}
		name, rest := quoted(text)
		if text = skipSpace(rest); !strings.HasPrefix(text, ":") {
			return "", false
		}
		path, parent, ok := w.enter(name)
		if ok {
			text, ok = w.literal(path, skipSpace(text[1:]), v)
		}
		if w.leave(parent); !ok {
			return "", false
		}
		if text = skipSpace(text); !strings.HasPrefix(text, ",") {
			return strings.CutPrefix(text, "}")
		}
	}
}

func (w *Walker) array(path, text string, v Visitor) (string, bool) {
	for {
		if text = skipSpace(text[1:]); strings.HasPrefix(text, "]") { // after [ or ,
			return text[1:], true
		}
		parent, ok := w.enterItem()
		if ok {
			text, ok = w.literal(path, text, v)
		}
		if w.leave(parent); !ok {
			return "", false
		}
		if text = skipSpace(text); !strings.HasPrefix(text, ",") {
			return strings.CutPrefix(text, "]")
		}
	}
}

func (w *Walker) literal(path, text string, v Visitor) (string, bool) {
	switch {
	case text == "":
		return "", false
	case text[0] == '"':
		value, rest := quoted(text)
		if strings.IndexByte(value, '\\') >= 0 {
			value = w.Unescape(value)
		}
		v.Field(path, value, true)
		return rest, true
	case text[0] != '{' && text[0] != '[':
		end := 0
		for end < len(text) && text[end] > ' ' && text[end] != ',' && text[end] != '}' && text[end] != ']' {
			end++
		}
		v.Field(path, text[:end], false)
		return text[end:], true
	case w.depth >= maxDepth:
		return skipNested(text)
	case text[0] == '{':
		return w.object(text, v)
	}
	return w.array(path, text, v)
}

// Unescape returns the text of a quoted string. It lasts until Reset.
func (w *Walker) Unescape(text string) string {
	start := len(w.values)
	w.values = appendUnescaped(w.values, text[:min(len(text), w.room())])
	return term.View(w.values[start:])
}

// skipNested returns what follows the object or array with which text begins.
func skipNested(text string) (string, bool) {
	for depth := 0; text != ""; {
		switch text[0] {
		case '"':
			_, text = quoted(text)
			continue
		case '{', '[':
			depth++
		case '}', ']':
			if depth--; depth == 0 {
				return text[1:], true
			}
		}
		text = text[1:]
	}
	return "", false
}

// quoted splits text after the string with which it begins, or at its end. The value keeps its escapes.
func quoted(text string) (value, rest string) {
	for end := 1; ; end++ {
		n := strings.IndexByte(text[end:], '"')
		if n < 0 {
			return text[1:], ""
		}
		end += n
		backslashes := 0
		for text[end-1-backslashes] == '\\' {
			backslashes++
		}
		if backslashes%2 == 0 {
			return text[1:end], text[end+1:]
		}
	}
}

func skipSpace(text string) string {
	for text != "" && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

func appendUnescaped(dst []byte, text string) []byte {
	for {
		plain, escape, _ := strings.Cut(text, `\`)
		if dst = append(dst, plain...); escape == "" {
			return dst
		}
		text = escape[1:]
		if r, ok := codeUnit(escape); ok {
			if text = escape[5:]; utf16.IsSurrogate(r) && strings.HasPrefix(text, `\`) {
				if low, ok := codeUnit(text[1:]); ok {
					r, text = utf16.DecodeRune(r, low), text[6:]
				}
			}
			dst = utf8.AppendRune(dst, r)
		} else if i := strings.IndexByte("nrtbf", escape[0]); i >= 0 {
			dst = append(dst, "\n\r\t\b\f"[i])
		} else {
			dst = append(dst, escape[0])
		}
	}
}

// codeUnit reads an escape such as u00e9.
func codeUnit(escape string) (rune, bool) {
	if len(escape) < 5 || escape[0] != 'u' {
		return 0, false
	}
	unit, err := strconv.ParseUint(escape[1:5], 16, 16)
	return rune(unit), err == nil
}
