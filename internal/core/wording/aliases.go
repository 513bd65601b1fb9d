package wording

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

// MaxHeadlineTerms is the most terms in a title that is only a list of them.
const MaxHeadlineTerms = 10

// Aliases returns what the first release may have called a topic with this first line, so that its mutes still match.
// Its body had a stretch of the line's terms for a title. Its fingerprint was the line's shape or,
// if the line had a word that varies, the sum of the hashes of up to three terms.
func Aliases(e topic.Event, said Said) (a topic.Aliases) {
	line := said.Cell.Line
	a.Fingerprints = []string{topic.Fingerprint(line.V1.Shape), topic.Fingerprint(said.Fingerprint)}
	steady := slices.DeleteFunc(slices.Clone(line.V1.Terms), func(term string) bool {
		return slices.Contains(line.Words, term) && !slices.Contains(said.Terms, term)
	})
	if len(said.Terms) < len(line.Words) {
		a.Fingerprints = appendSums(a.Fingerprints, steady[:min(len(steady), MaxHeadlineTerms)], 0, min(3, len(steady)))
	}
	for start := range steady {
		e.Title = Join(stretch(steady[start:]))
		a.Bodies = append(a.Bodies, Body(&e))
	}
	return a
}

func appendSums(sums, terms []string, sum uint64, n int) []string {
	if n == 0 {
		return append(sums, topic.Fingerprint(sum))
	}
	for i, term := range terms {
		sums = appendSums(sums, terms[i+1:], sum+xxhash.Sum64String(term), n-1)
	}
	return sums
}

// stretch returns as many terms as a headline had room for. A phrase in Han characters counted as two.
func stretch(terms []string) []string {
	room := MaxHeadlineTerms
	for i, term := range terms {
		if i > 0 && overlap(terms[i-1], term) {
			continue
		}
		if room <= 0 {
			return terms[:i]
		}
		if room--; overlap(term, term[len(term)-min(len(term), 3):]) {
			room--
		}
	}
	return terms
}

// overlap reports whether two terms are pairs of Han characters from one phrase, the second beginning where the first ends.
func overlap(a, b string) bool {
	last, _ := utf8.DecodeLastRuneInString(a)
	first, _ := utf8.DecodeRuneInString(b)
	return first == last && unicode.Is(unicode.Han, first)
}

// Join puts terms together for reading. Pairs of Han characters that overlap become the phrase that they came from.
func Join(terms []string) string {
	var joined []byte
	for i, term := range terms {
		if i > 0 && overlap(terms[i-1], term) {
			_, size := utf8.DecodeRuneInString(term)
			term = term[size:]
		} else if i > 0 {
			joined = append(joined, ' ')
		}
		joined = append(joined, term...)
	}
	return string(joined)
}
