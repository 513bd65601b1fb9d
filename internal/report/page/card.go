package page

import (
	"encoding/hex"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/plot/plotter"

	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// card is a row, with the figures of its topics.
type card struct {
	*recap.Row
	First sheet
	Rest  iter.Seq[sheet]
	Graph graph
	// Kindred are the rows of related topics.
	Kindred []*recap.Row
}

// sheet is a topic with its figures.
type sheet struct {
	*recap.Topic
	// Now says that the topic is going on as the page is read.
	Now   bool
	Tone  string
	Chart *chart
	// Quiet is the part of the chart's width that lies after the topic's last record.
	Quiet  float64
	Marked [][]piece
	Traces []string
}

// Card is called as the page is written, so that the figures of only one row are in memory at a time.
func (v *view) Card(row *recap.Row) *card {
	isLive := v.Live != nil
	c := &card{Row: row, First: newSheet(row.Topic, isLive), Graph: newGraph(row.Terms, row.Edges)}
	c.Rest = func(yield func(sheet) bool) {
		for _, t := range row.Others {
			if !yield(newSheet(t, isLive)) {
				return
			}
		}
	}
	for _, other := range v.rows {
		if other != row && (refersTo(row, other) || refersTo(other, row)) {
			c.Kindred = append(c.Kindred, other)
		}
	}
	return c
}

func refersTo(from, to *recap.Row) bool {
	return slices.ContainsFunc(from.Related, func(id string) bool {
		return id == to.ID || slices.ContainsFunc(to.Others, func(t *recap.Topic) bool { return t.ID == id })
	})
}

func newSheet(t *recap.Topic, isLive bool) sheet {
	s := sheet{Topic: t, Now: isLive && t.IsOpen(), Tone: toneOf(t, isLive), Chart: usersChart(t), Marked: markAll(t.Examples, t.Terms)}
	if s.Chart != nil && t.HasEnded() {
		s.Quiet = rounded(100 - s.Chart.across(t.To))
	}
	for _, trace := range t.TraceIDs {
		s.Traces = append(s.Traces, hex.EncodeToString(trace[:]))
	}
	return s
}

// toneOf returns the class that colours a topic. On a live page, only what may still be wrong has the colour of its severity.
func toneOf(t *recap.Topic, isLive bool) string {
	if isLive && !t.IsOpen() && !t.LostSight() {
		return "past"
	}
	return strings.ToLower(t.Level())
}

// usersChart draws a topic's users against those expected, from none at its first record.
func usersChart(t *recap.Topic) *chart {
	if len(t.Series) == 0 {
		return nil
	}
	series := t.Series
	// A topic is held open long after its last record, and that wait would fill the chart.
	for t.HasEnded() && len(series) > 2 && series[len(series)-2].Users == 0 && series[len(series)-2].Time.After(t.To) {
		series = series[:len(series)-1]
	}
	from, to := series[0].Time.Add(-time.Second), series[len(series)-1].Time
	if t.From.Before(from) {
		from = t.From
	}
	c := newChart(from.In(t.From.Location()), to, max(1, float64(t.Users), t.ExpectedUsers))
	users, expected := plotter.XYs{c.at(from, 0)}, plotter.XYs{c.at(from, 0)}
	for _, s := range series {
		users, expected = append(users, c.at(s.Time, float64(s.Users))), append(expected, c.at(s.Time, s.Expected))
		text := words.Count(s.Users, t.Unit())
		if !t.Settings.Microblog {
			text += fmt.Sprintf(", %s expected", words.Amount(s.Expected))
		}
		c.addReading(s.Time, text)
	}
	c.addLine("seen", users, true)
	if !t.Settings.Microblog { // which has no baseline
		c.addLine("expected", expected, false)
	}
	return c
}
