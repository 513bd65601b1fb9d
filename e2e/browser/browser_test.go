package browser

import (
	"cmp"
	"context"
	"flag"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"
)

const root = "../.."

var (
	screenshots = flag.String("screenshots", "", "a folder for pictures of the demo's report")

	command string
	browser context.Context
)

func TestMain(m *testing.M) {
	if err := setUpAndRun(m); err != nil {
		log.Fatal(err)
	}
}

func setUpAndRun(m *testing.M) error {
	folder, err := os.MkdirTemp("", "logtopics-browser-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	command = filepath.Join(folder, "logtopics")
	build := exec.Command("go", "build", "-C", root, "-o", command, "./cmd/logtopics")
	build.Stderr = os.Stderr
	if err := build.Run(); err != nil {
		return err
	}

	// chromedp turns the sandbox off for root alone, with which Chromium would not start.
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(cmp.Or(os.Getenv("CHROMIUM"), "chromium")), chromedp.DisableGPU, chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))
	allocator, free := chromedp.NewExecAllocator(context.Background(), options...)
	defer free()
	var quit context.CancelFunc
	browser, quit = chromedp.NewContext(allocator)
	defer quit()
	if err := chromedp.Do(browser); err != nil {
		return err
	}
	m.Run()
	return nil
}

// tab shows a report.
type tab struct {
	t   *testing.T
	ctx context.Context
	url string
}

// open runs the command and shows its report. The test fails if the page loads anything else, or writes to the console.
func open(t *testing.T, stdin string, args ...string) *tab {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.html")
	run := exec.CommandContext(t.Context(), command, append(args, "--html", path)...)
	run.Stdin = strings.NewReader(stdin)
	output, err := run.CombinedOutput()
	require.NoError(t, err, "%s", output)

	ctx, closeTab := chromedp.NewContext(browser)
	t.Cleanup(closeTab)
	p := &tab{t: t, ctx: ctx, url: "file://" + path}
	p.do(chromedp.EmulateViewport(1200, 900))
	ctx, stop := context.WithTimeout(ctx, 3*time.Minute)
	p.ctx = ctx

	var listeners sync.WaitGroup
	requests, messages := chromedp.Events(ctx, network.RequestWillBeSent), chromedp.Console(ctx)
	listeners.Go(func() {
		for event, err := range requests {
			if err == nil && !strings.HasPrefix(event.Request.URL, p.url) && event.Request.URL != "data:," {
				t.Error("the page asked for", event.Request.URL)
			}
		}
	})
	listeners.Go(func() {
		for message, err := range messages {
			if err == nil {
				t.Errorf("the console says %+v", message)
			}
		}
	})
	t.Cleanup(func() {
		stop()
		listeners.Wait()
	})
	p.emulate("screen", "light")
	p.do(chromedp.Navigate(p.url))
	return p
}

func (p *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	require.NoError(p.t, chromedp.Do(p.ctx, steps...))
}

// press types as a keyboard does. chromedp.KeyEvent sends a key's character apart, where the page cannot prevent it.
func (p *tab) press(keys ...string) {
	p.t.Helper()
	for _, key := range strings.Join(keys, "") {
		events := kb.Encode(key)
		down, up := events[0], events[len(events)-1]
		down.Text = events[1].Text
		for _, event := range []*input.DispatchKeyEventParams{down, up} {
			_, err := chromedp.Call(p.ctx, input.DispatchKeyEvent, *event)
			require.NoError(p.t, err)
		}
	}
}

func (p *tab) emulate(media, scheme string) {
	p.t.Helper()
	_, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Media: media, Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
	require.NoError(p.t, err)
}

func get[T any](p *tab, action chromedp.Action[T]) T {
	p.t.Helper()
	value, err := chromedp.Run(p.ctx, action)
	require.NoError(p.t, err)
	return value
}

func evaluate[T any](p *tab, expression string) T {
	p.t.Helper()
	return get(p, chromedp.Evaluate[T](expression))
}

// texts returns the text of each element that matches a selector and can be seen.
func (p *tab) texts(selector string) []string {
	p.t.Helper()
	return evaluate[[]string](p, "[...document.querySelectorAll(`"+selector+"`)].filter(e => e.checkVisibility()).map(e => e.textContent)")
}

// focus returns the id of the element that has the focus, or else its class or tag.
func (p *tab) focus() string {
	p.t.Helper()
	return evaluate[string](p, "(e => e.id || e.className || e.localName)(document.activeElement)")
}
