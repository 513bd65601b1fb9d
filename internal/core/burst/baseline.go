package burst

import "math"

const (
	// maxHeldQuanta is how long a raised feature is kept out of the baseline, so that a slow rise is not learned as it happens.
	maxHeldQuanta = 180
	// rateDecay makes Feature.rate cover about the last 130 quanta.
	rateDecay = 0.9923
	// driftDecay joins the surplus of two or three quanta in a row into one clump.
	driftDecay = 0.6
)

func (t *Table) learnTraffic(old traffic) {
	t.rateQuanta = t.rateQuanta*rateDecay + 1
	if old.users > 0 {
		t.Exposure, t.Users, t.Volume, t.Quanta = t.Exposure+old.exposure, t.Users+old.users, t.Volume+old.volume, t.Quanta+1
		t.Active += old.active
	}
}

// learn adds a quantum to the feature's baseline.
func (t *Table) learn(f *Feature, users float32, exposure float64) {
	f.Learned += users
	f.rate = f.rate*rateDecay + users
	f.Clumps += t.clumpsIn(f, users, exposure)
}

// clumpsIn returns what a quantum adds to Feature.Clumps. Users who come one by one, at random, add one each.
func (t *Table) clumpsIn(f *Feature, users float32, exposure float64) float32 {
	f.drift = f.drift*driftDecay + users - float32(t.Share(f)*exposure)
	return f.drift * f.drift * (1 - driftDecay*driftDecay)
}

// learnHeld adds what was held back, as the rise came to nothing.
func (t *Table) learnHeld(f *Feature) {
	if f.heldQuanta > 0 {
		f.Learned += f.heldUsers
		f.Clumps += f.heldClumps
		f.rate = f.rate*float32(math.Pow(rateDecay, float64(f.heldQuanta))) + f.heldUsers
		f.dropHeld()
	}
}

func (f *Feature) dropHeld() { f.heldUsers, f.heldExposure, f.heldClumps, f.heldQuanta = 0, 0, 0, 0 }

// IsUsual reports whether a feature is known, and not much above its baseline within the lag.
func (t *Table) IsUsual(f *Feature) bool {
	return f.Learned >= 2 && !f.Bursting && f.Recent() <= 2+2*t.Share(f)*t.spans()[Lag-1]
}

// Adopt ends a feature's burst and makes share its baseline, or its share within the lag if that is higher.
func (t *Table) Adopt(f *Feature, share float64) {
	if exposure := t.spans()[Lag-1]; exposure > 0 {
		share = max(share, f.Recent()/exposure)
	}
	f.Bursting, f.Skipped = false, 0
	f.dropHeld()
	f.Learned = max(f.Learned, float32(share*t.Exposure))
	f.rate = float32(f.Recent() / Lag * t.rateQuanta)
}
