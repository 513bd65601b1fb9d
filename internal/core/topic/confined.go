package topic

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/core/window"
)

const (
	maxConfinedTo = 4
	// An attribute confines a topic if nearlyAll of the topic has it, at most othersShare of the rest does,
	// and that comes about by chance less than once in a hundred. othersShare leaves room for a rollout that is well along.
	nearlyAll   = 0.95
	othersShare = 0.8
	byChance    = 0.01
	// sameShare is the difference up to which two attributes confine a topic equally well.
	sameShare = 0.05
)

// confinedTo returns the resource attributes that set a topic's records apart from the others of its services, the rarest first.
func (k *Tracker) confinedTo(v *view, services []string) []string {
	shares := k.sharedAttributes(v)
	var total float64
	for source := range k.window.Sources() {
		if source.Service == "" || slices.Contains(services, source.Service) {
			total += source.Others
			for _, attribute := range source.Attributes {
				if _, ok := shares[attribute]; ok {
					shares[attribute] += source.Others
				}
			}
		}
	}
	var confined []string
	for attribute, records := range shares {
		// Rounded, because the sum came in no fixed order.
		share := math.Round(records/total*1000) / 1000
		if shares[attribute] = share; total >= 1 && share <= othersShare && math.Pow(max(share, 0.1), float64(v.Users.Len()-1)) < byChance {
			confined = append(confined, attribute)
		}
	}
	slices.SortFunc(confined, func(a, b string) int { return cmp.Or(cmp.Compare(shares[a], shares[b]), cmp.Compare(a, b)) })
	// If one pod has it, its version and its zone do too, but only because of that.
	if i := slices.IndexFunc(confined, func(a string) bool { return shares[a] > shares[confined[0]]+sameShare }); i >= 0 {
		confined = confined[:i]
	}
	// A version is worth more to a reader than a fourth name of the same pod.
	if i := slices.IndexFunc(confined, isVersion); i > 0 {
		version := confined[i]
		confined = slices.Insert(slices.Delete(confined, i, i+1), 0, version)
	}
	return confined[:min(len(confined), maxConfinedTo)]
}

func isVersion(attribute string) bool { return strings.HasPrefix(attribute, "service.version=") }

// sharedAttributes returns, with the value 0, the attributes that nearly all of a topic's latest users have come from.
func (k *Tracker) sharedAttributes(v *view) map[string]float64 {
	const maxLines, maxPerLine = 512, 256
	bySource, total := map[*window.Source]int{}, 0
	for _, s := range v.strands[:min(len(v.strands), maxLines)] {
		left := maxPerLine
		for sample := range s.Since(s.From) {
			for _, id := range sample.Sources[:min(len(sample.Sources), left)] {
				bySource[k.window.Source(id)] += sample.Level.Weight()
				total += sample.Level.Weight()
			}
			if left -= len(sample.Sources); left <= 0 {
				break
			}
		}
	}
	counts, shared := map[string]int{}, map[string]float64{}
	for source, users := range bySource {
		if source == nil {
			continue
		}
		for _, attribute := range source.Attributes {
			if counts[attribute] += users; float64(counts[attribute]) >= nearlyAll*float64(total) {
				shared[attribute] = 0
			}
		}
	}
	return shared
}
