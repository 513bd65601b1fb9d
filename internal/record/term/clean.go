package term

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// script is a class of characters that words do not cross.
type script uint8

const (
	noLetter script = iota
	alphabet
	han
	katakana
	hiragana
)

func scriptOf(r rune) script {
	switch {
	case r < 0x2e80: // before the first block of East Asian characters
	case r >= 0x3041 && r <= 0x309f:
		return hiragana
	case r >= 0x30a1 && r <= 0x30ff && r != '・', r >= 0xff66 && r <= 0xff9f:
		return katakana
	case unicode.Is(unicode.Han, r):
		return han
	}
	if unicode.IsLetter(r) || unicode.IsMark(r) && !unicode.Is(unicode.Variation_Selector, r) {
		return alphabet
	}
	return noLetter
}

// AppendClean appends text in a form in which every byte beyond ASCII belongs to a word in lower case.
// Colours go; control characters, symbols and invalid UTF-8 become spaces; Chinese and Japanese are cut into words.
func AppendClean(dst []byte, text string) []byte {
	for len(text) > 0 {
		c := text[0]
		switch {
		case c == 0x1b:
			text = afterEscape(text)
		case c < utf8.RuneSelf:
			dst, text = append(dst, max(c, ' ')), text[1:]
		default:
			dst, text = appendRun(dst, text)
		}
	}
	return dst
}

// afterEscape skips a terminal's control sequence, such as ESC [ 3 1 m.
func afterEscape(text string) string {
	if len(text) < 2 || text[1] != '[' {
		return text[1:]
	}
	for i := 2; i < len(text); i++ {
		if text[i] >= '@' {
			return text[i+1:]
		}
	}
	return ""
}

// appendRun appends the characters of one script with which text begins, and returns the rest.
func appendRun(dst []byte, text string) ([]byte, string) {
	first, end := utf8.DecodeRuneInString(text)
	kind := scriptOf(first)
	for end < len(text) && text[end] >= utf8.RuneSelf {
		r, size := utf8.DecodeRuneInString(text[end:])
		if scriptOf(r) != kind {
			break
		}
		end += size
	}
	run := text[:end]
	switch kind {
	case alphabet:
		for _, r := range run {
			dst = utf8.AppendRune(dst, unicode.ToLower(r))
		}
		return dst, text[end:]
	case han:
		dst = appendPairs(dst, run)
	case katakana:
		dst = append(append(dst, ' '), run...)
	case hiragana:
		// Between other words, hiragana are endings and particles.
		if len(dst) == 0 && end == len(text) {
			dst = append(dst, run...)
		}
	}
	return append(dst, ' '), text[end:]
}

// appendPairs appends every two adjacent characters as a word. Most words in Han characters have two,
// and nothing but a dictionary tells where they end.
func appendPairs(dst []byte, run string) []byte {
	for {
		_, first := utf8.DecodeRuneInString(run)
		_, second := utf8.DecodeRuneInString(run[first:])
		dst = append(append(dst, ' '), run[:first+second]...)
		if first+second == len(run) {
			return dst
		}
		run = run[first:]
	}
}

// AppendPlain appends text without a terminal's colours.
func AppendPlain(dst []byte, text string) []byte {
	for {
		escape := strings.IndexByte(text, 0x1b)
		if escape < 0 {
			return append(dst, text...)
		}
		dst, text = append(dst, text[:escape]...), afterEscape(text[escape:])
	}
}
