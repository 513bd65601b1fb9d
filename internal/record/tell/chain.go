package tell

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// In a chain such as "load cart: query: connection refused", each link wraps the next, and the root comes last.
const joint = ": "

// links splits a text at the joints outside brackets and quotes. What follows the last link that is prose belongs to it.
func links(text string) (chain []string) {
	start, root := 0, 0
	for i := 0; i < len(text); i++ {
		if strings.IndexByte(`([{"`, text[i]) >= 0 {
			if end := term.Closing(text, i); end < len(text) {
				i = end
			}
		} else if strings.HasPrefix(text[i:], joint) {
			chain, start = append(chain, text[start:i]), i+len(joint)
			if first, _ := utf8.DecodeRuneInString(strings.TrimLeft(text[start:], " ")); unicode.IsLetter(first) {
				root = len(chain)
			}
		}
	}
	chain = append(chain, text[start:])
	return append(chain[:root], strings.Join(chain[root:], joint))
}

// rooted picks at most limit of a text's words. Of a chain with more, it takes an exception's class and then the last links.
func (t Teller) rooted(text string, words, taken []string, limit int) []string {
	if words = t.pick(words, taken, len(words)); len(words) <= limit || !strings.Contains(text, joint) {
		return words[:min(len(words), limit)]
	}
	chain := links(text)
	var class, rest []string
	if term.ClassEnd(text) > 0 {
		class = words[:1]
	}
	taken = slices.Concat(taken, class)
	for i := len(chain) - 1; i >= 0 && len(class)+len(rest) < limit; i-- {
		link := t.pick(term.AppendWords(nil, clean(chain[i])), taken, limit-len(class)-len(rest))
		rest, taken = slices.Concat(link, rest), append(taken, link...)
	}
	return slices.Concat(class, rest)
}

// withoutMiddle leaves out as few of the middle links of a title as lets its root show.
func withoutMiddle(title string) string {
	const gap = joint + "…" + joint
	chain, length := links(title), utf8.RuneCountInString
	first, end := chain[0], chain[len(chain)-1]
	if len(chain) == 1 || length(title)-length(end) <= maxTitle/3 {
		return title
	}
	if room := max(maxTitle/2, maxTitle-length(gap)-length(end)); length(first) > room {
		return shortened(first, room) + joint + end
	}
	for i := len(chain) - 2; i > 0; i-- {
		if length(first+gap+chain[i]+joint+end) > maxTitle || !strings.ContainsFunc(chain[i], unicode.IsLetter) {
			return first + gap + end
		}
		end = chain[i] + joint + end
	}
	return title
}
