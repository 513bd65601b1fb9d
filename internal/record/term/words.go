package term

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxWordBytes is the length of the longest word.
const MaxWordBytes = 56

// nextWord returns the bounds of the first run of letters, digits and bytes beyond ASCII from i on. They are equal if there is none.
func nextWord(text string, i int) (start, end int) {
	for i < len(text) && text[i] < utf8.RuneSelf && classOf[text[i]]&alnum == 0 {
		i++
	}
	for end = i; end < len(text) && (text[end] >= utf8.RuneSelf || classOf[text[end]]&alnum != 0); {
		end++
	}
	return i, end
}

// LowerASCII puts the ASCII letters of text in lower case.
func LowerASCII(text []byte) {
	for i, c := range text {
		text[i] = c | classOf[c]&upper<<4
	}
}

// AppendWords appends the words of a skeleton that AppendClean has cleaned, in their order and in lower case.
// Stop words, single letters, the names of fields and the packages of classes are none.
func AppendWords(dst []string, text string) []string {
	folded := []byte(text)
	LowerASCII(folded)
	for start, end := nextWord(text, 0); start < end; start, end = nextWord(text, end) {
		word := View(folded[start:end])
		if name := skip(text, end, alnum|joiner|dot); at(text, name) == '=' && is(text, name-1, alnum) {
			end = name
		} else if class, _ := className(text[start:]); class > 0 && is(text, start+class, upper) && text[start+class-1] != '_' && has(text[start:start+class], lower) {
			end = start + class
		} else if isSpaceless(word) {
			dst = appendPieces(dst, word)
		} else if len(word) <= MaxWordBytes && !logStopWords[word] && (!IsLoneLetter(word) || is(word, 0, digit)) {
			dst = append(dst, word)
		}
	}
	return dst
}

// IsLoneLetter reports whether a word is one character, in a script where that is no word.
func IsLoneLetter(word string) bool {
	first, size := utf8.DecodeRuneInString(word)
	return size == len(word) && scriptOf(first) != han
}

// isSpaceless reports whether a word is in an alphabet that is written without spaces.
func isSpaceless(word string) bool {
	last, _ := utf8.DecodeLastRuneInString(word)
	return last >= 0xe00 && unicode.In(last, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)
}

// appendPieces cuts a phrase into pieces of about a word's length, as only a dictionary could tell where its words end.
func appendPieces(dst []string, phrase string) []string {
	const pieceLetters = 5
	start, letters := 0, 0
	for i, r := range phrase {
		if unicode.IsMark(r) && i-start < MaxWordBytes-utf8.UTFMax {
			continue
		}
		if letters++; letters > pieceLetters || i-start >= MaxWordBytes-utf8.UTFMax {
			dst, start, letters = append(dst, phrase[start:i]), i, 1
		}
	}
	return append(dst, phrase[start:])
}

// Ignored returns the words that the entries of ignore_terms stand for.
func Ignored(entries []string) map[string]bool {
	ignored := map[string]bool{}
	for _, entry := range entries {
		clean := strings.ToLower(string(AppendClean(nil, entry)))
		ignored[clean] = true
		for start, end := nextWord(clean, 0); start < end; start, end = nextWord(clean, end) {
			ignored[clean[start:end]] = true
		}
	}
	return ignored
}
