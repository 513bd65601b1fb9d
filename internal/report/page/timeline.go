package page

import (
	"slices"
	"time"

	"gonum.org/v1/plot/plotter"

	"github.com/logtopics/logtopicsprocessor/internal/report/live"
	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// firstLanes is the number of rows that the timeline shows before it is asked for more, which leaves the first screen room for a topic.
const firstLanes = 6

// timeline shows the rows over the volume of the logs.
type timeline struct {
	Chart *chart
	// Per is the unit of time in the volume's rate.
	Per string
	// Learning is the part of the width that the learning period takes.
	Learning    float64
	Lanes, More []lane

	// On a live page, Users has the users in each Quantum.
	Users   *chart
	Quantum time.Duration
}

// lane is a row on the timeline. It has no bars if its topics lie before the timeline's start.
type lane struct {
	*recap.Row
	Tone string
	Now  bool
	Bars []bar
}

// bar is a topic's place in its lane.
type bar struct {
	Tone        string
	Left, Width float64
}

func reportTimeline(r *recap.Recap) *timeline {
	v := &r.Volume
	if len(v.Records) == 0 {
		return nil
	}
	rates := make([]float64, len(v.Records))
	for i, records := range v.Records {
		start := v.From.Add(time.Duration(i) * v.Step)
		// The logs begin and end inside a step. A mere sliver of one would give any rate at all.
		covered := min(v.Step, r.Read.To.Sub(start)) - max(0, r.Read.From.Sub(start))
		rates[i] = float64(records) / max(covered, v.Step/5).Seconds()
	}
	t := newTimeline(v.From.In(r.Zone), v.To, v.Step, rates)
	if r.Settings.LearningPeriod > 0 {
		if t.Learning = 100; !r.LearnedAt.IsZero() {
			t.Learning = t.Chart.across(r.LearnedAt)
		}
	}
	t.addLanes(r.Rows, false)
	return t
}

func liveTimeline(traffic *live.Traffic, rows []*recap.Row) *timeline {
	if len(traffic.Records) == 0 {
		return nil
	}
	t := newTimeline(traffic.From, traffic.To, traffic.Step, traffic.Records)
	t.Users, t.Quantum = stepChart(traffic.From, traffic.To, traffic.Step, traffic.Users, "users"), traffic.Quantum
	if !traffic.LearnedAt.IsZero() {
		t.Learning = t.Chart.across(traffic.LearnedAt)
	}
	t.addLanes(rows, true)
	return t
}

// newTimeline draws the records per second in each step, in a unit of time that gives whole numbers.
func newTimeline(from, to time.Time, step time.Duration, perSecond []float64) *timeline {
	t, unit := &timeline{}, time.Second
	for _, per := range []struct {
		name   string
		length time.Duration
	}{{"second", time.Second}, {"minute", time.Minute}, {"hour", time.Hour}, {"day", day}} {
		if t.Per, unit = per.name, per.length; slices.Max(perSecond)*unit.Seconds() >= 10 {
			break
		}
	}
	rates := make([]float64, len(perSecond))
	for i, rate := range perSecond {
		rates[i] = rate * unit.Seconds()
	}
	t.Chart = stepChart(from, to, step, rates, "records per "+t.Per)
	return t
}

func stepChart(from, to time.Time, step time.Duration, values []float64, unit string) *chart {
	c := newChart(from, to, max(slices.Max(values), 1))
	var steps plotter.XYs
	for i, value := range values {
		start := from.Add(time.Duration(i) * step)
		steps = append(steps, c.at(start, value), c.at(start.Add(step), value))
		c.addReading(start, words.Amount(value)+" "+unit)
	}
	c.addLine("volume", steps, true)
	return c
}

func (t *timeline) addLanes(rows []*recap.Row, isLive bool) {
	for _, row := range rows {
		l := lane{Row: row, Tone: toneOf(row.Topic, isLive), Now: isLive && row.IsOpen()}
		for _, topic := range slices.Backward(row.All()) { // the first is drawn on top
			if left := t.Chart.across(topic.From); topic.Successor == nil && !topic.To.Before(t.Chart.from) {
				l.Bars = append(l.Bars, bar{toneOf(topic, isLive), left, rounded(t.Chart.across(topic.To) - left)})
			}
		}
		t.Lanes = append(t.Lanes, l)
	}
	if len(t.Lanes) > firstLanes+1 { // the offer of more takes the room of one
		t.Lanes, t.More = t.Lanes[:firstLanes], t.Lanes[firstLanes:]
	}
}
