package input

import "time"

// span is the least and the greatest of some times.
type span struct {
	from, to int64
	any      bool
}

func (s *span) add(t int64) {
	if !s.any {
		*s = span{from: t, to: t, any: true}
	}
	s.from, s.to = min(s.from, t), max(s.to, t)
}

func (s span) times() (from, to time.Time) {
	if !s.any {
		return from, to
	}
	return time.Unix(0, s.from).UTC(), time.Unix(0, s.to).UTC()
}

// extent is the span of a file's times, taken in its order, with and without strays.
type extent struct {
	all, paired span
	last        int64
}

func (e *extent) add(t int64) {
	if e.all.any && time.Duration(t-e.last).Abs() <= 30*day {
		e.paired.add(e.last)
		e.paired.add(t)
	}
	e.all.add(t)
	e.last = t
}

func (e *extent) bulk() span {
	if e.paired.any {
		return e.paired
	}
	return e.all
}
