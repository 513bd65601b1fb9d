package browser

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	markup        = `<img src=x onerror="document.title='run'"></pre></script><script>document.title='run'</script>&amp;`
	markupService = `<b id="bold">pay"ments</b>`

	// The cards of the first two rows.
	first, second = "article:nth-of-type(1)", "article:nth-of-type(2)"
)

var start = time.Date(2026, 3, 2, 14, 0, 0, 0, time.UTC)

// line is a record of the shop.
type line struct {
	Time    time.Time `json:"time"`
	Service string    `json:"service"`
	Level   string    `json:"level"`
	User    string    `json:"user_id"`
	Message string    `json:"msg"`
}

// shop returns some of 30 minutes of logs in which payments fail with markup in their lines, and later search warns.
func shop(fromMinute, toMinute int) (lines []line) {
	for i := fromMinute * 60 * 4; i < toMinute*60*4; i++ {
		at := time.Duration(i) * time.Second / 4
		service, level, message := "web", "info", []string{"listed the products", "updated the basket", "accepted the order"}[i%3]
		switch minute := int(at.Minutes()); {
		case minute == 13 && i%2 == 0:
			service, level, message = markupService, "error", "card gateway refused "+markup+" "+strings.Repeat("w", 300)
		case minute == 22 && i%8 == 0:
			service, level, message = "search", "warn", "index shard is stale"
		}
		lines = append(lines, line{start.Add(at), service, level, fmt.Sprint("u", i%4999), message})
	}
	return lines
}

// twoFaults returns all of the shop's logs, as JSON Lines.
func twoFaults() string {
	var log strings.Builder
	for _, l := range shop(0, 30) {
		_ = json.NewEncoder(&log).Encode(l)
	}
	return log.String()
}

func TestMarkupStaysText(t *testing.T) {
	p := open(t, twoFaults())
	assert.Equal(t, "2 topics in 7,200 records · logtopics", get(p, chromedp.Title()))
	assert.Equal(t, 1, evaluate[int](p, "document.querySelectorAll('script, img, #bold').length"), "only the page's own script")
	assert.Contains(t, p.texts(first + " pre")[0], markup)
	assert.Equal(t, []string{markupService, "search"}, p.texts(".service"))
}

func TestTopicHasItsFigures(t *testing.T) {
	p := open(t, twoFaults())
	assert.ElementsMatch(t, []string{"index", "shard", "stale"}, p.texts(second+" .graph text"))
	assert.Len(t, p.texts(second+" .graph line"), 3)
	assert.Equal(t, []string{"index", "shard", "stale"}, p.texts(second+" mark"))
	assert.Len(t, p.texts(second+" :is(.line.seen, .line.expected)"), 2)

	// The second fault is the 23rd of 30 minutes.
	place := evaluate[[2]float64](p, `{
		const chart = document.querySelector(".timeline .chart").getBoundingClientRect();
		const bar = document.querySelector(".lanes li:nth-child(2) .bar").getBoundingClientRect();
		[bar.left, bar.right].map(x => 30 * (x - chart.left) / chart.width)
	}`)
	assert.InDeltaSlice(t, []float64{22, 23}, place[:], 0.05)
}

func TestFilter(t *testing.T) {
	p := open(t, twoFaults())
	expect := func(numbers ...string) {
		t.Helper()
		assert.ElementsMatch(t, numbers, p.texts("article .number"))
		assert.ElementsMatch(t, numbers, p.texts(".lanes .number"))
	}
	p.press("/", "STALE shard")
	expect("2")
	assert.Equal(t, []string{"The filter shows 1 of 2."}, p.texts("#shown"))
	p.press(" jk")
	expect()
	p.press(kb.Escape)
	expect("1", "2")
	p.press("<img")
	expect("1")

	p.press(kb.Escape, kb.Tab, kb.ArrowDown)
	assert.Equal(t, markupService, evaluate[string](p, "document.activeElement.value"))
	expect("1")
	p.press(kb.Escape, kb.Tab, kb.End)
	assert.Equal(t, "WARN", evaluate[string](p, "document.activeElement.value"))
	expect("2")
}

func TestKeyboard(t *testing.T) {
	p := open(t, twoFaults())
	for _, want := range []string{"theme", "text", "service", "level", "a", "a"} {
		p.press(kb.Tab)
		require.Equal(t, want, p.focus())
	}
	ids := evaluate[[]string](p, `[...document.querySelectorAll("article")].map(e => e.id)`)
	assert.Regexp(t, "^topic-[0-9a-f]{16}$", ids[0])
	p.press(kb.Enter)
	p.await("location.hash")
	assert.Equal(t, ids[1], p.focus())
	p.press("k")
	assert.Equal(t, ids[0], p.focus())
	p.press("j")
	for range 5 {
		if p.focus() != "chart" { // links come first
			p.press(kb.Tab)
		}
	}
	p.press(kb.End, kb.ArrowLeft)
	assert.Regexp(t, `^14:2\d:\d0 · 30 users, [\d.]+ expected$`, p.texts(second + " output")[0])
	p.press("/", "card", kb.Enter)
	assert.Equal(t, ids[0], p.focus())
}

