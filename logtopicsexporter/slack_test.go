package logtopicsexporter

import (
	"encoding/json"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/client"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/storetest"
)

// channel stands for an incoming webhook, and holds each message to the limits in Slack's reference.
type channel struct {
	t       *testing.T
	answers []int // the status of each of the first requests; 429 asks for a minute's pause

	mu       sync.Mutex
	requests []time.Time
	messages []string
}

func (c *channel) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.requests = append(c.requests, time.Now())
	if n := len(c.requests) - 1; n < len(c.answers) && c.answers[n] != http.StatusOK {
		if c.answers[n] == http.StatusTooManyRequests {
			w.Header().Set("Retry-After", "60")
		}
		http.Error(w, "some_reason", c.answers[n])
		return
	}
	type text struct {
		Type, Text string
		Verbatim   bool
	}
	var message struct {
		Text   string
		Blocks []struct {
			Text     *text
			Elements []text
		}
	}
	assert.Equal(c.t, "POST /base application/json", r.Method+" "+r.URL.Path+" "+r.Header.Get("Content-Type"))
	assert.NoError(c.t, json.NewDecoder(r.Body).Decode(&message))
	length := func(s string) int { return len(utf16.Encode([]rune(s))) }
	var shown []string
	for _, block := range message.Blocks {
		if block.Text != nil {
			block.Elements = []text{*block.Text}
		}
		for _, element := range block.Elements {
			assert.True(c.t, element.Verbatim && element.Type == "mrkdwn" && element.Text != "", element)
			assert.LessOrEqual(c.t, length(element.Text), 3000)
			shown = append(shown, element.Text)
		}
	}
	assert.LessOrEqual(c.t, length(message.Text), 4000)
	assert.Equal(c.t, message.Text, strings.Join(shown, "\n"))
	c.messages = append(c.messages, message.Text)
}

func (c *channel) texts() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.messages)
}

// news returns the bold words with which each message begins.
func (c *channel) news() (news []string) {
	for _, text := range c.texts() {
		news = append(news, strings.Split(text, "*")[1])
	}
	return news
}

func TestWhatSlackIsTold(t *testing.T) {
	const info, warn, severe = plog.SeverityNumberInfo, plog.SeverityNumberWarn, plog.SeverityNumberError
	a, b, mild, chatter := opened("a"), opened("b"), opened("c"), opened("d")
	mild.Severity, chatter.Severity = int32(warn), int32(info)
	for name, c := range map[string]struct {
		events []topic.Event
		news   []string
	}{
		"a sign of life is no news": {[]topic.Event{a, updated(a, 49, severe+1), resolved(a, topic.Ended)}, []string{"New error", "Resolved"}},
		"growth counts from the last message": {
			[]topic.Event{a, updated(a, 30, severe), updated(a, 50, severe), updated(a, 5, severe), updated(a, 249, severe)},
			[]string{"New error", "Growing error"},
		},
		"a severity is news once": {
			[]topic.Event{mild, updated(mild, 10, severe), updated(mild, 10, warn), updated(mild, 10, severe)},
			[]string{"New warning", "Escalated to error"},
		},
		"below min_severity":      {[]topic.Event{chatter, updated(chatter, 500, info), resolved(chatter, topic.Ended)}, nil},
		"up to it and down again": {[]topic.Event{chatter, updated(chatter, 10, warn), resolved(chatter, topic.Ended)}, []string{"Ongoing warning", "Resolved"}},
		"copies":                  {[]topic.Event{a, a, resolved(a, topic.Ended), a, resolved(a, topic.Ended)}, []string{"New error", "Resolved"}},
		"a return":                {[]topic.Event{a, resolved(a, topic.Ended), b}, []string{"New error", "Resolved", "New error"}},
		"ends that are no all-clear": {
			[]topic.Event{resolved(a, topic.NoData), resolved(b, topic.BecameNormal), merged(mild, "a"), resolved(opened("e"), "of_a_later_release")},
			[]string{"No data", "Now taken as normal", "Merged", "No longer followed"},
		},
	} {
		story(t, name, func(t *testing.T) {
			slack := &channel{t: t}
			startWired(t, "slack", slack, nil).send(c.events...)
			assert.Equal(t, c.news, slack.news())
		})
	}
}

