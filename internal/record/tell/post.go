package tell

import (
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// Limits on the words of a post. One that is too long keeps those at its two ends.
const (
	postWords     = 128 // that are read
	postHeadTerms = 24
	postTailTerms = 12
)

// Post describes a microblog post, as term.AppendPost leaves it.
func (t Teller) Post(post, service string) *message.Line {
	words := term.PostWords(nil, post)
	words = slices.DeleteFunc(words[:min(len(words), postWords)], func(word string) bool { return !term.IsPostTerm(word) })
	if words = t.pick(words, nil, postWords); len(words) > postHeadTerms+postTailTerms {
		words = slices.Delete(words, postHeadTerms, len(words)-postTailTerms)
	}
	line := &message.Line{Service: service, Severity: message.Info, Words: words}
	seal(line)
	return line
}
