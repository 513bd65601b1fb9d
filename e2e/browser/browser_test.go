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

const (
	root = "../.."
	// reboundName is the one name that the browser resolves, to loopback.
	reboundName = "rebound.test"
)

var (
	screenshots = flag.String("screenshots", "", "a folder for pictures of the demo's report and page")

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
		chromedp.Flag("host-resolver-rules", "MAP "+reboundName+" 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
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

// tab shows a page.
type tab struct {
	t   *testing.T
	ctx context.Context
}

// open runs the command and shows its report.
func open(t *testing.T, stdin string, args ...string) *tab {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.html")
	run := exec.CommandContext(t.Context(), command, append(args, "--html", path)...)
	run.Stdin = strings.NewReader(stdin)
	output, err := run.CombinedOutput()
	require.NoError(t, err, "%s", output)

	return visit(t, "file://"+path)
}

func newTab(t *testing.T) *tab {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(browser)
	t.Cleanup(closeTab)
	p := &tab{t: t, ctx: ctx}
	p.do(chromedp.EmulateViewport(1200, 900))
	ctx, stop := context.WithTimeout(ctx, 5*time.Minute)
	t.Cleanup(stop)
	p.ctx = ctx
	return p
}

// visit shows a page. The test fails if the page loads anything but itself, or writes to the console.
func visit(t *testing.T, url string) *tab {
	t.Helper()
	p := newTab(t)
	page, _, _ := strings.Cut(url, "#")
	ctx, stop := context.WithCancel(p.ctx)

	var listeners sync.WaitGroup
	requests, messages := chromedp.Events(ctx, network.RequestWillBeSent), chromedp.Console(ctx)
	listeners.Go(func() {
		for event, err := range requests {
			if err == nil && !strings.HasPrefix(event.Request.URL, page) && event.Request.URL != "data:," {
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
	p.do(chromedp.Navigate(url))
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

// await waits until an expression holds.
func (p *tab) await(expression string) {
	p.t.Helper()
	for deadline := time.Now().Add(time.Minute); !evaluate[bool](p, "Boolean("+expression+")"); time.Sleep(100 * time.Millisecond) {
		require.True(p.t, time.Now().Before(deadline), "waited for %s in: %s", expression, p.texts("header"))
	}
}

// save keeps a picture, if they are asked for.
func (p *tab) save(name string, picture chromedp.Action[[]byte]) {
	p.t.Helper()
	if *screenshots != "" {
		require.NoError(p.t, os.WriteFile(filepath.Join(*screenshots, name), get(p, picture), 0o600))
	}
}

// saveAll keeps the page for the docs, down to the top of an element, and then whole in each theme and width.
func (p *tab) saveAll(name, until string) {
	p.t.Helper()
	p.do(chromedp.EmulateViewport(1120, 900))
	p.do(chromedp.EmulateViewport(1120, evaluate[int64](p, "document.querySelector(`"+until+"`).offsetTop")))
	p.save(name+".png", chromedp.CaptureScreenshot())
	for _, scheme := range []string{"light", "dark"} {
		p.emulate("screen", scheme)
		for device, width := range map[string]int64{"desktop": 1200, "phone": 390} {
			p.do(chromedp.EmulateViewport(width, 800))
			p.save(name+"-"+device+"-"+scheme+".png", chromedp.FullScreenshot(100))
		}
	}
}

// focus returns the id of the element that has the focus, or else its class or tag.
func (p *tab) focus() string {
	p.t.Helper()
	return evaluate[string](p, "(e => e.id || e.className || e.localName)(document.activeElement)")
}
