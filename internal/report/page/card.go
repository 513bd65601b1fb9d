package page

import (
	"encoding/hex"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/plot/plotter"

	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// card is a topic with its figures.
type card struct {
	*recap.Topic
	Chart *chart
	// Quiet is the part of the chart's width that lies after the topic's last record.
	Quiet   float64
	Graph   graph
	Marked  [][]piece
	Traces  []string
	Kindred []*recap.Topic // the related topics that the page has
}

func newCard(r *recap.Recap, t *recap.Topic) *card {
	c := &card{Topic: t, Chart: usersChart(r, t), Graph: newGraph(t.Terms, t.Edges)}
	if c.Chart != nil && t.HasEnded() {
		c.Quiet = rounded(100 - c.Chart.across(t.To))
	}
	for _, example := range t.Examples {
		c.Marked = append(c.Marked, mark(example, t.Terms))
	}
	for _, trace := range t.TraceIDs {
		c.Traces = append(c.Traces, hex.EncodeToString(trace[:]))
	}
	for _, other := range r.Topics {
		if slices.Contains(t.Related, other.ID) || slices.Contains(other.Related, t.ID) {
			c.Kindred = append(c.Kindred, other)
		}
	}
	return c
}

// usersChart draws a topic's users against those expected, from none at its first record.
func usersChart(r *recap.Recap, t *recap.Topic) *chart {
	if len(t.Series) == 0 {
		return nil
	}
	from, to := t.Series[0].Time.Add(-time.Second), t.Series[len(t.Series)-1].Time
	if t.From.Before(from) {
		from = t.From
	}
	c := newChart(from.In(r.Zone), to, max(float64(t.Users), t.ExpectedUsers))
	users, expected := plotter.XYs{c.at(from, 0)}, plotter.XYs{c.at(from, 0)}
	for _, s := range t.Series {
		users, expected = append(users, c.at(s.Time, float64(s.Users))), append(expected, c.at(s.Time, s.Expected))
		text := words.Count(s.Users, t.Unit())
		if !r.Settings.Microblog {
			text += fmt.Sprintf(", %s expected", words.Amount(s.Expected))
		}
		c.addReading(s.Time, text)
	}
	c.addLine("seen", users, true)
	if !r.Settings.Microblog { // which has no baseline
		c.addLine("expected", expected, false)
	}
	return c
}