func TestThemes(t *testing.T) {
	open(t, twoFaults()).checkThemes()
}

func (p *tab) checkThemes() {
	t := p.t
	expect := func(dark bool) {
		t.Helper()
		// The contrast is that of WCAG 2, between each text and the nearest opaque background.
		got := evaluate[struct {
			Page  float64
			Faint []string
		}](p, `{
			const luminance = colour => colour.match(/[\d.]+/g).slice(0, 3).map(c => c / 255)
				.map(c => c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4).reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0.05);
			const behind = e => (colour => colour.startsWith("rgb(") ? luminance(colour) : behind(e.parentElement))(getComputedStyle(e).backgroundColor);
			const contrast = e => (ratio => Math.max(ratio, 1 / ratio))(luminance(getComputedStyle(e).color) / behind(e));
			const texts = [...document.body.querySelectorAll("*")].filter(e => e.checkVisibility() && e.textContent);
			({Page: behind(document.body), Faint: texts.filter(e => contrast(e) < 4.5).map(e => e.outerHTML)})
		}`)
		assert.Equal(t, dark, got.Page < 0.5)
		assert.Empty(t, got.Faint)
	}
	expect(false)
	p.emulate("screen", "dark")
	expect(true)
	evaluate[bool](p, `document.getElementById("theme").focus(), true`)
	p.press(kb.Enter)
	expect(false)
	p.press(kb.Enter)
	expect(true)

	p.emulate("print", "dark")
	expect(false)
	assert.Empty(t, p.texts("button, form"))
}

func TestNothingSpillsOverAtAnyWidth(t *testing.T) {
	open(t, twoFaults()).checkWidths()
}

func (p *tab) checkWidths() {
	t := p.t
	for _, width := range []int64{320, 390, 700, 1200} {
		p.do(chromedp.EmulateViewport(width, 800))
		assert.LessOrEqual(t, evaluate[int64](p, "document.documentElement.scrollWidth"), width)
		assert.Empty(t, evaluate[[]string](p, `[...document.querySelectorAll(".times")].flatMap(axis =>
			[...axis.children].filter(e => e.checkVisibility()).filter((e, i, all) =>
				i > 0 && e.getBoundingClientRect().left < all[i-1].getBoundingClientRect().right).map(e => e.textContent))`), "labels that overlap")
	}
}

func TestPageIsCompleteWithoutItsScript(t *testing.T) {
	p := open(t, twoFaults())
	_, err := chromedp.Call(p.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
	require.NoError(t, err)
	p.do(chromedp.Reload())
	assert.Len(t, p.texts("article .chart, article .graph"), 4)
	assert.Empty(t, p.texts("button, form"))
}

func TestPageWithoutATopic(t *testing.T) {
	p := open(t, twoFaults(), "--min-users", "5000")
	assert.Contains(t, p.texts("#why")[0], "A topic takes 5000 users")
	assert.Len(t, p.texts(".timeline .chart"), 1)
}

func TestDemo(t *testing.T) {
	p := open(t, "", filepath.Join(root, "demo", "recording.jsonl.gz"))
	assert.Subset(t, p.texts("mark"), []string{"connect", "slots"})
	p.saveAll("report", second)
	p.emulate("print", "dark")
	p.save("report.pdf", chromedp.PrintToPDF())
}

func TestTopicsWithOneFingerprintShareARowAndKeepTheirLinks(t *testing.T) {
	var log strings.Builder
	for s := 0; s < 6*3600; s += 2 {
		at, line := start.Add(time.Duration(s)*time.Second).Format(time.RFC3339), "level=info msg=\"listed the products\""
		if into := s % (3 * 3600); into > 7200 && into < 7320 {
			line = "level=error msg=\"card gateway refused\""
		}
		fmt.Fprintf(&log, "time=%s user_id=u%d %s\n", at, s%4999, line)
	}
	p := open(t, log.String())
	assert.Len(t, p.texts("article"), 1)
	assert.Len(t, p.texts(".lanes li .bar"), 2)
	assert.Empty(t, p.texts(".others li"))

	evaluate[string](p, `location.hash = document.querySelector(".others li").id`)
	p.await(`document.querySelector(".others li.linked")?.checkVisibility()`)
	evaluate[string](p, `location.hash = "topic-0000"`)
	p.await(`!document.getElementById("gone").hidden`)
}
