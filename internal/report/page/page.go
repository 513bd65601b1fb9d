// Package page writes topics as one HTML page: the report on a run, which needs no network, or the live page of a collector.
//
// Text from the logs reaches the page only through html/template, as strings. Should that ever fail,
// the page's policy still lets no script run but its own, and nothing load.
package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/report/live"
	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

var (
	//go:embed *.html
	markup embed.FS
	//go:embed page.css
	styles string
	//go:embed page.js
	script string
	//go:embed live.js
	liveScript string
)

// layout is parsed on first use, as most collectors that link it never show a page.
var layout = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page.html").Funcs(template.FuncMap{
		"amount":   words.Amount,
		"count":    words.Count[int],
		"duration": words.Duration,
		"level":    emit.SeverityText,
		"list":     words.List,
		"lower":    strings.ToLower,
		"number":   words.Number[int],
		"unit":     words.Unit,
		"user":     words.User,
		"visible":  func(s string) string { return words.Visible(s, "") },
	}).ParseFS(markup, "*.html"))
})

// view is what the template is given. It has either Report or Live.
type view struct {
	Report *recap.Recap
	Live   *live.Scene

	Headline, Version string
	Styles            template.CSS
	Script            template.JS
	ScriptHash        string

	Timeline *timeline // nil if no record was counted
	// Leading are the rows that come before what the detectors see, and Recent those after it.
	Leading, Recent, rows []*recap.Row
	// Levels and Services are the choices of the filter.
	Levels, Services []string
	// Doubts are the reasons why trouble might go unseen.
	Doubts []string
}

// Write writes the report on a run.
func Write(w io.Writer, r *recap.Recap, version string) error {
	v := view{Report: r, Headline: r.Headline(), Version: version, Timeline: reportTimeline(r), rows: r.Rows}
	return v.write(w, script)
}

// WriteLive writes the page of a running collector, which fetches itself again every few seconds.
func WriteLive(w io.Writer, s *live.Scene) error {
	rows := s.Rows()
	v := view{Live: s, Headline: s.Headline(), Timeline: liveTimeline(&s.Traffic, rows), rows: rows}
	v.Doubts, _ = s.Doubts()
	return v.write(w, script+liveScript)
}

func (v *view) write(w io.Writer, script string) error {
	hash := sha256.Sum256([]byte(script))
	v.Styles, v.Script, v.ScriptHash = template.CSS(styles), template.JS(script), base64.StdEncoding.EncodeToString(hash[:])
	for _, row := range v.rows {
		if v.Live == nil || row.IsOpen() {
			v.Leading = append(v.Leading, row)
		} else {
			v.Recent = append(v.Recent, row)
		}
		v.Levels = append(v.Levels, row.Level())
		for _, t := range row.All() {
			v.Services = append(v.Services, t.Services...)
		}
	}
	slices.Sort(v.Levels)
	slices.Sort(v.Services)
	v.Levels, v.Services = slices.Compact(v.Levels), slices.Compact(v.Services)
	return layout().Execute(w, v)
}

// FileNames returns the inputs without their folders, which mean nothing to those who are sent the page.
func (v *view) FileNames() (names []string) {
	for _, file := range v.Report.Files {
		names = append(names, filepath.Base(file))
	}
	return names
}

// ShowsDay reports whether the timeline of a live page spans a day.
func (v *view) ShowsDay() bool { return v.Live.Traffic.Span == live.Day }
