// Package template pools the lines that differ in a few words, such as a name, a table or a route.
// Those words are values, and what the lines have in common is their wording.
package template

import (
	"math/bits"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/wire"
)

const (
	// maxWords is how many of a line's words are compared: its cause, and then its message.
	maxWords = 16
	// perWord is the number of templates, the latest, that are found through one word.
	perWord = 4
)

// Template is the wording of the first line of its kind. It holds hashes, and no word.
type Template struct {
	Key     uint64
	Founder uint64 // the key of that line
	scope   uint64
	words   []uint32
	cause   int // the words at the start that are the cause's
}

// Index finds the templates of lines.
type Index struct {
	byWord map[uint64][perWord]*Template
	all    []*Template
	words  []uint32
}

// KeyOfStatus returns the key of the template that all requests with a line's failing status have in its service.
func KeyOfStatus(l *message.Line) uint64 {
	return bits.RotateLeft64(xxhash.Sum64String(l.Service), 17) + uint64(l.Status)
}

// Find returns the template that a line fits best, or nil. A line only fits the templates of its service and severity.
func (x *Index) Find(l *message.Line) (best *Template) {
	scope, most := x.read(l), 0
	for _, word := range x.words {
		for _, t := range x.byWord[scope+uint64(word)] {
			if t != nil && t != best && t.scope == scope {
				if shared := t.fit(x.words, l.Cause); shared > most {
					best, most = t, shared
				}
			}
		}
	}
	return best
}

// Of returns the template of a line, which is new if it fits none.
func (x *Index) Of(l *message.Line) *Template {
	t := x.Find(l)
	if t == nil {
		t = &Template{Key: ^l.Key, Founder: l.Key, scope: x.read(l), cause: min(l.Cause, maxWords)}
		t.words = slices.Clone(x.words)
		x.add(t)
	}
	return t
}

func (x *Index) read(l *message.Line) (scope uint64) {
	x.words = x.words[:0]
	for i := range min(len(l.Words), maxWords) {
		x.words = append(x.words, uint32(xxhash.Sum64String(l.Words[(i+len(l.Words)-l.Cause)%len(l.Words)])))
	}
	return xxhash.Sum64String(l.Service) + uint64(l.Severity)<<32 + uint64(l.Band)<<40
}

// fit returns the number of words that a line shares with the template, or 0 if they are too few:
// it takes half of them in the same places, or two thirds anywhere. A wrapper alone is not enough, so the causes must begin alike.
func (t *Template) fit(words []uint32, cause int) int {
	if (cause > 0) != (t.cause > 0) || cause > 0 && words[0] != t.words[0] {
		return 0
	}
	shared, inPlace := 0, 0
	for i, word := range words {
		if slices.Contains(t.words, word) {
			if shared++; len(words) == len(t.words) && t.words[i] == word {
				inPlace++
			}
		}
	}
	if 2*inPlace >= len(words) || 3*shared >= 2*max(len(words), len(t.words)) {
		return shared
	}
	return 0
}

// Shared returns those of a line's words that the template has.
func (t *Template) Shared(l *message.Line) []string {
	return slices.DeleteFunc(slices.Clone(l.Words), func(word string) bool { return !slices.Contains(t.words, uint32(xxhash.Sum64String(word))) })
}

func (x *Index) add(t *Template) {
	if x.byWord == nil {
		x.byWord = map[uint64][perWord]*Template{}
	}
	x.all = append(x.all, t)
	for _, word := range t.words {
		latest := x.byWord[t.scope+uint64(word)]
		// The oldest keeps its place, or a flood of new lines would push out what is well known.
		if latest[0] == nil {
			latest[0] = t
		} else {
			copy(latest[2:], latest[1:])
			latest[1] = t
		}
		x.byWord[t.scope+uint64(word)] = latest
	}
}

// Keep forgets the templates for which keep returns false.
func (x *Index) Keep(keep func(*Template) bool) {
	all := x.all
	if !slices.ContainsFunc(all, func(t *Template) bool { return !keep(t) }) {
		return
	}
	x.all, x.byWord = nil, nil
	for _, t := range all {
		if keep(t) {
			x.add(t)
		}
	}
}

// Size estimates the index's memory in bytes.
func (x *Index) Size() int { return 112*len(x.all) + 72*len(x.byWord) }

// Save writes the templates.
func (x *Index) Save(w *wire.Writer) {
	w.Len(len(x.all))
	for _, t := range x.all {
		w.Hash(t.Founder)
		w.Hash(t.scope)
		w.Len(len(t.words))
		for _, word := range t.words {
			w.Int(int64(word))
		}
		w.Len(t.cause)
	}
}

// Load fills an empty index from what Save wrote.
func (x *Index) Load(r *wire.Reader) {
	for n := r.Len(len(r.Data)); n > 0 && !r.Failed; n-- {
		t := &Template{Founder: r.Hash(), scope: r.Hash(), words: make([]uint32, r.Len(maxWords))}
		for i := range t.words {
			t.words[i] = uint32(r.Int())
		}
		t.Key, t.cause = ^t.Founder, r.UpTo(len(t.words))
		x.add(t)
	}
}
