package detector

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
)

// The baseline of state version 1 is a v1Totals and then any number of v1Feature, with no padding.
type v1Totals struct {
	Quantum int64
	// Summed over the learned quanta. Exposure is the active users, and Volume the routine records.
	Exposure, Users, Volume, Active, Quanta float64
	_                                       [4 * 12 * 20]byte // the clumps of rare features
	_                                       float64
}

// v1Feature is a term or a line's shape.
type v1Feature struct {
	Key uint64
	_   [3]bool
	_   [2]int64
	// Learned is its users, in all of the exposure but Skipped. Clumps is that times their usual clump.
	Learned, Skipped, Clumps float32

	// Its latest run, and the one before.
	_         [2]int64
	Users     float32
	_         [3]bool
	LastUsers float32
	_         int64
	_         int32
	Interval  int32
	_         float32
}

type v1Baseline struct {
	features        map[uint64]burst.V1Feature
	quanta, records float64
}

// upgrade is load for state version 1.
func (d *Detector) upgrade(topics, rest []byte) bool {
	var totals v1Totals
	n, err := binary.Decode(rest, binary.LittleEndian, &totals)
	if err != nil || !areCounts(float64(totals.Quantum), totals.Exposure, totals.Volume, totals.Quanta) {
		return false
	}
	old := v1Baseline{map[uint64]burst.V1Feature{}, totals.Quanta, totals.Volume}
	for rest = rest[n:]; len(rest) > 0; rest = rest[n:] {
		var f v1Feature
		n, err = binary.Decode(rest, binary.LittleEndian, &f)
		if err != nil || !areCounts(float64(f.Learned), float64(f.Skipped), float64(f.Clumps), float64(f.Users), float64(f.LastUsers)) {
			return false
		}
		// As if it had been learned from every quantum.
		scale := totals.Exposure / max(totals.Exposure-float64(f.Skipped), totals.Exposure/100, 1)
		users := float64(f.Learned) * scale
		feature := burst.V1Feature{Users: users, Squares: max(users, float64(f.Clumps)*scale) + users*users/max(1, totals.Quanta)}
		// A line that had had two runs was expected again.
		if f.Interval > 0 || f.LastUsers > 0 && f.Users >= float32(d.settings.MinUsers) {
			feature.Run = float64(max(f.Users, f.LastUsers))
		}
		old.features[f.Key] = feature
	}
	d.tick = totals.Quantum
	d.resume(min(max(0, d.lastEnd-1), math.MaxInt64/2))
	return d.judge.Upgrade(topics, old, d.teller.Now)
}

func areCounts(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !(v >= 0 && v <= 1e15) })
}
