package page

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// piece is a stretch of an example.
type piece struct {
	Text   string
	IsTerm bool
}

// markAll cuts examples where their terms begin and end. Terms that overlap make one piece.
func markAll(examples, terms []string) (marked [][]piece) {
	patterns := make([]*regexp.Regexp, len(terms))
	for i, term := range terms {
		patterns[i] = regexp.MustCompile("(?i)" + regexp.QuoteMeta(term))
	}
	for _, example := range examples {
		marked = append(marked, mark(example, patterns))
	}
	return marked
}

func mark(example string, terms []*regexp.Regexp) (pieces []piece) {
	example = strings.TrimSpace(strings.ReplaceAll(example, "\r\n", "\n"))
	inTerm := make([]bool, len(example))
	for _, term := range terms {
		for _, at := range term.FindAllStringIndex(example, -1) {
			if isBoundary(example, at[0]) && isBoundary(example, at[1]) {
				for i := at[0]; i < at[1]; i++ {
					inTerm[i] = true
				}
			}
		}
	}
	for start, end := 0, 1; end <= len(example); end++ {
		if end == len(example) || inTerm[end] != inTerm[start] {
			pieces = append(pieces, piece{words.Visible(example[start:end], "\n\t"), inTerm[start]})
			start = end
		}
	}
	return pieces
}

// isBoundary reports whether a word can begin or end at i. Scripts without case may have no spaces either, so there it always can.
func isBoundary(text string, i int) bool {
	before, _ := utf8.DecodeLastRuneInString(text[:i])
	after, _ := utf8.DecodeRuneInString(text[i:])
	return !isInWord(before) || !isInWord(after) || unicode.IsLower(before) && unicode.IsUpper(after)
}

func isInWord(r rune) bool { return unicode.In(r, unicode.Lower, unicode.Upper, unicode.Digit) }
