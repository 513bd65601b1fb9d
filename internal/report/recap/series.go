package recap

import "time"

const maxSamples = 240

// Sample is a topic's users in the window that ends at Time.
type Sample struct {
	Time     time.Time
	Users    int
	Expected float64
}

// thinner keeps a series short. Each sample is the highest of a run of quanta, so that no peak is lost.
type thinner struct {
	halvings int // a run has 1<<halvings quanta
	room     int // in the last run
}

func (t *thinner) add(series []Sample, s Sample) []Sample {
	if last := len(series) - 1; last >= 0 && series[last].Time.Equal(s.Time) {
		series[last] = higher(series[last], s)
		return series
	}
	if t.room > 0 {
		t.room--
		series[len(series)-1] = higher(series[len(series)-1], s)
		return series
	}
	if len(series) == maxSamples {
		for i := range maxSamples / 2 {
			series[i] = higher(series[2*i], series[2*i+1])
		}
		series = series[:maxSamples/2]
		t.halvings++
	}
	t.room = 1<<t.halvings - 1
	return append(series, s)
}

func higher(earlier, later Sample) Sample {
	if earlier.Users > later.Users {
		return earlier
	}
	return later
}
