package burst

// Lag is the number of quanta by which the baseline trails the present. Surprise is sought within them.
const Lag = 12

// featureBytes is the memory of a Feature and of the table's references to it.
const featureBytes = 208 + 56

// Feature is something that a user can have in a quantum: a term or a line shape, within one severity band.
type Feature struct {
	Key uint64
	history

	recent   [Lag]float32 // users in each of the last quanta, by quantum modulo Lag
	lastSeen int64
	listed   bool // in Table.recent
	lines    int32

	users float32 // in the open quantum

	// Data that left the lag while the feature was raised. It is learned later, unless it proves to be a slow burst.
	heldUsers, heldExposure, heldClumps float32
	heldQuanta                          int32
	drift                               float32 // the recent surplus of users, fading
	level                               float32 // the share of the users that its burst has had of late
	rate                                float32 // users, fading as Table.rateQuanta does

	// Slot and Tag are for the other stages: the feature's place in a list of theirs plus one, or 0.
	Slot int32
	Tag  int32
}

// history is the part of a Feature that outlasts a restart. Its layout is part of the stored format.
type history struct {
	Shape, Trouble bool
	Bursting       bool
	// Since is the quantum in which the burst began, and Hot the last one that showed it going on.
	Since, Hot int64

	Learned float32 // users, summed over quanta
	Skipped float32 // the exposure that was not learned from
	Clumps  float32 // the squared surplus, summed: Learned times the size of a usual clump
	Runs    schedule
}

// Key returns the key of a term's or shape's hash in a band.
func Key(hash uint64, trouble bool) uint64 {
	if trouble {
		return ^hash
	}
	return hash
}

// Hold keeps the feature in its table until Release.
func (f *Feature) Hold() { f.lines++ }

// Release undoes Hold.
func (f *Feature) Release() { f.lines-- }

// Excused reports whether the feature's latest run was that of a job on its schedule.
func (f *Feature) Excused() bool { return f.Runs.Excused }

// Recent returns the feature's users within the lag, summed over quanta.
func (f *Feature) Recent() (users float64) {
	for _, n := range f.recent {
		users += float64(n)
	}
	return users
}
