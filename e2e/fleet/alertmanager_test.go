package fleet

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

// lapseAfter is short, so that a test can outwait it, but longer than a collector takes to start on a busy machine.
const lapseAfter = 12 * time.Second

func TestTwoDetectorsPageOnce(t *testing.T) {
	t.Parallel()
	am, site := startAlertmanager(t), rig.NewSite()
	config := alertingConfig(t).Write(t)
	first, second := am.startCollector(config, t.TempDir()), am.startCollector(config, t.TempDir())
	healthy, fault, recovery := site.Healthy(rig.ToLearn), site.Failing(2*rig.ToOpen, rig.PaymentFault), site.Healthy(rig.ToResolve)
	first.Send(slices.Concat(healthy, fault)...)
	second.Send(slices.Concat(healthy, fault[2:])...) // so its topic has another time and id
	page := am.hook.await(1)[0].Alerts[0]
	assert.Contains(t, page.Annotations["summary"], "shop: ")
	assert.Contains(t, page.Annotations["summary"], "certificate expired")
	assert.Contains(t, page.GeneratorURL, "/#topic-"+page.Annotations["topic_id"])
	assert.WithinDuration(t, time.Now(), page.StartsAt, time.Minute, "the records' clock is months away")

	time.Sleep(lapseAfter / 2)
	first.Send(recovery...)
	time.Sleep(lapseAfter + time.Second)
	require.Equal(t, []string{"firing"}, am.hook.statuses(), "the second detector still sees the trouble")
	second.Send(recovery...)
	assert.Contains(t, am.hook.await(2)[1].Alerts[0].Annotations["summary"], "Resolved: ")
	assert.Equal(t, []string{"firing", "resolved"}, am.hook.statuses())
}

func TestAnAlertOutlivesARestartButNotTheCollector(t *testing.T) {
	t.Parallel()
	am, site := startAlertmanager(t), rig.NewSite()
	config, disk := alertingConfig(t).Write(t), t.TempDir()
	collector := am.startCollector(config, disk)
	collector.Send(slices.Concat(site.Healthy(rig.ToLearn), site.Failing(rig.ToOpen, rig.PaymentFault))...)
	am.hook.await(1)
	collector.Stop()
	collector = am.startCollector(config, disk)
	time.Sleep(lapseAfter + time.Second)
	require.Equal(t, []string{"firing"}, am.hook.statuses())
	collector.Kill()
	am.hook.await(2)
	assert.Equal(t, []string{"firing", "resolved"}, am.hook.statuses())
}

func TestTenantsArePagedAndSilencedApart(t *testing.T) {
	t.Parallel()
	am, config := startAlertmanager(t), alertingConfig(t)
	config.Section("receivers").Section("otlp").Section("protocols").Section("http")["include_metadata"] = true
	config.Section("connectors").Section("log_topics")["metadata_keys"] = []string{"X-Tenant"}
	collector := am.startCollector(config.Write(t), t.TempDir())
	fail := func(tenant string) {
		site := rig.NewSite()
		collector.SendAs(tenant, slices.Concat(site.Healthy(rig.ToLearn), site.Failing(rig.ToOpen, rig.PaymentFault))...)
	}
	fail("acme")
	fingerprint := am.hook.await(1)[0].Alerts[0].Labels["fingerprint"]
	am.tool("silence", "add", "--author=test", "--comment=known", `fingerprint="`+fingerprint+`"`, "x_tenant=globex")
	fail("globex")
	rig.Await(t, "a silenced alert", func() bool { return strings.Contains(am.tool("alert", "query", "--silenced"), "certificate expired") })
	fail("initech")
	var paged []map[string]string
	for _, notification := range am.hook.await(2) {
		paged = append(paged, notification.Alerts[0].Labels)
	}
	assert.Equal(t, []map[string]string{
		{"alertname": "LogTopic", "fingerprint": fingerprint, "x_tenant": "acme"},
		{"alertname": "LogTopic", "fingerprint": fingerprint, "x_tenant": "initech"},
	}, paged)
}

