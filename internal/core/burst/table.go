// Package burst learns how many users usually have each term and line shape, and finds those that far more have now.
package burst

import (
	"math"
	"slices"
	"time"
)

const (
	// halfLife is the time, with traffic, after which what the baseline learned counts half.
	halfLife = 12 * time.Hour
	// sweepQuanta is the number of quanta with traffic between two rounds of forgetting.
	sweepQuanta = 60
	// rareIdleQuanta is how long a feature that was seen only once is kept.
	rareIdleQuanta = 360
)

// Settings are a table's parameters.
type Settings struct {
	// NoBaseline selects the paper's automaton: a feature bursts in each quantum in which MinUsers users have it.
	NoBaseline bool
	MinUsers   int
	Window     int
	Quantum    time.Duration
}

// Lull returns the number of quanta without a sign of a burst that end it.
func (s Settings) Lull() int64 { return int64(max(2, min(15, s.Window/2))) }

// Table holds all features.
type Table struct {
	settings Settings
	byKey    map[uint64]*Feature
	all      []*Feature
	recent   []*Feature // those with users within the lag, data held back, or a burst
	peak     int        // the most features that byKey has held: a map does not shrink
	bursting []*Feature

	totals
	exposures  []float64    // of the latest quanta, by quantum modulo their number
	pending    [Lag]traffic // not learned yet, by quantum modulo Lag
	rateQuanta float64
	sinceSweep int
	usualClump [classes]float32
}

// totals are the part of a Table that outlasts a restart. Their layout is part of the stored format.
type totals struct {
	Quantum int64 // the last that closed
	// What has been learned, summed over quanta and fading with halfLife.
	// Users over Volume is the usual user; Active counts users as they were, however busy.
	Exposure, Users, Volume, Active, Quanta float64
	Clumps                                  [classes]clumpRecord
}

// traffic is the size of a quantum. Exposure is its active users, scaled up if they were busier than usual.
type traffic struct{ users, volume, exposure, active float64 }

// NewTable returns an empty table.
func NewTable(settings Settings) *Table {
	return &Table{settings: settings, byKey: map[uint64]*Feature{}, exposures: make([]float64, max(settings.Window, Lag))}
}

// Feature returns the feature with this key, which is new if need be.
func (t *Table) Feature(key uint64, shape, trouble bool) *Feature {
	f := t.byKey[key]
	if f == nil {
		f = &Feature{Key: key, history: history{Shape: shape, Trouble: trouble}, lastSeen: t.Quantum}
		t.byKey[key], t.all = f, append(t.all, f)
		t.peak = max(t.peak, len(t.all))
	}
	return f
}

// Count sets the users who have had a feature in the open quantum.
func (t *Table) Count(f *Feature, users float32) {
	if f.users = users; !f.listed {
		t.list(f)
	}
}

func (t *Table) list(f *Feature) {
	f.rate *= float32(math.Pow(rateDecay, float64(max(0, t.Quantum-f.lastSeen-Lag))))
	f.listed, f.drift, t.recent = true, 0, append(t.recent, f)
}

// Bursting returns the features that are bursting. The slice lasts until the next Close.
func (t *Table) Bursting() []*Feature { return t.bursting }

// Len returns the number of features.
func (t *Table) Len() int { return len(t.all) }

// Size estimates the table's memory in bytes.
func (t *Table) Size() int {
	return 2048 + 8*len(t.exposures) + len(t.all)*featureBytes + (t.peak-len(t.all))*56
}

// Share returns the share of the active users who usually have the feature in a quantum.
func (t *Table) Share(f *Feature) float64 {
	if f == nil || f.Learned == 0 {
		return 0
	}
	return float64(f.Learned) / max(t.historyOf(f), float64(f.Learned))
}

// ShareInAnyBand is Share for the feature's term, whatever the severity of its lines.
func (t *Table) ShareInAnyBand(f *Feature) float64 { return t.Share(f) + t.Share(t.byKey[^f.Key]) }

// ShareOfActive is ShareInAnyBand, with each user counted as one however busy they were.
func (t *Table) ShareOfActive(f *Feature) float64 {
	return t.ShareInAnyBand(f) * t.Exposure / max(1, t.Active)
}

// historyOf returns the exposure that the feature's baseline has learned from.
func (t *Table) historyOf(f *Feature) float64 {
	return max(0, t.Exposure-float64(f.Skipped)-float64(f.heldExposure))
}

// ExposureSince returns the active users, summed over the quanta from since on that lie in the window.
func (t *Table) ExposureSince(since int64) (sum float64) {
	for q := max(since, t.Quantum-int64(t.settings.Window)+1, 1); q <= t.Quantum; q++ {
		sum += t.exposures[q%int64(len(t.exposures))]
	}
	return sum
}

// sweep lets the baseline fade, and forgets the features that say next to nothing.
func (t *Table) sweep(step int64) {
	fade := math.Exp2(-float64(sweepQuanta*t.settings.Quantum) / float64(max(halfLife, 10*sweepQuanta*t.settings.Quantum)))
	t.Exposure, t.Users, t.Volume, t.Quanta = t.Exposure*fade, t.Users*fade, t.Volume*fade, t.Quanta*fade
	t.Active *= fade
	for _, f := range t.all {
		f.Learned *= float32(fade)
		f.Skipped *= float32(fade)
		f.Clumps *= float32(fade)
		f.heldExposure *= float32(fade)
		f.heldUsers *= float32(fade)
	}
	t.forget(func(f *Feature) bool {
		rare := f.Learned < 0.5 || f.Learned <= 1 && t.Quantum-f.lastSeen > rareIdleQuanta
		return rare && !f.listed && !f.Runs.mayReturn(step, t.settings)
	})
}

// Shrink forgets up to bytes of the features that no line holds and that at most worth users had, the oldest first.
// It returns how many it forgot.
func (t *Table) Shrink(worth float64, bytes int) int {
	before := len(t.all)
	t.forget(func(f *Feature) bool {
		if bytes <= 0 || f.Tag != 0 || float64(f.Learned+f.heldUsers)+f.Recent() > worth {
			return false
		}
		bytes -= featureBytes
		return true
	})
	if len(t.all) < t.peak {
		t.compact()
	}
	return before - len(t.all)
}

func (t *Table) forget(useless func(*Feature) bool) {
	t.all = slices.DeleteFunc(t.all, func(f *Feature) bool {
		if f.lines > 0 || !useless(f) {
			return false
		}
		delete(t.byKey, f.Key)
		f.listed, f.Bursting = false, false
		return true
	})
	t.recent = slices.DeleteFunc(t.recent, func(f *Feature) bool { return !f.listed })
	t.bursting = slices.DeleteFunc(t.bursting, func(f *Feature) bool { return !f.Bursting })
	if len(t.all) < t.peak/2 {
		t.compact()
	}
}

// compact gives back the room of forgotten features.
func (t *Table) compact() {
	t.byKey, t.peak = make(map[uint64]*Feature, len(t.all)), len(t.all)
	for _, f := range t.all {
		t.byKey[f.Key] = f
	}
	t.all, t.recent = append([]*Feature(nil), t.all...), append([]*Feature(nil), t.recent...)
}

// Find returns those of the features with these keys that the table has.
func (t *Table) Find(keys []uint64) (features []*Feature) {
	for _, key := range keys {
		if f := t.byKey[key]; f != nil {
			features = append(features, f)
		}
	}
	return features
}
