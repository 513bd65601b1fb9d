// Package clock derives the detector's time from the timestamps of records, some of which are wrong.
package clock

import (
	"math"
	"time"
)

// nowhere is a time before every record.
const nowhere = math.MinInt64 / 2

// minRivals is how often records far ahead must have come, to be a stream of their own and no strays.
const minRivals = 8

// Clock follows the bulk of the records. All its times are Unix nanoseconds.
//
// Time flows with each record that lies at most a quantum after the latest. Any other move takes a majority of the records.
type Clock struct {
	quantum, window int64

	started bool
	start   int64 // of the open quantum
	latest  int64 // the present; the open quantum is due once this lies outside it
	walked  int64 // the time that Step has covered since a quantum was last in order

	onTime  float64 // the records in the open quantum that agree with the clock
	typical float64 // and in a usual one
	ahead   vote
	behind  vote
	offsets offsets

	// After a move that no flow of records has borne out yet, records from left on can take it back.
	left, moved int64
	support     float64

	// rivals counts the times that flowing records have broken off a vote for a time more than a window ahead, or taken the clock back.
	// The clock is settled once it has flowed long enough with none: a window at first, and after one as long as a backfill's batch may be.
	rivals            int
	unrivalled        int64
	settled, mistaken bool

	// flowed is the latest time that came from a record, and arrival the wall time at which it came.
	flowed  int64
	arrival time.Time
	fresh   bool
}

// New returns a clock that starts with the first record.
func New(quantum time.Duration, window int) *Clock {
	return &Clock{quantum: int64(quantum), window: int64(quantum) * int64(window)}
}

// Resume lets wall time move the clock on from a stored time until the first record comes.
func (c *Clock) Resume(t int64) {
	c.latest, c.flowed, c.start, c.fresh, c.settled = t, t, c.floor(t), true, true
}

// Mistaken reports, once, that the clock has just left the time that it began in for a later one whose records had been
// coming all along: what it had followed was a backfill.
func (c *Clock) Mistaken() bool {
	mistaken := c.mistaken
	c.mistaken = false
	return mistaken
}

// Now returns the present time.
func (c *Clock) Now() int64 { return c.latest }

// Start returns the beginning of the open quantum.
func (c *Clock) Start() int64 { return c.start }

// End returns the end of the open quantum.
func (c *Clock) End() int64 { return c.start + c.quantum }

// Due reports whether the open quantum must be closed. Call Step after closing it.
func (c *Clock) Due() bool { return uint64(c.latest-c.start) >= uint64(c.quantum) }

// Step opens the next quantum. A window's worth of empty quanta leaves nothing to close, so the rest of a gap is skipped.
func (c *Clock) Step() {
	if c.onTime > 0 {
		c.unrivalled += c.quantum
		c.settled = c.settled || c.unrivalled > 24*c.window || c.unrivalled > c.window && c.rivals == 0
	}
	c.typical += (c.onTime - c.typical) / 4
	c.onTime = 0
	c.start += c.quantum
	if c.walked += c.quantum; c.latest < c.start || c.walked > c.window {
		c.start = c.floor(c.latest)
	}
	if !c.Due() {
		c.walked = 0
	}
}

func (c *Clock) floor(t int64) int64 { return t - t%c.quantum }

// Observe takes the time of a record from a source, and reports whether the record counts. One that does not is a backfill.
func (c *Clock) Observe(t int64, source uint64) bool {
	switch distance := t - c.latest; {
	case !c.started:
		c.started, c.start = true, c.floor(t)
		c.moveTo(t)
		c.left = nowhere
	case distance > c.quantum:
		c.observeAhead(t)
		return true
	case distance < -c.window:
		return c.observeBehind(t, source)
	case distance > 0:
		c.latest, c.flowed, c.fresh = t, t, true
		if c.ahead.first > t+c.window {
			c.rivals, c.unrivalled = c.rivals+1, 0
		}
		c.ahead.first = 0
	}
	c.onTime++
	c.support++
	c.ahead.oppose()
	c.behind.oppose()
	return true
}

// observeAhead moves the clock over a gap when the records agree that there was one. The wider the gap, the more must agree.
func (c *Clock) observeAhead(t int64) {
	agreed := c.ahead.cast(t, earlier)
	gap := c.ahead.first - c.latest
	need := max(c.typical, c.onTime) * min(float64(gap)/float64(6*c.quantum), 3)
	// Where traffic has all but stopped, a few records that nothing contradicts for long must do.
	if c.ahead.score >= 2 && (c.ahead.score >= need || agreed-c.ahead.first >= min(gap, c.window/2)) && agreed > c.latest {
		if c.left == nowhere && c.inDoubt() {
			c.walked = c.window // the clock began at a stray, so no time has passed
		}
		if gap > c.window {
			c.mistaken = !c.settled && c.rivals >= minRivals
		}
		c.moveTo(agreed)
		if t > agreed+c.quantum {
			c.ahead.cast(t, earlier)
		}
	}
}

// observeBehind tells a source whose clock is off from a backfill, and takes back a move that the records do not bear out.
func (c *Clock) observeBehind(t int64, source uint64) bool {
	var need float64
	switch {
	case c.offsets.steady(source, c.latest-t, c.latest, c.quantum):
		need = 3 * max(c.typical, c.onTime)
	case c.inDoubt() && t >= c.left-c.window:
		need = c.support + 1
	default:
		return false
	}
	if agreed := c.behind.cast(t, later); c.behind.score >= max(2, need) && agreed < c.latest {
		c.rivals, c.unrivalled = c.rivals+1, 0
		c.moveTo(agreed)
	}
	return true
}

// inDoubt reports whether the last move is so recent that time has hardly flowed since.
func (c *Clock) inDoubt() bool {
	if c.left == nowhere {
		return c.flowed-c.moved < c.quantum
	}
	return c.left < c.moved && c.flowed-c.moved < c.window
}

func (c *Clock) moveTo(t int64) {
	c.left, c.moved, c.support = c.flowed, t, 0
	c.latest, c.flowed, c.fresh = t, t, true
	c.ahead, c.behind = vote{}, vote{}
}

// Arrived gives the wall time of the records observed since the last call.
func (c *Clock) Arrived(now time.Time) {
	if c.fresh {
		c.fresh, c.arrival = false, now
	}
}

// Wall tells the clock the wall time. Once no record has moved the clock for a quantum, wall time does.
func (c *Clock) Wall(now time.Time) {
	c.Arrived(now)
	idle := int64(min(now.Sub(c.arrival), math.MaxInt64/4))
	if c.arrival.IsZero() || idle < c.quantum || c.flowed+idle <= c.latest {
		return
	}
	// The records may only be held up, and go on where they stopped. After long enough, any records are better than none.
	c.latest = c.flowed + idle
	c.left, c.moved, c.support = c.flowed, c.latest, 0
	if idle > 2*c.window {
		c.left = nowhere
	}
}

// Size estimates the clock's memory in bytes.
func (c *Clock) Size() int { return 256 + len(c.offsets)*offsetBytes }
