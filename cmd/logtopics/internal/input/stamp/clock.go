package stamp

import "time"

const (
	day  = int64(24 * time.Hour)
	year = 365 * day
)

// Clock turns one file's stamps, taken in the file's order, into instants. A copy of a Clock
// goes on from the same point by itself.
type Clock struct {
	Order Order
	// Zone is the zone of stamps that name none.
	Zone *time.Location
	// Descending says that the file has its newest record first.
	Descending bool
	// Last is the instant before the next, in nanoseconds since 1970. It gives a stamp the year or
	// the date that it lacks.
	Last int64
}

// Time returns the instant of s in nanoseconds since 1970, or false if there is no such date.
func (c *Clock) Time(s Stamp) (int64, bool) {
	t, ok := c.instant(s)
	if !ok || t < 0 {
		return 0, false
	}
	c.Last = t
	return t, true
}

func (c *Clock) instant(s Stamp) (int64, bool) {
	switch s.Kind {
	case None:
		return 0, false
	case Epoch:
		return s.nanos, true
	case TimeOfDay:
		y, m, d := time.Unix(0, c.Last).In(c.Zone).Date()
		return c.in(s, y, int(m), d+c.turn(c.in(s, y, int(m), d), day)), true
	}
	y, m, d, ok := s.civil(c.Order)
	if ok && y == 0 {
		y = time.Unix(0, c.Last).In(c.Zone).Year()
		y += c.turn(c.in(s, y, m, d), year)
		ok = exists(y, m, d)
	}
	return c.in(s, y, m, d), ok
}

// turn returns how many periods (-1, 0 or 1) to add to t so that it follows Last: by up to three
// quarters of a period in the file's direction, or by a quarter against it.
func (c *Clock) turn(t, period int64) int {
	low := -period / 4
	if c.Descending {
		low = -period * 3 / 4
	}
	switch step := t - c.Last; {
	case step < low:
		return 1
	case step >= low+period:
		return -1
	}
	return 0
}

// in returns the instant of the time of s on the given date.
func (c *Clock) in(s Stamp, y, m, d int) int64 {
	if s.zoned || c.Zone == time.UTC {
		return time.Date(y, time.Month(m), d, 0, 0, -int(s.offset), 0, time.UTC).UnixNano() + s.nanos
	}
	t := time.Date(y, time.Month(m), d, 0, 0, int(s.nanos/1e9), int(s.nanos%1e9), c.Zone)
	// When summer time ends an hour comes twice; the one nearer to the last record is meant.
	if gap := time.Duration(c.Last - t.UnixNano()); gap.Abs() > 30*time.Minute {
		other := t.Add(gap / gap.Abs() * time.Hour)
		if other.Hour() == t.Hour() {
			t = other
		}
	}
	return t.UnixNano()
}

// Times returns the instants of those of stamps that have one. It leaves c as it is.
func (c Clock) Times(stamps []Stamp) []int64 {
	times := make([]int64, 0, len(stamps))
	for _, s := range stamps {
		if t, ok := c.Time(s); ok {
			times = append(times, t)
		}
	}
	return times
}

// Start sets the clock so that s, if it lacks a year or a date, takes that of ref.
func (c *Clock) Start(s Stamp, ref time.Time) {
	y, m, d := ref.In(c.Zone).Date()
	switch {
	case s.Kind == TimeOfDay:
		c.Last = c.in(s, y, int(m), d)
	case !s.Kind.HasYear():
		_, month, day, _ := s.civil(c.Order)
		c.Last = c.in(s, y, month, day)
	default:
		c.Time(s)
	}
}

// Reads reports whether the date of s exists in the clock's order.
func (c *Clock) Reads(s Stamp) bool {
	_, _, _, ok := s.civil(c.Order)
	return ok
}