func TestHowSlackMessagesRead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		slack, a, b, c := &channel{t: t}, opened("a"), opened("b"), opened("c")
		a.ConfinedTo, a.Recurrences, a.Title = []string{"service.version=2.4.1"}, 2, "no pool for <*>"
		b.CountedBy = "record"
		startWired(t, "slack", slack, settings{"page_url": "https://ops.example/topics/"}).send(a, b, c, merged(c, "a"), resolved(b, topic.NoData))
		footer := func(id string) string {
			return "\n<https://ops.example/topics/#topic-" + id + "|Open the topic> · fingerprint `00ff`"
		}
		texts := slack.texts()
		assert.Equal(t, "*New error* in `payment`: `no pool for &lt;*&gt;`\n"+
			"10 users (0.2 expected) since 2031-03-02 09:00:00 UTC. Seen 2 times before.\n"+
			"Only on `service.version=2.4.1`"+footer("a"), texts[0])
		assert.Equal(t, "*Merged* in `payment`: `pool is full`\n"+
			"It goes on as part of another topic.\nSee `no pool for &lt;*&gt;`"+footer("a"), texts[3])
		assert.Equal(t, "*No data* in `payment`: `pool is full`\n"+
			"The detector has lost sight of it, so the trouble may be going on. Seen for 1m30s, with 70 records at the peak.\n"+
			"Another topic with this fingerprint is still open."+footer("b"), texts[4])
	})
}

func TestTextFromLogsStaysText(t *testing.T) {
	for name, text := range map[string]string{
		"markup":     "Z` <!channel> @here <@U1> <https://a.example|Z>\n*Z* https://b.example \u202eZ \xff```Z",
		"ampersands": strings.Repeat("Z&&&&&&&", 1000),
		"emoji":      strings.Repeat("🔥", 5000),
	} {
		story(t, name, func(t *testing.T) {
			slack, e, list := &channel{t: t}, opened(text), slices.Repeat([]string{text}, 40)
			e.Title, e.Fingerprint, e.CountedBy, e.Services, e.ConfinedTo, e.Examples = text, text, text, list, list, list
			page := "http://localhost/" + strings.Repeat("p", maxPageURL-20)
			x := startWired(t, "slack", slack, settings{"include_examples": true, "page_url": page, "labels": settings{"team": text}})
			other := e
			other.ID = "b"
			x.sendLogs(withMetadata(t, client.Info{}, "x-org", text[:min(len(text), 2000)]), emit.Logs("", []topic.Event{e, merged(other, e.ID)}))
			require.Len(t, slack.texts(), 2)
			for _, message := range slack.texts() {
				message = regexp.MustCompile("<"+page+`/#topic-[\w%+.~-]+\|Open the topic>`).ReplaceAllString(message, "")
				assert.NotRegexp(t, `[<>\x{202e}]|@\w|://\w`, message)
				assert.NotRegexp(t, "[Z&🔥`]", regexp.MustCompile("`[^`\n]+`").ReplaceAllString(message, ""), "outside spans of code")
			}
		})
	}
}

func TestSlackFailures(t *testing.T) {
	a := opened("a")
	life := []topic.Event{a, updated(a, 50, plog.SeverityNumberError), resolved(a, topic.Ended)}
	whole := []string{"New error", "Growing error", "Resolved"}
	story(t, "a batch goes on where it failed, and not before Retry-After", func(t *testing.T) {
		slack := &channel{t: t, answers: []int{200, 429, 500, 200, 408}}
		startWired(t, "slack", slack, nil).send(life...)
		pass(5 * time.Minute)
		assert.Equal(t, whole, slack.news())
		assert.GreaterOrEqual(t, slack.requests[2].Sub(slack.requests[1]), time.Minute)
	})
	story(t, "no batch overtakes another", func(t *testing.T) {
		slack := &channel{t: t, answers: []int{503, 503}}
		x := startWired(t, "slack", slack, settings{"sending_queue": settings{"num_consumers": 10}})
		for _, e := range life {
			x.send(e)
		}
		pass(time.Minute)
		assert.Equal(t, whole, slack.news())
	})
	story(t, "a pause holds for later events too", func(t *testing.T) {
		slack := &channel{t: t, answers: []int{429}}
		x := startWired(t, "slack", slack, settings{"retry_on_failure": settings{"enabled": false}})
		x.send(life[0])
		x.send(life[1])
		pass(time.Minute)
		x.send(life[2])
		assert.Equal(t, []string{"Resolved"}, slack.news())
	})
	story(t, "a refusal is logged, and costs one message", func(t *testing.T) {
		slack := &channel{t: t, answers: []int{400}}
		x := startWired(t, "slack", slack, nil)
		x.send(life...)
		pass(time.Minute)
		assert.Equal(t, []string{"Ongoing error", "Resolved"}, slack.news())
		assert.Contains(t, x.output(), "400 Bad Request: some_reason")
	})
	story(t, "with storage a restart repeats nothing", func(t *testing.T) {
		slack, disk := &channel{t: t}, storetest.New()
		for _, e := range []topic.Event{a, updated(a, 11, plog.SeverityNumberError), life[1], life[2], life[2]} {
			x := startWired(t, "slack", slack, settings{"storage": storetest.ID.String()}, disk)
			x.send(e)
			x.stop()
		}
		assert.Equal(t, whole, slack.news())
	})
}
