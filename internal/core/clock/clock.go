// Package clock places records in time, and derives the present from their timestamps, some of which are wrong.
package clock

import "time"

// LateQuanta is how far behind the present a record may be and still count.
const LateQuanta = 2160

const (
	// agreement is how near two clocks must be to bear each other out.
	agreement = int64(time.Minute)
	// minRivals is how many records it takes to be a stream of their own, and no strays.
	minRivals = 8
)

// Clock follows the bulk of the records. All its times are Unix nanoseconds.
//
// The present flows with each record in the open quantum or the next. It leaps for a record that a second clock bears out,
// and else only for a majority. A record counts at its own time wherever the present is, unless that time cannot be right.
type Clock struct {
	quantum, window, horizon int64

	present int64 // 0 before the first record
	step    int64 // present / quantum
	next    int64 // the end of the open quantum

	onTime, typical float64 // the records that agree with the present: in the open quantum, and in a usual one
	ahead, behind   vote
	offsets         offsets

	// A start or a far leap is in doubt until time has flowed for a window from landed, and can be taken back till then.
	landed  int64
	support float64
	settled bool // some time has been beyond doubt
	rivals  int
	wrong   bool
	misled  bool // a leap has been taken back, so an observed time may come from the same wrong clock

	moved int64 // the wall time at which the present last moved, or 0
}

// New returns a clock that starts with the first record.
func New(quantum time.Duration, window int) *Clock {
	q := int64(quantum)
	return &Clock{quantum: q, window: q * int64(window), horizon: q * max(LateQuanta, int64(window))}
}

// Resume goes on from a stored present.
func (c *Clock) Resume(present int64) {
	c.moveTo(present, 0)
	c.settled = true
}

// Now returns the present, or 0 before the first record.
func (c *Clock) Now() int64 { return c.present }

// Step returns the number of the open quantum since the Unix epoch.
func (c *Clock) Step() int64 { return c.step }

// StepOf returns the number of the quantum of a time.
func (c *Clock) StepOf(t int64) int64 {
	if uint64(c.next-1-t) < uint64(c.quantum) { // spares most records a division
		return c.step
	}
	return t / c.quantum
}

// Idle returns how long the present has stood still at a wall time.
func (c *Clock) Idle(wall int64) time.Duration {
	if c.moved == 0 {
		c.moved = wall
	}
	return time.Duration(max(0, wall-c.moved))
}

// IsOverdue reports whether the open quantum is well over by the wall clock, and its records have stopped.
func (c *Clock) IsOverdue(wall int64) bool {
	idle, grace := int64(c.Idle(wall)), c.quantum/10
	return c.present+idle >= c.next+grace || idle >= grace && wall >= c.next+grace && wall < c.next+c.quantum
}

// IsLive reports whether the present agrees with a wall time.
func (c *Clock) IsLive(wall int64) bool { return agree(c.present, wall) }

// WasWrong reports, once, that the clock has left the time it began in, which was that of strays or of a backfill.
func (c *Clock) WasWrong() bool {
	wrong := c.wrong
	c.wrong = false
	return wrong
}

// Place takes a record's own and observed times, each of which may be 0, the wall time, and its source.
// It returns the time at which the record counts, or false if it is too late.
func (c *Clock) Place(t, observed, wall int64, source uint64) (int64, bool) {
	undated := t == 0
	if undated {
		t = wall
	}
	switch {
	case c.present == 0:
		c.leap(t, wall)
		c.landed = t
	case t >= c.next+c.quantum:
		return c.placeAhead(t, observed, wall, source, undated), true
	case t < c.present-c.window && undated:
		return c.present, true
	case t < c.present-c.window:
		return c.placeBehind(t, wall, source)
	case t > c.present:
		c.flow(t, wall)
	}
	c.onTime++
	c.support++
	c.ahead.oppose()
	c.behind.oppose()
	return t, true
}

func (c *Clock) flow(t, wall int64) {
	if c.ahead.first > t+c.horizon && agree(c.ahead.last, wall) {
		c.rivals++
	}
	c.ahead.first = 0
	c.moveTo(t, wall)
}

func (c *Clock) placeAhead(t, observed, wall int64, source uint64, undated bool) int64 {
	// Nothing is written after it arrives. But where the present is itself ahead of the wall, the wall proves nothing.
	future := t > wall+c.quantum && c.present <= wall+c.quantum
	far := t > c.present+c.horizon
	vouched := !future && observed != t && agree(t, observed)
	beganAtStray := !c.settled && c.present-c.landed < c.quantum && (far || c.support < minRivals)
	if !far && (vouched || !future && agree(t, wall)) {
		c.wrong = beganAtStray
		c.leap(t, wall)
		return t
	}

	// The wider the gap, the more must agree. Where traffic has all but stopped, a few that nothing contradicts for long must do.
	agreed := c.ahead.cast(t, earlier)
	gap := c.ahead.first - c.present
	need := max(c.typical, c.onTime) * min(float64(gap)/float64(6*c.quantum), 3)
	if c.ahead.score >= 2 && (vouched && !c.misled || c.ahead.score >= need || agreed-c.ahead.first >= min(gap, c.window/2)) && agreed > c.present {
		if c.wrong = beganAtStray || far && c.rivals >= minRivals; far {
			c.settled, c.rivals, c.landed = c.settled || !c.inDoubt(), 0, agreed
		}
		if c.leap(agreed, wall); t >= c.next+c.quantum {
			c.ahead.cast(t, earlier)
		}
		return min(t, max(wall, c.next+c.horizon))
	}

	switch {
	case future && wall <= c.present+c.horizon:
		return max(wall, c.present)
	case future, undated && far:
		return c.present
	case far:
		if offset, steady := c.offsetOf(source, t, wall); steady {
			return min(t+offset, c.next-1)
		}
	}
	return t
}

func (c *Clock) placeBehind(t, wall int64, source uint64) (int64, bool) {
	if c.inDoubt() {
		if agreed := c.behind.cast(t, later); c.behind.score >= max(2, c.support+1) && agreed < c.present {
			c.wrong, c.misled, c.landed = !c.settled, true, agreed
			c.leap(agreed, wall)
			return t, t >= c.present-c.horizon
		}
	}
	if t >= c.present-c.horizon {
		return t, true
	}
	offset, steady := c.offsetOf(source, t, wall)
	if !steady {
		return 0, false
	}
	// Where all clocks have been set back, these are the only records left to move the present.
	if t += offset; t > c.present && c.Idle(wall) >= time.Duration(c.quantum/2) {
		c.moveTo(t, wall)
	}
	return min(t, c.next-1), true
}

func (c *Clock) offsetOf(source uint64, t, wall int64) (int64, bool) {
	now := c.present + int64(c.Idle(wall))
	return c.offsets.steady(source, now-t, now, c.quantum)
}

func (c *Clock) inDoubt() bool { return c.landed != 0 && c.present-c.landed < c.window }

func (c *Clock) leap(t, wall int64) {
	c.support, c.ahead, c.behind = 0, vote{}, vote{}
	c.moveTo(t, wall)
}

func (c *Clock) moveTo(t, wall int64) {
	if c.present, c.moved = t, wall; c.StepOf(t) != c.step || c.next == 0 {
		c.step = t / c.quantum
		c.next = (c.step + 1) * c.quantum
		c.typical, c.onTime = c.typical+(c.onTime-c.typical)/4, 0
	}
}

func agree(a, b int64) bool { return max(a-b, b-a) <= agreement }

// Size estimates the clock's memory in bytes.
func (c *Clock) Size() int { return 256 + len(c.offsets)*offsetBytes }
