package burst

import "time"

const (
	// maxInterval is the longest time between the runs of a job: a day, and the hour that clocks may change by.
	maxInterval = 25 * time.Hour
	// maxMissed is the number of runs in a row that a job may leave out.
	maxMissed = 2
	// maxGrowth is how much larger and longer than the last a run may be.
	maxGrowth = 3
)

// schedule recognises a feature that comes in runs at a fixed interval. Its times are steps: Unix time in quanta.
// Its layout is part of the stored format.
type schedule struct {
	// The latest run.
	Start, End int64
	Users      float32
	OnTime     bool
	Excused    bool

	// The run before it.
	Proven    bool // a run has come on time
	LastUsers float32
	LastStart int64
	Length    int32
	Interval  int32
}

// observe takes the users of a step, and reports whether they belong to a run that came on time and is of the usual size.
func (s *schedule) observe(step int64, users float32, expected float64, f *Feature, settings Settings) bool {
	// Other lines use a job's words too, so a term needs more than one user to be in a run.
	if float64(users) < troubleBar.ratio*expected || users < 2 && !f.Shape {
		s.Excused = s.Excused && step-s.End <= settings.Lull()
		return false
	}
	if step-s.End > settings.Lull() || step < s.End {
		s.finish(settings)
		s.Start, s.Users, s.OnTime = step, 0, s.due(step)
	}
	s.End = step
	s.Users += users
	s.Excused = s.OnTime && !f.Bursting &&
		s.Users <= maxGrowth*s.LastUsers+float32(settings.MinUsers) && s.End-s.Start <= maxGrowth*int64(s.Length+1)
	return s.Excused
}

// finish makes the latest run the one that the next is compared with, unless it was too small or broke a proven schedule.
func (s *schedule) finish(settings Settings) {
	gap := s.Start - s.LastStart
	switch {
	case s.OnTime:
		s.Proven = true
	case s.Users < float32(settings.MinUsers), s.Proven && gap > 0 && gap <= (maxMissed+1)*int64(s.Interval):
		return
	default:
		s.Proven, s.Interval, s.LastUsers = false, 0, 0
		if gap > 0 && gap <= int64(maxInterval/settings.Quantum) {
			s.Interval = int32(gap)
		}
	}
	s.LastStart, s.Length, s.LastUsers = s.Start, int32(s.End-s.Start), max(s.Users, 0.8*s.LastUsers)
}

// due reports whether a run that starts at step is on time, give or take two quanta and a thirtieth of the interval.
func (s *schedule) due(step int64) bool {
	interval := int64(s.Interval)
	if interval <= 0 {
		return false
	}
	gap := step - s.LastStart
	runs, slack := (gap+interval/2)/interval, 2+min(interval/30, 30)
	return (runs == 1 || s.Proven && runs > 1 && runs <= maxMissed+1) && max(gap-runs*interval, runs*interval-gap) <= slack
}

// mayReturn reports whether the feature has had a run that the next could still be compared with.
func (s *schedule) mayReturn(step int64, settings Settings) bool {
	return max(s.Users, s.LastUsers) >= float32(settings.MinUsers) && step-s.End <= int64(maxInterval/settings.Quantum)
}