func TestSlackExample(t *testing.T) {
	t.Parallel()
	hook, site, page := newWebhook(t), rig.NewSite(), rig.FreeAddress(t)
	collector := rig.Fleet.Start(t, rig.Path("examples/slack.yaml"), "SLACK_WEBHOOK="+hook.url+"/sesame", "TOPICS_PAGE="+page)
	collector.Send(slices.Concat(site.Healthy(rig.ToLearn), site.Failing(rig.ToOpen, rig.PaymentFault+" <!channel>"), site.Healthy(rig.ToResolve))...)
	collector.Stop()
	messages := hook.await(2)
	assert.Regexp(t, "^\\*New error\\* in `shop`: `.*certificate expired", messages[0].Text)
	assert.Regexp(t, `^\*Resolved\*`, messages[len(messages)-1].Text)
	for _, message := range messages {
		assert.Contains(t, message.Text, "<http://"+page+"/#topic-")
		assert.NotContains(t, message.Text, "<!")
	}
	assert.NotContains(t, collector.Output(), "sesame")
}

func alertingConfig(t *testing.T) rig.Config {
	t.Helper()
	config := rig.ParseConfig(t, rig.Files(t, "examples/alertmanager.yaml")[0].Text)
	config.Section("exporters").Section("log_topics/alertmanager")["lapse_after"] = lapseAfter.String()
	return config
}

type alertmanager struct {
	t    *testing.T
	url  string
	hook *webhook
}

// startAlertmanager runs the example's configuration, with a shorter interval and a webhook of its own, and with no gossip.
func startAlertmanager(t *testing.T) alertmanager {
	t.Helper()
	dir, address, hook := t.TempDir(), rig.FreeAddress(t), newWebhook(t)
	config := filepath.Join(dir, "alertmanager.yml")
	text := strings.NewReplacer("http://localhost:5001", hook.url, "1m", "200ms").Replace(rig.Files(t, "examples/alertmanager/alertmanager.yml")[0].Text)
	require.Contains(t, text, hook.url)
	require.NoError(t, os.WriteFile(config, []byte(text), 0o600))
	rig.Run(t, exec.Command("prometheus-alertmanager", "--config.file", config, "--storage.path", dir,
		"--web.listen-address", address, "--cluster.listen-address=")).AwaitOutput("Listening on", 1)
	return alertmanager{t, "http://" + address, hook}
}

func (a alertmanager) startCollector(config, disk string) *rig.Collector {
	a.t.Helper()
	return rig.Fleet.Start(a.t, config, "ALERTMANAGER="+a.url, "STATE_DIR="+disk, "TOPICS_PAGE="+rig.FreeAddress(a.t))
}

func (a alertmanager) tool(args ...string) string {
	a.t.Helper()
	output, err := exec.Command("amtool", append(args, "--alertmanager.url", a.url)...).CombinedOutput()
	require.NoError(a.t, err, "%s", output)
	return string(output)
}

// notification is what Alertmanager posts, or with Text a message to Slack.
type notification struct {
	Text, Status string
	Alerts       []struct {
		Labels, Annotations map[string]string
		StartsAt            time.Time
		GeneratorURL        string
	}
}

type webhook struct {
	t   *testing.T
	url string

	mu  sync.Mutex
	got []notification
}

func newWebhook(t *testing.T) *webhook {
	t.Helper()
	w := &webhook{t: t}
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		var n notification
		assert.NoError(t, json.NewDecoder(r.Body).Decode(&n))
		w.mu.Lock()
		defer w.mu.Unlock()
		w.got = append(w.got, n)
	}))
	t.Cleanup(server.Close)
	w.url = server.URL
	return w
}

// await returns the notifications once there are at least n.
func (w *webhook) await(n int) (got []notification) {
	w.t.Helper()
	rig.Await(w.t, "a notification", func() bool {
		w.mu.Lock()
		defer w.mu.Unlock()
		got = slices.Clone(w.got)
		return len(got) >= n
	})
	return got
}

func (w *webhook) statuses() (statuses []string) {
	for _, n := range w.await(0) {
		statuses = append(statuses, n.Status)
	}
	return statuses
}
