// Package page writes a recap as one HTML page that needs no network.
//
// Text from the logs reaches the page only through html/template, as strings. Should that ever fail,
// the page's policy still lets no script run but its own, and nothing load.
package page

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	styles string
	//go:embed page.js
	script string
)

var layout = template.Must(template.New("page").Funcs(template.FuncMap{
	"amount":   words.Amount,
	"count":    words.Count[int],
	"duration": words.Duration,
	"list":     words.List,
	"lower":    strings.ToLower,
	"visible":  func(s string) string { return words.Visible(s, "") },
}).Parse(markup))

// view is what the template is given.
type view struct {
	*recap.Recap
	Version    string
	Styles     template.CSS
	Script     template.JS
	ScriptHash string

	Timeline *timeline // nil if no record was counted
	Cards    []*card
	// Levels and Services are the choices of the filter.
	Levels, Services []string
}

// Write writes the page.
func Write(w io.Writer, r *recap.Recap, version string) error {
	hash := sha256.Sum256([]byte(script))
	v := view{
		Recap: r, Version: version, Timeline: newTimeline(r),
		Styles: template.CSS(styles), Script: template.JS(script), ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
	}
	for _, t := range r.Topics {
		v.Cards = append(v.Cards, newCard(r, t))
		v.Levels, v.Services = append(v.Levels, t.Level()), append(v.Services, t.Services...)
	}
	slices.Sort(v.Levels)
	slices.Sort(v.Services)
	v.Levels, v.Services = slices.Compact(v.Levels), slices.Compact(v.Services)
	return layout.Execute(w, v)
}

// FileNames returns the inputs without their folders, which mean nothing to those who are sent the page.
func (v view) FileNames() (names []string) {
	for _, file := range v.Files {
		names = append(names, filepath.Base(file))
	}
	return names
}

// Window returns the time over which users are counted.
func (v view) Window() string {
	if s := &v.Settings; s.QuantumRecords > 0 {
		return words.Count(s.Window*s.QuantumRecords, "record")
	}
	return words.Duration(time.Duration(v.Settings.Window) * v.Settings.Quantum)
}
