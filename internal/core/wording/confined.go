package wording

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/source"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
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

// ConfinedTo returns the resource attributes that set the cells of a topic apart from the routine records of its services, the rarest first.
func ConfinedTo(e *topic.Event, cells []*cell.Cell, sources *source.Table) []string {
	shares := sharedAttributes(cells)
	if len(shares) == 0 {
		return nil
	}
	var total float64
	for s := range sources.All() {
		if s.Service == "" || slices.Contains(e.Services, s.Service) {
			others := sources.Routine(s)
			total += others
			for _, attribute := range s.Attributes {
				if _, ok := shares[attribute]; ok {
					shares[attribute] += others
				}
			}
		}
	}
	var confined []string
	for attribute, records := range shares {
		// Rounded, because the sum came in no fixed order.
		share := math.Round(records/total*1000) / 1000
		if shares[attribute] = share; total >= 1 && share <= othersShare && math.Pow(max(share, 0.1), float64(e.Users-1)) < byChance {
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

// sharedAttributes returns, with the value 0, the attributes that nearly all records of cells have come from.
func sharedAttributes(cells []*cell.Cell) map[string]float64 {
	bySource, total := map[*cell.Source]int{}, 0
	for _, c := range cells {
		for _, share := range c.Shares {
			bySource[share.Source] += share.Records
			total += share.Records
		}
	}
	counts, shared := map[string]int{}, map[string]float64{}
	for s, records := range bySource {
		for _, attribute := range s.Attributes {
			if counts[attribute] += records; float64(counts[attribute]) >= nearlyAll*float64(total) {
				shared[attribute] = 0
			}
		}
	}
	return shared
}
