package logtopicsexporter

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/client"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/storetest"
)

type alert struct {
	Labels, Annotations map[string]string
	StartsAt, EndsAt    time.Time
	GeneratorURL        string
}

// pager stands for Alertmanager, and counts a page whenever an alert begins to fire. The real one is in e2e/fleet.
type pager struct {
	mu     sync.Mutex
	alerts map[string]alert
	pages  int
	down   bool
	orgs   map[string]string // the metadata X-Org that each alert was last sent with
}

func newPager() *pager { return &pager{alerts: map[string]alert{}, orgs: map[string]string{}} }

func (p *pager) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	firing := p.firing()
	p.mu.Lock()
	defer p.mu.Unlock()
	var posted []alert
	switch {
	case p.down:
		w.WriteHeader(http.StatusServiceUnavailable)
	case r.URL.Path != "/base/api/v2/alerts":
		w.WriteHeader(http.StatusNotFound)
	case r.Method == http.MethodGet:
		_ = json.NewEncoder(w).Encode(firing)
	case json.NewDecoder(r.Body).Decode(&posted) != nil:
		w.WriteHeader(http.StatusBadRequest)
	}
	for _, a := range posted {
		name := fmt.Sprint(a.Labels)
		if a.EndsAt.After(time.Now()) && !p.alerts[name].EndsAt.After(time.Now()) {
			p.pages++
		}
		p.alerts[name], p.orgs[name] = a, fmt.Sprint(client.FromContext(r.Context()).Metadata.Get("x-org"))
	}
}

func (p *pager) all() (alerts []alert) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, name := range slices.Sorted(maps.Keys(p.alerts)) {
		alerts = append(alerts, p.alerts[name])
	}
	return alerts
}

func (p *pager) firing() []alert {
	return slices.DeleteFunc(p.all(), func(a alert) bool { return !a.EndsAt.After(time.Now()) })
}

func (p *pager) setDown(down bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.down = down
}

func (p *pager) expect(t *testing.T, firing, pages int) {
	t.Helper()
	require.Len(t, p.firing(), firing, "firing alerts")
	p.mu.Lock()
	defer p.mu.Unlock()
	require.Equal(t, pages, p.pages, "pages")
}

func (p *pager) summary() string { return p.all()[0].Annotations["summary"] }

func TestAnAlertsLife(t *testing.T) {
	a := opened("a")
	story(t, "it says what is wrong, by the wall clock", func(t *testing.T) {
		p, began := newPager(), time.Now().UTC()
		startWired(t, "alertmanager", p, settings{"page_url": "http://localhost:55690", "labels": settings{"team": "pay"}}).send(a)
		const link = "http://localhost:55690/#topic-a"
		assert.Equal(t, []alert{{
			Labels: map[string]string{"alertname": "LogTopic", "fingerprint": "00ff", "team": "pay"},
			Annotations: map[string]string{
				"summary": "payment: pool is full", "description": "10 users (0.2 expected) since 2031-03-02 09:00:00 UTC.",
				"title": "pool is full", "services": "payment", "severity": "error", "users": "10", "topic_id": "a", "link": link,
			},
			StartsAt: began, EndsAt: began.Add(3 * time.Minute), GeneratorURL: link,
		}}, p.firing())
	})
	story(t, "it lasts through pauses and changes, and ends at once", func(t *testing.T) {
		p := newPager()
		x := startWired(t, "alertmanager", p, settings{"include_examples": true})
		x.send(a)
		assert.Equal(t, a.Examples[0], p.all()[0].Annotations["examples"])
		changed := a
		changed.Title, changed.Services = "pool is gone", []string{"cart", "payment"}
		for _, severity := range []plog.SeverityNumber{plog.SeverityNumberFatal, plog.SeverityNumberInfo} {
			pass(45 * time.Minute)
			x.send(updated(changed, 99, severity))
			p.expect(t, 1, 1)
		}
		assert.Equal(t, "cart, payment: pool is gone", p.summary())
		x.send(resolved(updated(a, 1, plog.SeverityNumberInfo), topic.Ended))
		p.expect(t, 0, 1)
		assert.Equal(t, "Resolved: payment: pool is full", p.summary())

		x.send(a, updated(a, 99, plog.SeverityNumberError)) // late copies
		pass(time.Minute)
		p.expect(t, 0, 1)
		x.send(opened("b"))
		p.expect(t, 1, 2)
	})
	story(t, "it waits for min_severity", func(t *testing.T) {
		p, mild := newPager(), a
		mild.Severity = int32(plog.SeverityNumberWarn4)
		x := startWired(t, "alertmanager", p, settings{"min_severity": "ERROR"})
		x.send(mild)
		assert.Empty(t, p.all())
		x.send(updated(mild, 10, plog.SeverityNumberError))
		p.expect(t, 1, 1)
	})
	story(t, "it lapses without the collector", func(t *testing.T) {
		p := newPager()
		x := startWired(t, "alertmanager", p, nil)
		x.send(a)
		x.stop()
		pass(2 * time.Minute)
		p.expect(t, 1, 1)
		pass(time.Minute)
		p.expect(t, 0, 1)
	})
	story(t, "it ends if its detector is never heard of again", func(t *testing.T) {
		p := newPager()
		startWired(t, "alertmanager", p, nil).send(a)
		pass(61 * time.Minute)
		p.expect(t, 0, 1)
		assert.Contains(t, p.summary(), "No word from the detector")
	})
	story(t, "it gets through once Alertmanager is back", func(t *testing.T) {
		for _, retry := range []bool{true, false} {
			p := newPager()
			x := startWired(t, "alertmanager", p, settings{"retry_on_failure": settings{"enabled": retry}})
			for i, e := range []topic.Event{a, resolved(a, topic.Ended)} {
				p.setDown(true)
				x.send(e)
				pass(time.Minute)
				p.setDown(false)
				pass(time.Minute)
				p.expect(t, 1-i, 1)
			}
		}
	})
}

