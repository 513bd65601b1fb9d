package topic

import (
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/cluster"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

// youngQuanta is how long a topic is compared with the others. After that, shared users are more likely chance than cause.
const youngQuanta = burst.Lag

// mergeAlike makes one topic of those that are one incident: by their users, then by their words and templates, then by their timing.
func (k *Tracker) mergeAlike() {
	for _, likeness := range []func(a, b *topic) float64{k.sharedUsers, k.sharedWords, k.sameTemplate, k.inStep} {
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

// inStep stands in for shared users where a line names none. It finds the lines that one piece of code writes together,
// which begin in the same instant and are equally many, and the routine lines of a service that has just been started or changed.
func (k *Tracker) inStep(a, b *topic) float64 {
	const instant = 100 * time.Millisecond
	v, w := k.viewOf(a), k.viewOf(b)
	if max(a.Born, b.Born) < k.table.Quantum || !v.BeganWith(w.Reach) {
		return 0
	}
	for _, s := range v.strands[:min(len(v.strands), maxPhraseLines)] {
		for _, r := range w.strands[:min(len(w.strands), maxPhraseLines)] {
			if s.CountedBy != message.ByRecord && r.CountedBy != message.ByRecord {
				continue
			}
			if s.Records == r.Records && time.Duration(s.First-r.First).Abs() <= instant || !v.Trouble && !w.Trouble && s.Service == r.Service {
				return 1
			}
		}
	}
	return 0
}

func (k *Tracker) sharedUsers(a, b *topic) float64 {
	known := max(a.Born, b.Born) < k.table.Quantum
	v, w := k.viewOf(a), k.viewOf(b)
	if v.vague || w.vague {
		return cluster.Shared(v.Reach, w.Reach, known)
	}
	return cluster.Shared(v.core, w.core, known)
}
