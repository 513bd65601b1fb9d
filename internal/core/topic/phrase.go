package topic

import (
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/term"
)

// maxPhraseLines is the number of a topic's kinds of line, those with most users, that its words are compared by.
const maxPhraseLines = 6

// phrase is the novel terms of one of a topic's lines: those seldom seen without it. Its JSON form is part of the stored format.
type phrase struct {
	Terms []uint64 `json:"terms"`
	// Cause says that it is only the line's error, and Status that it is only an HTTP status.
	Cause  bool `json:"cause"`
	Status bool `json:"status"`

	Service   string `json:"service"`
	CountedBy string `json:"counted_by"`
}

func (k *Tracker) phrasesOf(v *view) (phrases []phrase) {
	for _, g := range v.groups[:min(len(v.groups), maxPhraseLines)] {
		var byRole [term.Value][]uint64
		for _, t := range g.lead.Terms {
			if hash := hashOf(t.Feature); k.finder.IsNovel(g.lead.Line, t, v.share) && !slices.Contains(v.varying, hash) {
				byRole[t.Role] = append(byRole[t.Role], hash)
			}
		}
		p := phrase{Service: g.lead.Service, CountedBy: g.lead.CountedBy, Terms: slices.Concat(byRole[:]...)}
		if p.Status = len(p.Terms) == len(byRole[term.Status]); len(p.Terms) > 0 {
			phrases = append(phrases, p)
		}
		if cause := byRole[term.Cause]; len(cause) >= 2 && len(cause) < len(p.Terms) {
			p.Terms, p.Cause = cause, true
			phrases = append(phrases, p)
		}
	}
	return phrases
}

// sharedWords finds the same error in lines with different users, such as a dead cache seen from two endpoints.
// It returns the largest share of a phrase of one topic that a phrase of the other has too, if that is enough.
func (k *Tracker) sharedWords(a, b *topic) (most float64) {
	v, w := k.viewOf(a), k.viewOf(b)
	if !v.MayJoin(w.Reach) {
		return 0
	}
	// Many faults end in the same error from a library, so that alone counts only for a while.
	soon := v.BeganWithin(w.Reach, youngQuanta)
	for _, p := range v.phrases {
		for _, q := range w.phrases {
			if soon || !p.Cause && !q.Cause {
				most = max(most, p.likeness(q, v.vague || w.vague, soon))
			}
		}
	}
	return most
}

// likeness returns the share of the shorter phrase that is in the other, or 0 if that is too little.
// A status alone is enough only for a topic that has nothing else to say.
func (p phrase) likeness(q phrase, vague, soon bool) float64 {
	shared := 0
	for _, hash := range p.Terms {
		if slices.Contains(q.Terms, hash) {
			shared++
		}
	}
	switch {
	case p.Status || q.Status:
		if !vague {
			return 0
		}
	case shared < 2 && len(p.Terms)+len(q.Terms) > 2:
		return 0
	}
	// It takes more where the services, and the users or the time, say that there are two faults.
	need := 0.6
	if p.Service != q.Service && (!soon || p.CountedBy == q.CountedBy && p.CountedBy != message.ByRecord) {
		need = 0.8
	}
	if share := float64(shared) / float64(max(1, min(len(p.Terms), len(q.Terms)))); share >= need {
		return share
	}
	return 0
}
