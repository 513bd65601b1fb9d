package topic

import (
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/cluster"
	"github.com/logtopics/logtopicsprocessor/internal/core/term"
	"github.com/logtopics/logtopicsprocessor/internal/core/window"
)

// maxSlotTerms is the most terms in which two lines of one template differ.
const maxSlotTerms = 2

// sameTemplate finds one error with a word that varies, such as a table, a city or a host: each value makes a shape of its own.
// Two such lines must begin at about the same time. Once a topic has two, a third may come whenever it likes.
func (k *Tracker) sameTemplate(a, b *topic) float64 {
	v, w := k.viewOf(a), k.viewOf(b)
	if !v.MayJoin(w.Reach) {
		return 0
	}
	pairs := 0
	for _, g := range v.groups[:min(len(v.groups), maxPhraseLines)] {
		for _, h := range w.groups[:min(len(w.groups), maxPhraseLines)] {
			if !k.areVariants(g.lead, h.lead) {
				continue
			}
			// A group with no shape of its own is a mix of variants already.
			if pairs++; pairs == 2 || v.BeganWithin(w.Reach, youngQuanta) || !g.lead.Shape.Bursting || !h.lead.Shape.Bursting {
				return 1
			}
		}
	}
	return 0
}

// areVariants reports whether two lines of a service differ in few terms, have as many in common, and one of those is bursting.
func (k *Tracker) areVariants(a, b cluster.Strand) bool {
	if a.Service != b.Service || a.Trouble != b.Trouble {
		return false
	}
	// With different statuses the path must be the same, and that is enough.
	room, shared, own, bursting := maxSlotTerms, 0, 0, a.Status() != b.Status()
	if bursting {
		room = 1
	}
	for _, t := range a.Terms {
		switch {
		case !inTemplate(a, t):
		case slices.ContainsFunc(b.Terms, func(u window.Term) bool { return u.Feature == t.Feature && inTemplate(b, u) }):
			shared, bursting = shared+1, bursting || t.Feature.Bursting && !k.finder.IsCommon(t.Feature)
		default:
			if own++; own > room {
				return false
			}
		}
	}
	others := -shared
	for _, t := range b.Terms {
		if inTemplate(b, t) {
			others++
		}
	}
	return bursting && others <= room && shared >= max(own, others)
}

func inTemplate(s cluster.Strand, t window.Term) bool {
	return (t.InShape || t.Role <= term.Cause && !t.Qualifier) && !term.IsMethod(s.Text(t))
}
