package term

import (
	"strings"
	"unicode"
)

// ScanPost reads a microblog post. Hashtags, mentions and numbers such as 5.9 are words; links are not.
func (s *Scanner) ScanPost(text string) {
	s.cleaned = s.cleaned[:0]
	for part := range strings.SplitSeq(cut(text, headBytes*2), "’") {
		s.cleaned = append(appendClean(s.cleaned, part), '\'')
	}
	for i, c := range s.cleaned {
		if 'A' <= c && c <= 'Z' {
			s.cleaned[i] |= 0x20
		}
	}
	for piece := range strings.FieldsSeq(stringOf(s.cleaned)) {
		for piece = beforeLink(piece); piece != ""; {
			n := postWordLen(piece)
			if word := strings.TrimSuffix(piece[:n], "'s"); len(word) >= 2 && len(word) <= maxWordBytes {
				s.add(word, Prose)
			}
			piece = piece[max(n, 1):]
		}
	}
}

// beforeLink returns what precedes the link in a piece of text without spaces, or all of it if it has none.
func beforeLink(piece string) string {
	if before, _, found := strings.Cut(piece, "://"); found {
		return strings.TrimRightFunc(before, unicode.IsLetter)
	}
	host, _, hasPath := strings.Cut(strings.TrimLeft(piece, `("'<[`), "/")
	if dot := strings.LastIndexByte(host, '.'); strings.HasPrefix(host, "www.") || hasPath && dot > 0 && dot+2 < len(host) && !isDigit(host[dot+1]) {
		return ""
	}
	return piece
}

// postWordLen returns the length of the word with which text begins, or 0.
func postWordLen(text string) int {
	inWord := func(i int) bool {
		return i < len(text) && (text[i] >= 0x80 || text[i] == '_' || isDigit(text[i]) || text[i]-'a' < 26)
	}
	n := 0
	if (text[0] == '#' || text[0] == '@') && inWord(1) {
		n++
	}
	for inWord(n) {
		n++
		if inWord(n+1) && (text[n] == '\'' || strings.IndexByte(".,:", text[n]) >= 0 && isDigit(text[n-1]) && isDigit(text[n+1])) {
			n++
		}
	}
	return n
}

var notNouns = wordSet(`go goes went gone come came see saw seen say says said make makes made take takes took know knew think
	thought want wants need needs feel feels felt look looks give gave tell told try keep let put buy win click follow like
	good great bad new old big little best better nice cool happy sad free awesome amazing much many every never always
	still even ever well yes yeah wow omg haha please thanks today tonight tomorrow`)

var nounsDespiteEnding = wordSet(`building morning evening meeting wedding shooting bombing warning spring string lightning
	beijing boeing family italy july rally supply assembly speed hundred`)

// MayBeNoun guesses whether an English term is a noun. In doubt it says yes: names, hashtags and other languages are nouns,
// and only numbers, common verbs and adjectives, and the endings of other parts of speech are not.
func MayBeNoun(term string) bool {
	if term[0] == '#' || term[0] == '@' || nounsDespiteEnding[term] {
		return true
	}
	if isDigit(term[0]) || notNouns[term] {
		return false
	}
	for _, ending := range [...]string{"ly", "ing", "ed", "ous", "ful", "less", "ible", "able"} {
		if len(term) >= len(ending)+3 && strings.HasSuffix(term, ending) {
			return false
		}
	}
	return true
}
