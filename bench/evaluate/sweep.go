package main

import (
	"bytes"
	"fmt"
	"image/color"
	"os"
	"reflect"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
)

// A sweep varies one setting over its range in the paper's Table 2.
type sweep struct {
	key    string
	values []float64
	set    func(s *detector.Settings, value float64)
}

var sweeps = [...]sweep{
	{"quantum_records", []float64{80, 120, 160, 200, 240}, func(s *detector.Settings, value float64) { s.QuantumRecords = int(value) }},
	{"min_correlation", []float64{0.1, 0.15, 0.2, 0.25}, func(s *detector.Settings, value float64) { s.MinCorrelation = value }},
}

// scoreAt scores the short-cycle clusters of a run that differs from the nominal one in the swept setting at most.
func (sw sweep) scoreAt(value float64, nominal *run) score {
	settings := nominal.settings
	if sw.set(&settings, value); reflect.DeepEqual(settings, nominal.settings) {
		return nominal.scoreScheme(shortCycles)
	}
	return newRun(nominal.stream, settings).scoreScheme(shortCycles)
}

func sweepsTable(studies []*study) table {
	t := newTable("Sweeps (sections 7.2.3 and 7.2.4)", "stream", "setting", scoreHeadings)
	for _, st := range studies {
		for i, sw := range sweeps {
			for j, value := range sw.values {
				t.addf("%s\t%s: %g\t%v", st.nominal.name, sw.key, value, st.sweeps[i][j])
			}
		}
	}
	return t
}

// A measure is what a row of plots shows.
type measure struct {
	name string
	of   func(score) float64
}

var measures = []measure{
	{"recall", func(s score) float64 { return s.recall }},
	{"precision", func(s score) float64 { return s.precision }},
}

// plotSweeps writes a PNG with a plot for each measure and sweep.
func plotSweeps(studies []*study, file string) error {
	grid := make([][]*plot.Plot, len(measures))
	for row, m := range measures {
		for i := range sweeps {
			p, err := plotSweep(studies, i, m)
			if err != nil {
				return err
			}
			grid[row] = append(grid[row], p)
		}
	}
	image, pad := vgimg.New(9*vg.Inch, 6*vg.Inch), vg.Points(12)
	tiles := draw.Tiles{Rows: len(measures), Cols: len(sweeps), PadX: 2 * pad, PadY: pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	for row, canvases := range plot.Align(grid, tiles, draw.New(image)) {
		for i, canvas := range canvases {
			grid[row][i].Draw(canvas)
		}
	}
	var png bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: image}).WriteTo(&png); err != nil {
		return err
	}
	return os.WriteFile(file, png.Bytes(), 0o644)
}

func plotSweep(studies []*study, i int, m measure) (*plot.Plot, error) {
	colors := []color.Color{color.RGBA{0, 114, 178, 255}, color.RGBA{213, 94, 0, 255}}
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.PyramidGlyph{}}
	p := plot.New()
	p.X.Label.Text, p.X.Tick.Marker = sweeps[i].key, ticksAt(sweeps[i].values...)
	p.Y.Label.Text, p.Y.Tick.Marker = m.name, ticksAt(0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
	p.Y.Min, p.Y.Max = 0.6, 1 // lower points widen the axis
	p.Legend.XOffs, p.Legend.YOffs, p.Legend.Padding = -vg.Points(16), vg.Points(8), vg.Points(3)
	p.Add(plotter.NewGrid())
	for n, st := range studies {
		var points plotter.XYs
		for j, value := range sweeps[i].values {
			points = append(points, plotter.XY{X: value, Y: m.of(st.sweeps[i][j])})
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return nil, fmt.Errorf("plotting %s over %s: %w", m.name, sweeps[i].key, err)
		}
		line.Color, marks.Color, marks.Shape = colors[n], colors[n], shapes[n]
		p.Add(line, marks)
		p.Legend.Add(st.nominal.name+" synthetic stream", line, marks)
	}
	return p, nil
}

func ticksAt(values ...float64) (ticks plot.ConstantTicks) {
	for _, value := range values {
		ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprint(value)})
	}
	return ticks
}
