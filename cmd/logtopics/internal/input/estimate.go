package input

import "time"

// Certainty says what an [Estimate] rests on.
type Certainty int

// The certainties, from worst to best.
const (
	// Unknown means that some input is long and its end cannot be seen: a pipe, a large compressed
	// file. The span is then only what has been seen, and the number of records may be far too low.
	Unknown Certainty = iota
	// Sampled means that the span is from each long file's head and tail, and the number of records from its size.
	Sampled
	// Exact means that every record has been counted.
	Exact
)

// Estimate is what can be said of the input before it is delivered.
type Estimate struct {
	Certainty Certainty
	Records   int64
	// From and To bound the records' times, less any that lies a month from both its neighbours.
	// They are zero if there is no record.
	From, To time.Time
}

// Estimate costs nothing: [Open] has done the work.
func (s *Stream) Estimate() Estimate {
	e := Estimate{Certainty: Exact}
	var all span
	for _, src := range s.sources {
		e.Certainty = min(e.Certainty, src.certainty)
		e.Records += src.records
		bulk := src.extent.bulk()
		all.add(bulk.from)
		all.add(bulk.to)
	}
	e.From, e.To = all.times()
	return e
}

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
