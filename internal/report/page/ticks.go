package page

import (
	"iter"
	"time"
)

const (
	day      = 24 * time.Hour
	maxTicks = 7
)

var tickSteps = []time.Duration{
	time.Second, 2 * time.Second, 5 * time.Second, 10 * time.Second, 15 * time.Second, 30 * time.Second,
	time.Minute, 2 * time.Minute, 5 * time.Minute, 10 * time.Minute, 15 * time.Minute, 30 * time.Minute,
	time.Hour, 2 * time.Hour, 3 * time.Hour, 6 * time.Hour, 12 * time.Hour, day, 2 * day, 4 * day, 7 * day,
}

// timeTicks yields round times of the clock in the zone of from, with their labels. Those of gonum/plot are round numbers of seconds.
func timeTicks(from, to time.Time) iter.Seq2[time.Time, string] {
	step := tickStep(to.Sub(from) / maxTicks)
	return func(yield func(time.Time, string) bool) {
		year, month, date := from.Date()
		for seconds := 0; ; seconds += int(step.Seconds()) {
			t := time.Date(year, month, date, 0, 0, seconds, 0, from.Location())
			if t.After(to) || !t.Before(from) && !yield(t, t.Format(tickLayout(t, step))) {
				return
			}
		}
	}
}

// tickStep returns the first round step that is longer than least.
func tickStep(least time.Duration) time.Duration {
	for _, step := range tickSteps {
		if step > least {
			return step
		}
	}
	return least.Truncate(7*day) + 7*day
}

func tickLayout(t time.Time, step time.Duration) string {
	switch {
	case step > 28*day:
		return time.DateOnly
	case step < time.Minute:
		return time.TimeOnly
	case t.Hour() == 0 && t.Minute() == 0:
		return "Jan 2"
	}
	return "15:04"
}
