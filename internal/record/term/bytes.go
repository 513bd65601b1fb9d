package term

import (
	"strings"
	"unsafe"
)

// Classes of bytes.
const (
	lower = 1 << iota
	upper
	digit
	hexLetter
	joiner // - and _
	dot

	letter = lower | upper
	alnum  = letter | digit
)

var classOf = func() (classes [256]uint8) {
	for class, members := range map[uint8]string{
		lower: "abcdefghijklmnopqrstuvwxyz", upper: "ABCDEFGHIJKLMNOPQRSTUVWXYZ", digit: "0123456789",
		hexLetter: "abcdefABCDEF", joiner: "-_", dot: ".",
	} {
		for i := range len(members) {
			classes[members[i]] |= class
		}
	}
	return classes
}()

// is reports whether text has a byte of a class at i, which may lie outside it.
func is(text string, i int, class uint8) bool {
	return uint(i) < uint(len(text)) && classOf[text[i]]&class != 0
}

// at returns the byte at i, or a space if i lies outside text.
func at(text string, i int) byte {
	if uint(i) < uint(len(text)) {
		return text[i]
	}
	return ' '
}

// skip returns the end of the run of a class that begins at i.
func skip(text string, i int, class uint8) int {
	for is(text, i, class) {
		i++
	}
	return i
}

// skipBack returns the start of the run of a class that ends at i.
func skipBack(text string, i int, class uint8) int {
	for is(text, i-1, class) {
		i--
	}
	return i
}

func all(text string, class uint8) bool { return text != "" && skip(text, 0, class) == len(text) }

func has(text string, class uint8) bool {
	for i := range len(text) {
		if classOf[text[i]]&class != 0 {
			return true
		}
	}
	return false
}

func skipBlanks(text string, i int) int {
	for i < len(text) && (text[i] == ' ' || text[i] == '\t') {
		i++
	}
	return i
}

// tokenEnd returns the index of the first blank from i on, or the length of text.
func tokenEnd(text string, i int) int {
	for i < len(text) && text[i] != ' ' && text[i] != '\t' {
		i++
	}
	return i
}

// wordBefore returns the letters that stand at most three bytes of punctuation before i, and where they begin.
func wordBefore(text string, i int) (word string, start int) {
	for stop := max(0, i-3); i > stop && !is(text, i-1, alnum); {
		i--
	}
	start = skipBack(text, i, letter)
	return text[start:i], start
}

// Closing returns the index of the quote or bracket that closes the one at open, or the length of text.
func Closing(text string, open int) int {
	opener := text[open]
	closer := closerOf[opener]
	if closer == 0 {
		for i := open + 1; ; i++ {
			n := strings.IndexByte(text[i:], opener)
			if n < 0 {
				return len(text)
			}
			if i += n; text[i-1] != '\\' {
				return i
			}
		}
	}
	for i, depth := open+1, 1; ; i++ {
		n := strings.IndexByte(text[i:], closer)
		if n < 0 {
			return len(text)
		}
		depth += strings.Count(text[i:i+n], text[open:open+1]) - 1
		if i += n; depth == 0 {
			return i
		}
	}
}

var closerOf = [256]byte{'(': ')', '[': ']', '{': '}'}

// Head returns at most limit bytes of text, and no part of a word or character that goes on beyond them.
func Head(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	if is(text, limit, alnum) {
		return text[:skipBack(text, limit, alnum)]
	}
	for limit > 0 && text[limit]&0xc0 == 0x80 {
		limit--
	}
	return text[:limit]
}

// Set holds words in lower case.
type Set map[string]bool

// WordSet returns the set of the words in a list.
func WordSet(words string) Set {
	s := Set{}
	for word := range strings.FieldsSeq(words) {
		s[word] = true
	}
	return s
}

// hasFold reports whether the set holds a word, whatever the case of its ASCII letters.
func (s Set) hasFold(word string) bool {
	var folded [24]byte
	if len(word) > len(folded) {
		return false
	}
	for i := range len(word) {
		folded[i] = word[i] | classOf[word[i]]&upper<<4
	}
	return s[string(folded[:len(word)])]
}

func hasSuffixFold(text, suffix string) bool {
	return len(text) >= len(suffix) && strings.EqualFold(text[len(text)-len(suffix):], suffix)
}

// View returns b as a string without a copy. The bytes must not change while the string is in use.
func View(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
