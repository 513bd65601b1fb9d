package clock

const (
	// A source is steadily off once it has kept its distance from the clock, give or take a batch, for steadyQuanta.
	// A backfill does not keep it: its time runs much faster.
	steadyQuanta    = 6
	toleranceQuanta = 7
	// maxCredit is how many stray records in a row a steady source may send.
	maxCredit   = 8
	maxOffsets  = 4096
	offsetBytes = 64
)

// offsets follows the sources that are further from the present than a record may be late.
type offsets map[uint64]offset

type offset struct {
	distance, since int64
	credit          int
}

// steady notes that a source is distance behind at the time now, and returns the distance that it has kept for a while, if any.
func (all *offsets) steady(source uint64, distance, now, quantum int64) (int64, bool) {
	o, known := (*all)[source]
	if !known && (*all == nil || len(*all) >= maxOffsets) {
		*all = offsets{}
	}
	kept := known && max(distance-o.distance, o.distance-distance) <= toleranceQuanta*quantum
	switch {
	case kept:
		o.credit = min(o.credit+1, maxCredit)
	case o.credit > 0:
		o.credit--
	default:
		o = offset{distance: distance, since: now}
	}
	(*all)[source] = o
	return o.distance, kept && now-o.since >= steadyQuanta*quantum
}
