package terminal

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/rivo/uniseg"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/explain"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input"
	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
)

func environment(pairs ...string) func(string) string {
	return func(name string) string {
		for _, pair := range pairs {
			if value, ok := strings.CutPrefix(pair, name+"="); ok {
				return value
			}
		}
		return ""
	}
}

func TestColourIsForTerminalsThatWantIt(t *testing.T) {
	var out strings.Builder
	for _, c := range []struct {
		screen *Screen
		want   string
	}{
		{onTerminal(&out, 80, environment()), "\x1b[1;31mlogtopics: \x1b[0mwrong\n"},
		{onTerminal(&out, 80, environment("NO_COLOR=1")), "logtopics: wrong\n"},
		{onTerminal(&out, 80, environment("TERM=dumb")), "logtopics: wrong\n"},
		{New(&out), "logtopics: wrong\n"},
	} {
		out.Reset()
		c.screen.Error(errors.New("wrong"))
		assert.Equal(t, c.want, out.String())
	}
}

func TestLongExamplesFitATerminalAndPassWholeThroughAPipe(t *testing.T) {
	for _, example := range []string{strings.Repeat("some words ", 90) + "end", strings.Repeat("x", 900), strings.Repeat("数据库", 100), "x" + strings.Repeat(" ", 99) + strings.Repeat("y", 900)} {
		r := &recap.Recap{Opened: 1, Rows: []*recap.Row{{Topic: &recap.Topic{Event: topic.Event{Examples: []string{example}}}}}}
		var narrow, pipe strings.Builder
		require.NoError(t, onTerminal(&narrow, 50, environment("NO_COLOR=1")).Recap(r))
		for line := range strings.Lines(narrow.String()) {
			assert.LessOrEqual(t, uniseg.StringWidth(line), 50, line)
		}
		assert.Regexp(t, `\n    example   .*\n {14}\S.*\n {14}\S.*…\n    rank `, narrow.String())

		require.NoError(t, New(&pipe).Recap(r))
		assert.Contains(t, pipe.String(), "    example   "+example+"\n")
	}
}

func TestFilesThatAreReadAlikeShareAnEntry(t *testing.T) {
	var out strings.Builder
	New(&out).Choices([]input.Choices{
		{File: "a.log", Format: "text", Encoding: "UTF-8", User: "none"},
		{File: "b.csv", Format: "CSV", Encoding: "UTF-8"},
		{File: "c.log", Format: "text", Encoding: "UTF-8", User: "none"},
	})
	assert.Equal(t, "Reading a.log, c.log as text (UTF-8)\n    user      none\nReading b.csv as CSV (UTF-8)\n", out.String())
}

func TestProgressShowsOnLongWorkInATerminal(t *testing.T) {
	draw := func(screen func(*strings.Builder) *Screen, due time.Duration) string {
		var out strings.Builder
		p := screen(&out).Progress()
		p.due = time.Now().Add(due)
		p.Set(50, 100)
		p.Clear()
		return out.String()
	}
	terminal := func(w *strings.Builder) *Screen { return onTerminal(w, 80, environment()) }
	assert.Regexp(t, `Reading +50%.*\x1b\[2K\r$`, draw(terminal, -time.Hour))
	assert.Empty(t, draw(terminal, time.Hour))
	assert.Empty(t, draw(func(w *strings.Builder) *Screen { return New(w) }, -time.Hour))
}

func TestExplanation(t *testing.T) {
	var ledger explain.Ledger
	at := time.Date(2026, 3, 2, 14, 0, 0, 0, time.UTC)
	for _, v := range []detector.Verdict{{Why: detector.TooFew, Users: 2, Expected: 0.25}, {Topic: "a", Users: 40}, {Topic: "b", Users: 9}, {Line: 1, Why: detector.Muted}} {
		at = at.Add(time.Minute)
		v.Time, v.Records, v.Severity, v.Service, v.CountedBy = at, 50, 17, "shop", "user.id"
		v.Title, v.Example, v.Words = "pool <*> is down", "pool 7 is down\a", []string{"pool", "down"}
		ledger.Watch("", detector.Quantum{End: at, Explained: []detector.Verdict{v}})
	}
	var out strings.Builder
	r := &recap.Recap{Run: recap.Run{Read: recap.Read{Records: 1000}, Settings: detector.Logs(), Zone: time.UTC}}
	require.NoError(t, New(&out).Explanation(&ledger, r, 1))
	assert.Equal(t, `The pattern matches 2 kinds of line, with 200 of 1,000 records

 1. ERROR     pool <*> is down
    service   shop
    example   pool 7 is down\a
    words     pool, down
    user      user.id
    seen      150 records, 2026-03-02 14:01:00 to 14:03:00
    quiet     too few users (50 records): at its height 2 users, 0.25 expected, at 2026-03-02 14:01:00
    reported  in topic a and 1 other (100 records): at its height 40 users, 0 expected, at 2026-03-02 14:02:00

Not shown: 1 kind of line. Narrow the pattern, or raise --top.

too few users: a topic takes 4 users; see --min-users and --user-field.
`, out.String())
}
