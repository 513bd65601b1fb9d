package page

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/plot/plotter"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/board"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/report/live"
	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
)

var start = time.Date(2026, 3, 2, 14, 0, 0, 0, time.UTC)

// recapOf returns a run of so many quanta with a record each, in each of which the topics that open returns are open.
func recapOf(quanta int, open func(quantum int) []topic.Event) *recap.Recap {
	settings := detector.Logs()
	recorder, end := recap.NewRecorder(settings, 50), start
	for quantum := range quanta {
		recorder.Count(time.Duration(end.UnixNano()))
		end = end.Add(settings.Quantum)
		events := open(quantum)
		for i := range events {
			events[i].Time = end
		}
		recorder.Watch("", detector.Quantum{End: end, Learning: quantum < 60, Open: events})
	}
	return recorder.Finish(recap.Run{Read: recap.Read{Records: int64(quanta), From: start, To: end}, Settings: settings, Zone: time.UTC})
}

func pageOf(t *testing.T, r *recap.Recap) string {
	t.Helper()
	var page strings.Builder
	require.NoError(t, Write(&page, r, "v1"))
	for _, slip := range []string{"NaN", "Inf", "ZgotmplZ"} {
		assert.NotContains(t, page.String(), slip)
	}
	return page.String()
}

func TestForeignTextIsEscaped(t *testing.T) {
	const markup = `"'></title></script><img src=x>` + "\u202e"
	texts := []string{markup}
	r := recapOf(3, func(int) []topic.Event {
		return []topic.Event{{ID: "a", Title: markup, Users: 5, FirstSeen: start, Terms: texts, Examples: texts, Services: texts, ConfinedTo: texts}}
	})
	r.Files, r.Notes, r.Rows[0].Partition = texts, texts, texts
	page := pageOf(t, r)
	assert.NotContains(t, page, "<img")
	assert.NotContains(t, page, "\u202e")
	assert.Contains(t, page, `<mark>&#34;&#39;&gt;&lt;/title&gt;&lt;/script&gt;&lt;img src=x&gt;\u202e</mark>`)
}

func TestPageWithoutTopicsSaysWhy(t *testing.T) {
	none := func(int) []topic.Event { return nil }
	assert.Contains(t, pageOf(t, recapOf(0, none)), "There was nothing to read.")
	assert.Contains(t, pageOf(t, recapOf(1, none)), "Log volume")
}

func TestAMonthOfLargeTopicsMakesASmallPage(t *testing.T) {
	large := topic.Event{FirstSeen: start, Examples: []string{strings.Repeat("a long line ", 85), strings.Repeat("b", 1024), strings.Repeat("c", 1024)}}
	for i := range 12 {
		term := fmt.Sprint("term", i)
		for _, other := range large.Terms {
			large.Edges = append(large.Edges, topic.Edge{A: term, B: other, Correlation: 1.0 / 3})
		}
		large.Terms = append(large.Terms, term)
	}
	r := recapOf(30*8640, func(quantum int) []topic.Event {
		e := large
		e.ID, e.Users, e.ExpectedUsers = fmt.Sprint(quantum/1920), 1000+quantum%777, float64(quantum%333)
		e.Fingerprint = e.ID
		return []topic.Event{e}
	})
	require.Len(t, r.Rows, 50)
	assert.Less(t, len(pageOf(t, r)), 2<<20)
}

func TestChartPlacesValues(t *testing.T) {
	c := newChart(start, start.Add(time.Minute), 100/headroom)
	c.addLine("seen", plotter.XYs{c.at(start, 0), c.at(start.Add(15*time.Second), 80), c.at(start.Add(time.Hour), 40)}, false)
	assert.Equal(t, []shape{{"seen line", "M 0,100 25,20 100,60"}}, c.Shapes)
	assert.Contains(t, c.YTicks, tick{50, "50"})
	assert.Contains(t, c.XTicks, tick{50, "14:00:30"})
}

func TestTimelinePlacesTopicsOverTheRate(t *testing.T) {
	line := reportTimeline(recapOf(120, func(quantum int) []topic.Event {
		if quantum < 90 || quantum >= 102 {
			return nil
		}
		return []topic.Event{{ID: "a", FirstSeen: start.Add(15 * time.Minute)}}
	}))
	assert.Equal(t, []float64{50, 75, 10}, []float64{line.Learning, line.Lanes[0].Bars[0].Left, line.Lanes[0].Bars[0].Width})
	assert.Equal(t, [2]any{50.0, "14:10:00 · 360 records per hour"}, line.Chart.readings[60])
}

func TestTimeTicksAreRoundInTheirZone(t *testing.T) {
	from := start.Add(7 * time.Second).In(time.FixedZone("IST", 5*3600+1800))
	for length, want := range map[time.Duration]string{
		20 * time.Second: "19:30:10, 19:30:15, 19:30:20, 19:30:25",
		16 * time.Hour:   "21:00, Mar 3, 03:00, 06:00, 09:00",
		30 * day:         "Mar 9, Mar 16, Mar 23, Mar 30",
		400 * day:        "2026-05-04, 2026-07-06, 2026-09-07, 2026-11-09, 2027-01-11, 2027-03-15",
	} {
		var labels []string
		for _, label := range timeTicks(from, from.Add(length)) {
			labels = append(labels, label)
		}
		assert.Equal(t, want, strings.Join(labels, ", "))
	}
}

