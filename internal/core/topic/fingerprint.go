package topic

import (
	"fmt"
	"slices"
)

const (
	maxPast   = 512
	maxMarks  = 16
	pastBytes = 64 + 8*maxMarks
)

// pastTopic lets trouble that comes back get its fingerprint again, though its lines may come in another order.
// Its JSON form is part of the stored format.
type pastTopic struct {
	Fingerprint string   `json:"fingerprint"`
	Marks       []uint64 `json:"marks"`
}

// marks returns what a topic is known by: the shapes that say something, else all its shapes, else its most telling terms.
func (k *Tracker) marks(t *topic) (marks []uint64) {
	v := k.viewOf(t)
	for _, c := range t.clusters {
		for _, shape := range c.Shapes {
			if !c.Vague || v.vague {
				marks = appendNew(marks, shape.Key, maxMarks)
			}
		}
	}
	if len(marks) == 0 {
		for _, w := range v.terms[:min(len(v.terms), 3)] {
			marks = append(marks, w.hash)
		}
	}
	return marks
}

// fingerprint returns that of a past topic that had most of this one's marks. A new one comes from the first line that says
// something, so that collectors that have never met agree on it.
func (k *Tracker) fingerprint(t *topic) string {
	marks := k.marks(t)
	for _, past := range slices.Backward(k.past) {
		shared := 0
		for _, mark := range marks {
			if slices.Contains(past.Marks, mark) {
				shared++
			}
		}
		if 2*shared > len(marks) {
			return past.Fingerprint
		}
	}
	var hash uint64
	if !t.hasShape() {
		for _, mark := range marks {
			hash += mark
		}
	} else if i := slices.IndexFunc(t.lines, func(key uint64) bool { return slices.Contains(marks, key) }); i >= 0 {
		hash = t.lines[i]
	} else {
		hash = slices.Min(marks)
	}
	return fmt.Sprintf("%016x", hash)
}

// remember keeps the fingerprint of a topic that is over.
func (k *Tracker) remember(t *topic) {
	if t.Fingerprint == "" || len(t.Marks) == 0 {
		return
	}
	k.past = slices.DeleteFunc(k.past, func(past pastTopic) bool { return past.Fingerprint == t.Fingerprint })
	k.past = append(k.past[max(0, len(k.past)-maxPast+1):], pastTopic{t.Fingerprint, t.Marks})
}
