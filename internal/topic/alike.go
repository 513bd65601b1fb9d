package topic

import (
	"github.com/logtopics/logtopicsprocessor/internal/burst"
	"github.com/logtopics/logtopicsprocessor/internal/cluster"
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
