package clock

// vote counts the records that want the clock elsewhere against those that agree with it.
type vote struct {
	score float64
	first int64 // the earliest time since the clock last flowed, or 0
	last  int64
}

// cast adds a record. It returns the more cautious of its time and the one before, so that a stray among them decides nothing.
func (v *vote) cast(t int64, cautious func(a, b int64) int64) int64 {
	if v.first == 0 || t < v.first {
		v.first = t
	}
	agreed := t
	if v.score > 0 {
		agreed = cautious(t, v.last)
	}
	v.score++
	v.last = t
	return agreed
}

// oppose counts a record that agrees with the clock. It takes two to outvote it.
func (v *vote) oppose() {
	if v.score > 0 {
		v.score = max(0, v.score-2)
	}
}

func earlier(a, b int64) int64 { return min(a, b) }
func later(a, b int64) int64   { return max(a, b) }
