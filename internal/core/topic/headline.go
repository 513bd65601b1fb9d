package topic

import (
	"slices"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/core/cluster"
	"github.com/logtopics/logtopicsprocessor/internal/core/term"
)

const maxHeadlineTerms = 10

// headline returns the most telling stretch of a line's terms. A stretch reads better than the best terms picked from all over.
func (k *Tracker) headline(s cluster.Strand, v *view) string {
	words := k.headlineWords(s, v)
	if len(words) == 0 {
		return term.Join(textsOf(v.terms[:min(len(v.terms), maxHeadlineTerms)]))
	}
	best, most := stretchFrom(words, 0), 0.0
	for start := range words {
		stretch, gain := stretchFrom(words, start), 0.0
		for _, w := range stretch {
			gain += w.gain
		}
		if words[start].gain > 0 && gain > most && !words[start].continues {
			best, most = stretch, gain
		}
	}
	texts := make([]string, len(best))
	for i, w := range best {
		texts[i] = w.text
	}
	return term.Join(texts)
}

// withHeadline gives terms back a few of those before that the headline has. Its line may have stopped, but it still names the topic.
func withHeadline(terms, before []string, headline string) []string {
	words := strings.Fields(headline)
	names := func(text string) bool {
		return slices.Contains(words, text) || term.IsFragment(text) && strings.Contains(headline, text)
	}
	at := 0
	for at < len(terms) && names(terms[at]) {
		at++
	}
	lost := slices.DeleteFunc(slices.Clone(before), func(text string) bool { return !names(text) || slices.Contains(terms, text) })
	terms = slices.Insert(terms, at, lost[:min(len(lost), maxTerms/4)]...)
	return terms[:min(len(terms), maxTerms)]
}

type headlineWord struct {
	text      string
	gain      float64 // 0 for a word that may be part of the line's prefix
	continues bool    // it is a pair of Han characters that overlaps the one before
}

// headlineWords returns the terms of a line that a headline may use. A post has none: its topic's terms are its headline.
func (k *Tracker) headlineWords(s cluster.Strand, v *view) (words []headlineWord) {
	if k.settings.Microblog {
		return nil
	}
	for _, t := range s.Terms {
		text := s.Text(t)
		if t.Qualifier || t.Role == term.Value && !t.InShape || slices.Contains(v.varying, hashOf(t.Feature)) {
			continue
		}
		w := headlineWord{text: text, continues: len(words) > 0 && term.Overlap(words[len(words)-1].text, text)}
		// A prefix is made of words that routine lines have too. But "not" must not get lost, nor the path of a status.
		routine := k.table.ShareInAnyBand(t.Feature)
		if s.Trouble {
			routine -= k.table.Share(t.Feature)
		}
		isService := slices.ContainsFunc(v.groups, func(g group) bool { return strings.EqualFold(text, g.lead.Service) })
		if routine <= v.share/4 && !isService || term.IsVague(text) || s.Status() != nil {
			w.gain = k.weightOf(s, t, v.share)
			if t.Role == term.Cause || term.NamesFailure(text) {
				w.gain *= 1.5
			}
		}
		if t.Role != term.Detail || w.gain > 0 {
			words = append(words, w)
		}
	}
	return words
}

// stretchFrom returns as many words from start on as a headline has room for. A phrase in Han characters counts as two.
func stretchFrom(words []headlineWord, start int) []headlineWord {
	const maxPhrase = 16
	end, room := start, maxHeadlineTerms
	for ; end < len(words) && (room > 0 || words[end].continues) && end-start < maxHeadlineTerms+maxPhrase; end++ {
		if !words[end].continues {
			if room--; term.IsFragment(words[end].text) {
				room--
			}
		}
	}
	return words[start:end]
}
