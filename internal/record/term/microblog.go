package term

import (
	"strings"
	"unicode"
)

// maxPostBytes is how much of a post is read.
const maxPostBytes = 1024

// AppendPost appends a microblog post in the form that PostWords reads: clean, and in lower case.
func AppendPost(dst []byte, text string) []byte {
	start := len(dst)
	for part := range strings.SplitSeq(Cut(text, maxPostBytes), "’") {
		dst = append(AppendClean(dst, part), '\'')
	}
	LowerASCII(dst[start:])
	return append(dst, ' ')
}

// Cut returns at most limit bytes of text, up to a space, comma, slash or quote if one is near.
func Cut(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	for end := limit; end > limit-2*MaxWordBytes; end-- {
		if c := text[end]; c == ' ' || c == ',' || c == '/' || c == '"' {
			return text[:end]
		}
	}
	return text[:limit]
}

// PostWords appends the words of a post. Hashtags, mentions and numbers such as 5.9 are words; links are not.
func PostWords(dst []string, post string) []string {
	for piece := range strings.FieldsSeq(post) {
		for piece = beforeLink(piece); piece != ""; {
			n := postWordLen(piece)
			if word := strings.TrimSuffix(piece[:n], "'s"); len(word) >= 2 && len(word) <= MaxWordBytes {
				dst = append(dst, word)
			}
			piece = piece[max(n, 1):]
		}
	}
	return dst
}

// IsPostTerm reports whether a word of a post says something.
func IsPostTerm(word string) bool { return !microblogStopWords[word] && !IsLoneLetter(word) }

// beforeLink returns what precedes the link in a piece of text without spaces, or all of it if it has none.
func beforeLink(piece string) string {
	if before, _, found := strings.Cut(piece, "://"); found {
		return strings.TrimRightFunc(before, unicode.IsLetter)
	}
	host, _, hasPath := strings.Cut(strings.TrimLeft(piece, `("'<[`), "/")
	if dot := strings.LastIndexByte(host, '.'); strings.HasPrefix(host, "www.") || hasPath && dot > 0 && dot+2 < len(host) && !is(host, dot+1, digit) {
		return ""
	}
	return piece
}

// postWordLen returns the length of the word with which text begins, or 0.
func postWordLen(text string) int {
	inWord := func(i int) bool {
		return i < len(text) && (text[i] >= 0x80 || text[i] == '_' || is(text, i, digit) || text[i]-'a' < 26)
	}
	n := 0
	if (text[0] == '#' || text[0] == '@') && inWord(1) {
		n++
	}
	for inWord(n) {
		n++
		if inWord(n+1) && (text[n] == '\'' || strings.IndexByte(".,:", text[n]) >= 0 && is(text, n-1, digit) && is(text, n+1, digit)) {
			n++
		}
	}
	return n
}
