package browser

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func (p *tab) awaitHeadline(start string) {
	p.t.Helper()
	p.await(fmt.Sprintf(`document.querySelector("h1").textContent.startsWith(%q)`, start))
}

// awaitRefresh waits until the page has been drawn anew.
func (p *tab) awaitRefresh() {
	p.t.Helper()
	evaluate[bool](p, `document.getElementById("content").old = true`)
	p.await(`!document.getElementById("content").old`)
}

func TestLivePageFollowsAnIncidentByItself(t *testing.T) {
	c := runCollector(t)
	p := visit(t, c.page)
	p.awaitHeadline("No record has come yet")
	c.send(shop(0, 4))
	p.awaitHeadline("Learning what is normal")
	assert.Len(t, p.texts(".timeline .chart"), 2)

	c.send(shop(4, 14))
	p.awaitHeadline("1 open topic")
	assert.Equal(t, "1 open topic · logtopics", get(p, chromedp.Title()))
	assert.Equal(t, 1, evaluate[int](p, "document.querySelectorAll('script, img, #bold').length"), "only the page's own script")
	assert.Contains(t, p.texts("article pre")[0], markup)
	assert.Equal(t, []string{markupService}, p.texts(".service"))

	c.send(shop(14, 23))
	p.await(`document.querySelector("#sight ~ article")`)
	assert.Equal(t, []string{markupService}, p.texts("#sight ~ article .service"))
	p.checkWidths()
	p.checkThemes()
}

func TestLivePageSaysWhatItSeesAndKeptQuietAbout(t *testing.T) {
	c := runCollector(t, "--set=connectors.log_topics.mute=[{pattern: gateway}]")
	var lines []line
	for i, l := range shop(0, 16) {
		lines = append(lines, l)
		if i%8 == 0 && l.Time.Before(start.Add(12*time.Minute)) {
			lines = append(lines, line{Time: l.Time, Service: "billing", Level: "info", Message: "sent an invoice"})
		}
		if i%20 == 0 && l.Time.After(start.Add(14*time.Minute)) {
			lines = append(lines, line{l.Time, "search", "error", fmt.Sprint("u", i%3), "query is too long"})
		}
	}
	c.send(lines)
	p := visit(t, c.page)
	assert.Equal(t, []string{"No open topic"}, p.texts("h1"))
	assert.Contains(t, p.texts("header .state")[0], "stopped")
	rows := func(list string) string { return strings.Join(p.texts("#"+list+" tbody tr"), "\n") }
	assert.Regexp(t, `billing\s*stopped`, rows("sources"))
	assert.Regexp(t, `web\s*user.id`, rows("services"))
	assert.Regexp(t, `billing\s*each record`, rows("services"))
	assert.Subset(t, p.texts("#verdicts .why"), []string{"muted", "too few users"})
	assert.Contains(t, rows("verdicts"), markupService)
	assert.NotContains(t, rows("verdicts"), "too long", "the words of fewer than min_users")
	assert.Equal(t, 1, evaluate[int](p, "document.querySelectorAll('script, img, #bold').length"), "only the page's own script")
	p.checkWidths()
	p.saveAll("sight", "footer")
	p.emulate("screen", "light")
	p.checkThemes()
}

func TestRefreshKeepsTheReadersPlace(t *testing.T) {
	c := runCollector(t)
	c.send(shop(0, 21))
	p := visit(t, c.page)
	p.do(chromedp.EmulateViewport(1200, 400))
	p.press("j")
	id := p.focus()
	top := fmt.Sprintf(`document.getElementById(%q).getBoundingClientRect().top`, id)
	before := evaluate[float64](p, top)

	c.send(shop(21, 23)) // a topic opens above the one being read
	p.awaitHeadline("1 open topic")
	assert.Equal(t, id, p.focus())
	assert.InDelta(t, before, evaluate[float64](p, top), 1)

	p.press("/", "stale")
	p.awaitRefresh()
	assert.Equal(t, []string{"search"}, p.texts(".service"))
	assert.Equal(t, "text", p.focus())
	p.press(kb.Escape)
	assert.Len(t, p.texts("article"), 2)

	linked := visit(t, c.page+"#"+id)
	linked.awaitRefresh()
	assert.Equal(t, id, evaluate[string](linked, `document.querySelector(".linked").id`))
	assert.Less(t, evaluate[float64](linked, top), 450.0)
}

func TestPageSaysWhenTheCollectorIsGone(t *testing.T) {
	c, p := runCollector(t), newTab(t)
	p.do(chromedp.Navigate(c.page))
	assert.Empty(t, p.texts("#stale"))
	c.stop()
	p.await(`!document.getElementById("stale").hidden`)
	assert.Contains(t, p.texts("#stale")[0], "out of date")
}

func TestAnotherSiteCannotReadThePage(t *testing.T) {
	c, p := runCollector(t), newTab(t)
	read := func(url string) string {
		evaluate[bool](p, fmt.Sprintf(`window.got = ""; fetch(%q).then(r => r.text(), () => "refused").then(text => window.got = text); true`, url))
		p.await("window.got")
		return evaluate[string](p, "window.got")
	}
	p.do(chromedp.Navigate(c.page))
	assert.Contains(t, read(c.page+"api/topics"), `"topics"`)

	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<p>another site") }))
	defer other.Close()
	p.do(chromedp.Navigate(other.URL))
	assert.Equal(t, "refused", read(c.page+"api/topics"))

	p.do(chromedp.Navigate(strings.Replace(c.page, "127.0.0.1", reboundName, 1)))
	assert.Contains(t, read("/api/topics"), "does not answer to this host name")
}

func TestLiveDemo(t *testing.T) {
	file, err := os.Open(filepath.Join(root, "demo", "recording.jsonl.gz"))
	require.NoError(t, err)
	defer file.Close()
	recording, err := gzip.NewReader(file)
	require.NoError(t, err)

	// The recording is played until its second fault has gone on for a while.
	const length = 21 * time.Minute
	var lines []line
	for decoder := json.NewDecoder(recording); len(lines) == 0 || lines[len(lines)-1].Time.Sub(lines[0].Time) < length; {
		var record struct {
			Time             time.Time
			Service, Message string
		}
		require.NoError(t, decoder.Decode(&record))
		lines = append(lines, line{Time: record.Time, Service: record.Service, Message: record.Message})
	}
	c := runCollector(t)
	for batch := range slices.Chunk(lines, 500) {
		c.send(batch)
	}

	p := visit(t, c.page)
	assert.Contains(t, p.texts("h1")[0], "open topic")
	assert.Contains(t, p.texts("mark"), "slots")
	p.saveAll("page", first+" h3")
}
