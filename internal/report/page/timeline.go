package page

import (
	"slices"
	"time"

	"gonum.org/v1/plot/plotter"

	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// timeline shows the topics over the volume of the logs.
type timeline struct {
	Chart *chart
	// Per is the unit of time in the volume's rate.
	Per string
	// Learning is the part of the width that the learning period takes.
	Learning float64
	Lanes    []lane
}

// lane is a topic's place on the timeline.
type lane struct {
	*recap.Topic
	Left, Width float64
}

func newTimeline(r *recap.Recap) *timeline {
	if len(r.Volume.Records) == 0 {
		return nil
	}
	t := &timeline{}
	t.drawVolume(r)
	if r.Settings.LearningPeriod > 0 {
		if t.Learning = 100; !r.LearnedAt.IsZero() {
			t.Learning = t.Chart.across(r.LearnedAt)
		}
	}
	for _, topic := range r.Topics {
		left := t.Chart.across(topic.From)
		t.Lanes = append(t.Lanes, lane{topic, left, rounded(t.Chart.across(topic.To) - left)})
	}
	slices.SortStableFunc(t.Lanes, func(a, b lane) int { return a.From.Compare(b.From) })
	return t
}

func (t *timeline) drawVolume(r *recap.Recap) {
	v, unit := &r.Volume, time.Second
	most := float64(slices.Max(v.Records))
	for _, per := range []struct {
		name   string
		length time.Duration
	}{{"second", time.Second}, {"minute", time.Minute}, {"hour", time.Hour}, {"day", 24 * time.Hour}} {
		if t.Per, unit = per.name, per.length; most*unit.Seconds()/v.Step.Seconds() >= 10 {
			break
		}
	}

	starts, rates := make([]time.Time, len(v.Records)), make([]float64, len(v.Records))
	for i, records := range v.Records {
		starts[i] = v.From.Add(time.Duration(i) * v.Step)
		// The logs begin and end inside a step. A mere sliver of one would give any rate at all.
		covered := min(v.Step, r.Read.To.Sub(starts[i])) - max(0, r.Read.From.Sub(starts[i]))
		rates[i] = float64(records) * unit.Seconds() / max(covered, v.Step/5).Seconds()
	}
	c := newChart(v.From.In(r.Zone), v.To, slices.Max(rates))
	var steps plotter.XYs
	for i, rate := range rates {
		steps = append(steps, c.at(starts[i], rate), c.at(starts[i].Add(v.Step), rate))
		c.addReading(starts[i], words.Amount(rate)+" records per "+t.Per)
	}
	c.addLine("volume", steps, true)
	t.Chart = c
}
