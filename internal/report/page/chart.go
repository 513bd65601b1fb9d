package page

import (
	"encoding/json"
	"image/color"
	"math"
	"strconv"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

const (
	// headroom keeps the highest value off a chart's top.
	headroom = 1.08
	// lastTick is the place beyond which a time's label would stick out of a narrow screen.
	lastTick = 97
)

// chart is values over time. gonum/plot scales and draws them on a canvas of 100 by 100, which the page stretches.
// Labels are HTML and colours are CSS, so that they suit any width and either theme. All places are percentages.
type chart struct {
	Shapes         []shape
	XTicks, YTicks []tick

	plot     *plot.Plot
	from, to time.Time
	readings [][2]any
}

// shape is an SVG path.
type shape struct{ Class, Path string }

type tick struct {
	At    float64
	Label string
}

// newChart returns a chart for values from 0 to top, whose times are shown in the zone of from.
func newChart(from, to time.Time, top float64) *chart {
	c := &chart{plot: plot.New(), from: from, to: to}
	x, y := &c.plot.X, &c.plot.Y
	x.Min, x.Max, y.Min, y.Max = 0, to.Sub(from).Seconds(), 0, top*headroom
	for _, t := range (plot.DefaultTicks{}).Ticks(y.Min, y.Max) {
		if !t.IsMinor() {
			c.YTicks = append(c.YTicks, tick{rounded(100 * y.Norm(t.Value)), compact(t.Value)})
		}
	}
	for t, label := range timeTicks(from, to) {
		if at := c.across(t); at <= lastTick {
			c.XTicks = append(c.XTicks, tick{at, label})
		}
	}
	return c
}

// at returns the point of a value, moved inside the chart if need be.
func (c *chart) at(t time.Time, value float64) plotter.XY {
	return plotter.XY{X: min(max(0, t.Sub(c.from).Seconds()), c.plot.X.Max), Y: min(value, c.plot.Y.Max)}
}

// across returns how far from the left a time lies.
func (c *chart) across(t time.Time) float64 { return rounded(100 * c.plot.X.Norm(c.at(t, 0).X)) }

func (c *chart) addLine(class string, points plotter.XYs, filled bool) {
	line := plotter.Line{XYs: points, LineStyle: plotter.DefaultLineStyle}
	if filled {
		line.FillColor = color.Black
	}
	var canvas recorder.Canvas
	line.Plot(draw.NewCanvas(&canvas, 100, 100), c.plot)
	for _, action := range canvas.Actions {
		switch a := action.(type) {
		case *recorder.Fill:
			c.Shapes = append(c.Shapes, shape{class + " area", svgPath(a.Path)})
		case *recorder.Stroke:
			c.Shapes = append(c.Shapes, shape{class + " line", svgPath(a.Path)})
		}
	}
}

// addReading adds what the page says when the pointer or the arrow keys come to a time.
func (c *chart) addReading(t time.Time, text string) {
	layout := time.TimeOnly
	if c.to.Sub(c.from) > 12*time.Hour {
		layout = "Jan 2 15:04"
	}
	c.readings = append(c.readings, [2]any{c.across(t), t.In(c.from.Location()).Format(layout) + " · " + text})
}

// Readings returns the readings as JSON pairs of place and text.
func (c *chart) Readings() (string, error) {
	encoded, err := json.Marshal(c.readings)
	return string(encoded), err
}

// svgPath spells a path of straight lines. SVG counts from the top, and the canvas from the bottom.
func svgPath(path vg.Path) string {
	text := []byte("M")
	for _, step := range path {
		if step.Type != vg.CloseComp {
			text = strconv.AppendFloat(append(text, ' '), rounded(step.Pos.X.Points()), 'f', -1, 64)
			text = strconv.AppendFloat(append(text, ','), rounded(100-step.Pos.Y.Points()), 'f', -1, 64)
		}
	}
	return string(text)
}

func rounded(place float64) float64 { return math.Round(place*100) / 100 }

// compact spells a value for an axis: 2.5k.
func compact(value float64) string {
	switch {
	case value >= 1e6:
		return strconv.FormatFloat(value/1e6, 'f', -1, 32) + "M"
	case value >= 1e3:
		return strconv.FormatFloat(value/1e3, 'f', -1, 32) + "k"
	}
	return words.Amount(value)
}
