package topic

import (
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/burst"
	"github.com/logtopics/logtopicsprocessor/internal/cluster"
	"github.com/logtopics/logtopicsprocessor/internal/message"
)

// youngQuanta is how long a topic is compared with the others. After that, shared users are more likely chance than cause.
const youngQuanta = burst.Lag

// mergeAlike makes one topic of those that are one incident: first by their users, then by their words.
func (k *Tracker) mergeAlike() {
	for _, likeness := range []func(a, b *topic) float64{k.sharedUsers, k.sharedWords} {
		for _, t := range k.topics {
			for k.table.Quantum-t.Born <= youngQuanta && t.absorbedBy == nil && len(t.clusters) > 0 {
				other := k.mostAlike(t, likeness)
				if other == nil {
					break
				}
				k.merge(t, other)
			}
		}
	}
}

func (k *Tracker) mostAlike(t *topic, likeness func(a, b *topic) float64) (best *topic) {
	most := 0.0
	for _, other := range k.topics {
		if other != t && other.absorbedBy == nil {
			if alike := likeness(t, other); alike > most {
				best, most = other, alike
			}
		}
	}
	return best
}

func (k *Tracker) sharedUsers(a, b *topic) float64 {
	known := max(a.Born, b.Born) < k.table.Quantum
	v, w := k.viewOf(a), k.viewOf(b)
	if v.vague || w.vague {
		return cluster.Shared(v.Reach, w.Reach, known)
	}
	return cluster.Shared(v.core, w.core, known)
}

// sharedWords finds the same error in lines with different users, such as a dead cache seen from two endpoints.
// It returns the share of the smaller topic's novel terms that the other has too, if that is enough.
func (k *Tracker) sharedWords(a, b *topic) float64 {
	v, w := k.viewOf(a), k.viewOf(b)
	if len(v.novel) > len(w.novel) {
		v, w = w, v
	}
	shared := 0
	for _, hash := range v.novel {
		if _, found := slices.BinarySearch(w.novel, hash); found {
			shared++
		}
	}
	if shared == 0 || !v.MayJoin(w.Reach) {
		return 0
	}
	share := float64(shared) / float64(len(v.novel))
	if shared == 1 && (len(w.novel) > 1 && !v.vague || share < 1) || share < wordsNeeded(v, w) {
		return 0
	}
	return share
}

// wordsNeeded is lower where users cannot be compared, and higher where both users and services say that there are two faults.
func wordsNeeded(v, w *view) float64 {
	switch {
	case len(v.strands) == 0 || len(w.strands) == 0:
		return 0.6
	case v.strands[0].CountedBy != w.strands[0].CountedBy, v.strands[0].CountedBy == message.ByRecord,
		v.strands[0].Service == w.strands[0].Service:
		return 0.6
	}
	return 0.8
}