func TestMark(t *testing.T) {
	for want, terms := range map[string][]string{
		"[Connection] refused; reconnection, connections": {"connection"},
		"status [503] after 15030 ms, id a503":            {"503"},
		"Socket[Timeout]Exception in a.[b+c]":             {"timeout", "b+c"},
		"无法[连接数据库]了":                                      {"连接", "接数", "数据", "据库"},
		"[ОШИБКА] диска\n\tat line":                       {"ошибка"},
	} {
		var got strings.Builder
		for _, p := range markAll([]string{strings.NewReplacer("[", "", "]", "", "\n", "\r\n").Replace(want)}, terms)[0] {
			if p.IsTerm {
				p.Text = "[" + p.Text + "]"
			}
			got.WriteString(p.Text)
		}
		assert.Equal(t, want, got.String())
	}
}

// sceneOf returns what a wall holds after 40 minutes, in which one fault has come twice and is open again, and another lost its logs.
func sceneOf(text string) *live.Scene {
	now := start
	wall := live.NewWall(func() time.Time { return now })
	var open []topic.Event
	feed := wall.Attach(board.Source{Name: "processors::log_topics", Settings: detector.Logs(), MaxBytes: 1 << 20, Look: func(visit func(partition.Key, detector.Sight, []topic.Event)) {
		visit("", detector.Sight{
			Now:      now,
			Services: []detector.ServiceSight{{Name: text, CountedBy: text, Records: 1200}, {CountedBy: message.ByRecord, Records: 7}},
			Sources:  []detector.SourceSight{{Service: text, Name: text, Last: start, Stopped: true}, {Service: "web", Last: now, Lag: 90 * time.Second}},
			Quiet: []detector.Verdict{
				{Time: now, Service: text, Title: text, Severity: 17, Users: 40, Expected: 0.5, Why: detector.Muted},
				{Time: now, Service: "web", Severity: 13, Users: 2, Why: detector.TooFew},
			},
		}, open)
	}})
	for quantum := range 240 {
		now, open = now.Add(10*time.Second), nil
		if age := (quantum - 20) % 50; quantum >= 70 && age < 20 {
			e := topic.Event{
				Time: now, ID: fmt.Sprint("0", quantum-age), Fingerprint: "again", State: topic.Opened, Title: text, Severity: 17, Users: 5 + 3*age, Recurrences: 2,
				FirstSeen: now.Add(-time.Duration(age+1) * 10 * time.Second), Services: []string{text}, Terms: []string{"pool"}, Examples: []string{text},
			}
			open = append(open, e)
			if e.State, e.Reason, e.Duration = topic.Resolved, topic.Ended, 2*time.Minute; e.ID == "0120" {
				open[0].Fingerprint, e.Reason = "other", topic.NoData
			}
			feed.Watch("", detector.Quantum{End: now, Open: open})
			if age == 19 && quantum < 239 {
				feed.Report("", []topic.Event{e})
			}
		}
		feed.Watch("", detector.Quantum{End: now, Records: 200 + quantum*37%50, Users: 60 + quantum*13%20, Learning: quantum < 60})
	}
	return wall.Look(live.Hour)
}

func TestLivePage(t *testing.T) {
	var out strings.Builder
	require.NoError(t, WriteLive(&out, sceneOf("</script><img src=x>\u202e")))
	page := out.String()
	for _, slip := range []string{"NaN", "Inf", "ZgotmplZ", "<img", "\u202e"} {
		assert.NotContains(t, page, slip)
	}
	assert.Equal(t, 2, strings.Count(page, "<article"))
	assert.Regexp(t, `(?s)<h1>1 open topic</h1>.*1 source stopped.*1 source lagging`+
		`.*<article class="panel error" id="topic-0220".*had burst twice before.*<li class="past" id="topic-0170".*<li class="past" id="topic-070"`+
		`.*What the detector sees.*stopped.*1m30s late.*names no user.*muted.*40 users.*0.5 expected.*too few users`+
		`.*Recent topics.*<article class="panel error" id="topic-0120".*may not have ended`, page)
}

func TestFirstScreenHasFewLanes(t *testing.T) {
	line := reportTimeline(recapOf(40, func(quantum int) []topic.Event {
		return []topic.Event{{ID: fmt.Sprint(quantum), Fingerprint: fmt.Sprint(quantum % 20), FirstSeen: start}}
	}))
	assert.Equal(t, []int{firstLanes, 20 - firstLanes, 2}, []int{len(line.Lanes), len(line.More), len(line.Lanes[0].Bars)})
}

func TestChartOfAnEndedTopicLeavesOutTheWait(t *testing.T) {
	row := recapOf(100, func(quantum int) []topic.Event {
		return []topic.Event{{ID: "a", FirstSeen: start, Users: max(0, 12-quantum)}}
	}).Rows[0]
	assert.Equal(t, start.Add(1000*time.Second), usersChart(row.Topic).to)
	row.Tell(&topic.Event{State: topic.Resolved, Reason: topic.Ended, Duration: time.Minute})
	assert.Equal(t, start.Add(130*time.Second), usersChart(row.Topic).to)
}