func TestNoDataIsNoAllClear(t *testing.T) {
	a, b := opened("a"), opened("b")
	story(t, "the alert stays for an hour", func(t *testing.T) {
		p := newPager()
		startWired(t, "alertmanager", p, nil).send(a, resolved(a, topic.NoData))
		pass(59 * time.Minute)
		p.expect(t, 1, 1)
		pass(2 * time.Minute)
		p.expect(t, 0, 1)
		assert.Equal(t, "No data: payment: pool is full", p.summary())
	})
	story(t, "the trouble's next topic takes it over", func(t *testing.T) {
		p := newPager()
		x := startWired(t, "alertmanager", p, nil)
		x.send(a, resolved(a, topic.NoData))
		x.send(b)
		p.expect(t, 1, 1)
		x.send(resolved(b, topic.Ended))
		p.expect(t, 0, 1)
	})
}

func TestOneTroubleIsOneAlert(t *testing.T) {
	a, b := opened("a"), opened("b")
	b.Title, b.Users = "no room in the pool", 20
	story(t, "two topics", func(t *testing.T) {
		p := newPager()
		x := startWired(t, "alertmanager", p, nil)
		x.send(b, a)
		assert.Contains(t, p.summary(), b.Title, "the larger one speaks")
		x.send(merged(b, "a"))
		p.expect(t, 1, 1)
		assert.Equal(t, "payment: "+a.Title, p.summary())
		x.send(merged(a, "c"))
		p.expect(t, 0, 1)
	})
	for _, lag := range []time.Duration{0, time.Second, 10 * time.Minute} {
		for first := range 2 {
			story(t, fmt.Sprintf("two collectors, of which number %d ends %v earlier", first, lag), func(t *testing.T) {
				p := newPager()
				both := []*running{startWired(t, "alertmanager", p, nil), startWired(t, "alertmanager", p, nil)}
				events := []topic.Event{a, b}
				both[0].send(a)
				both[1].send(b)
				pass(time.Minute)
				both[first].send(resolved(events[first], topic.Ended))
				p.expect(t, 1, 1)
				pass(lag)
				p.expect(t, 1, 1)
				both[1-first].send(resolved(events[1-first], topic.Ended))
				pass(30 * time.Second)
				p.expect(t, 0, 1)
			})
		}
	}
}

func TestAlertsOutliveARestart(t *testing.T) {
	a := opened("a")
	stored := settings{"storage": storetest.ID.String()}
	story(t, "with storage", func(t *testing.T) {
		p, disk := newPager(), storetest.New()
		x := startWired(t, "alertmanager", p, stored, disk)
		x.sendLogs(withMetadata(t, client.Info{}, "x-org", "acme"), emit.Logs("", []topic.Event{a}))
		asAtACrash := disk.Clone()
		x.stop()
		pass(2 * time.Minute)
		startWired(t, "alertmanager", p, stored, asAtACrash)
		pass(15 * time.Minute)
		p.expect(t, 1, 1)
		assert.Equal(t, "payment: pool is full", p.summary())
	})
	story(t, "without, the end is still told", func(t *testing.T) {
		p := newPager()
		x := startWired(t, "alertmanager", p, nil)
		x.send(a)
		x.stop()
		startWired(t, "alertmanager", p, nil).send(resolved(a, topic.Ended))
		pass(30 * time.Second)
		p.expect(t, 0, 1)
	})
	story(t, "damaged state is reported and replaced", func(t *testing.T) {
		p, disk := newPager(), storetest.New()
		require.NoError(t, disk.Set(t.Context(), "topics", []byte(`[{"id":`)))
		x := startWired(t, "alertmanager", p, stored, disk)
		x.send(a)
		p.expect(t, 1, 1)
		assert.Equal(t, 1, x.log.FilterMessageSnippet("Could not restore").Len())
		assert.True(t, json.Valid(disk.WithPrefix("topics")["topics"]))
	})
}
