package topic

import (
	"fmt"
	"slices"
)

const (
	maxPast = 512
	// MaxMarks is the most marks of one topic.
	MaxMarks = 16
)

// Past lets trouble that comes back get its fingerprint again, though its lines may come in another order.
// It knows a topic by its marks: hashes of its most telling lines or terms. Its JSON form is part of the stored format.
type Past []struct {
	Fingerprint string   `json:"fingerprint"`
	Marks       []uint64 `json:"marks"`
}

// Fingerprint spells a hash as a fingerprint.
func Fingerprint(hash uint64) string { return fmt.Sprintf("%016x", hash) }

// Recall returns the fingerprint of the latest topic that had most of these marks, or "".
func (p Past) Recall(marks []uint64) string {
	for _, past := range slices.Backward(p) {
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
	return ""
}

// Remember keeps the fingerprint of a topic that is over.
func (p *Past) Remember(t *Topic) {
	if t.Event.Fingerprint == "" || len(t.Marks) == 0 {
		return
	}
	kept := make(Past, 0, len(*p)+1)
	for _, past := range (*p)[max(0, len(*p)-maxPast+1):] {
		if past.Fingerprint != t.Event.Fingerprint {
			kept = append(kept, past)
		}
	}
	kept = append(kept, Past{{t.Event.Fingerprint, t.Marks}}...)
	*p = kept
}

// Size estimates the memory of the past in bytes.
func (p Past) Size() int { return len(p) * (64 + 4*MaxMarks) }
