package logtopicsexporter

import (
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component/componenttest"
	"go.opentelemetry.io/collector/confmap"
	"go.opentelemetry.io/collector/exporter/exportertest"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/metadata"
)

// output returns all that the exporter has logged.
func (r *running) output() string {
	var lines []string
	for _, entry := range r.log.All() {
		lines = append(lines, fmt.Sprint(entry.Message, entry.ContextMap()))
	}
	return strings.Join(lines, "\n")
}

func TestOtherRecordsNeverMeetTheQueue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		x := startWired(t, "slack", &channel{t: t, answers: []int{503}}, settings{"sending_queue": settings{"queue_size": 1}})
		x.send(opened("a"))
		require.Error(t, x.ConsumeLogs(t.Context(), emit.Logs("", []topic.Event{opened("b")})), "the queue is full")

		logs := emit.Logs("", []topic.Event{opened("c")})
		logs.ResourceLogs().At(0).ScopeLogs().At(0).LogRecords().At(0).SetEventName("")
		logs.MarkReadOnly()
		assert.NoError(t, x.ConsumeLogs(t.Context(), logs))
	})
}

func TestOddEvents(t *testing.T) {
	for name, c := range map[string]struct {
		attributes settings
		told, log  string
	}{
		"no title, as in the first release": {attributes: settings{"logtopics.title": ""}, told: "`the body`"},
		"wrong types": {
			attributes: settings{"logtopics.users": "many", "logtopics.expected_users": math.NaN(), "logtopics.services": 3, "logtopics.first_seen": true},
			told:       "*New error*: `pool is full`\n0 users (0 expected).",
		},
		"no id":         {attributes: settings{"logtopics.id": nil}, log: "it lacks logtopics.id"},
		"unknown state": {attributes: settings{"logtopics.state": "paused"}, log: `is "paused"`},
	} {
		story(t, name, func(t *testing.T) {
			slack, logs := &channel{t: t}, emit.Logs("", []topic.Event{opened("a"), opened("b")})
			record := logs.ResourceLogs().At(0).ScopeLogs().At(0).LogRecords().At(0)
			record.Body().SetStr("the body")
			for key, value := range c.attributes {
				require.NoError(t, record.Attributes().PutEmpty(key).FromRaw(value))
			}
			x := startWired(t, "slack", slack, nil)
			x.sendLogs(t.Context(), logs)
			if c.log == "" {
				assert.Contains(t, slack.texts()[0], c.told)
			} else {
				assert.Len(t, slack.texts(), 1, "the sound event beside it")
				assert.Contains(t, x.output(), c.log)
			}
		})
	}
}

func TestTheEndpointStaysSecret(t *testing.T) {
	const secret = "sesame"
	for name, handler := range map[string]http.HandlerFunc{
		"an answer that quotes it": func(w http.ResponseWriter, r *http.Request) { http.Error(w, r.RequestURI, http.StatusNotFound) },
		"an answer that is it":     func(w http.ResponseWriter, _ *http.Request) { http.Error(w, secret, http.StatusBadGateway) },
		"no answer":                func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
		"a redirect": func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path != "/welcome" {
				http.Redirect(w, r, "/welcome", http.StatusFound)
			}
		},
		"a broken redirect": func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Location", "/%zz"+r.RequestURI)
			w.WriteHeader(http.StatusFound)
		},
	} {
		for _, format := range []string{"slack", "alertmanager"} {
			t.Run(name+" from "+format, func(t *testing.T) {
				server, telemetry := httptest.NewServer(handler), componenttest.NewTelemetry()
				defer server.Close()
				set := exportertest.NewNopSettings(metadata.Type)
				set.TelemetrySettings = telemetry.NewTelemetrySettings()
				x := start(t, configOf(t, settings{
					"endpoint": "http://bot:" + secret + "@" + server.Listener.Addr().String() + "/hooks/" + secret + "?token=" + secret,
					"format":   format, "sending_queue": settings{"enabled": false}, "retry_on_failure": settings{"enabled": false},
				}), nil, set)
				err := x.ConsumeLogs(t.Context(), emit.Logs("", []topic.Event{opened("a")}))
				require.ErrorContains(t, err, server.Listener.Addr().String())
				x.stop()
				shown := err.Error() + x.output()
				for _, span := range telemetry.SpanRecorder.Ended() {
					shown += fmt.Sprint(span.Name(), span.Attributes(), span.Events(), span.Status())
				}
				assert.NotContains(t, shown, secret)
				require.NoError(t, telemetry.Shutdown(t.Context()))
			})
		}
	}
	t.Run("the configuration as it is shown", func(t *testing.T) {
		shown := confmap.New()
		require.NoError(t, shown.Marshal(settings{"log_topics": configOf(t, settings{"endpoint": "http://localhost/" + secret, "format": "slack"})}))
		assert.Equal(t, "slack", shown.Get("log_topics::format"))
		assert.NotContains(t, fmt.Sprint(shown.ToStringMap()), secret)
	})
}

func TestBadSettingsAreNamed(t *testing.T) {
	for want, bad := range map[string]settings{
		"endpoint is missing":          {"endpoint": ""},
		"no http:// or https:// URL":   {"endpoint": "localhost/sesame"},
		"give Alertmanager's base URL": {"endpoint": "http://localhost/sesame%zz"},
		`format is ""`:                 {"format": ""},
		`min_severity is "high"`:       {"min_severity": "high"},
		`page_url is "localhost:1"`:    {"page_url": "localhost:1"},
		"none of #<>|":                 {"page_url": "http://localhost/#topic"},
		`labels has "fingerprint"`:     {"labels": settings{"fingerprint": "x"}},
		`labels has "a.b"`:             {"labels": settings{"a.b": "x"}},
		"lapse_after is 0s":            {"lapse_after": "0s"},
	} {
		err := confmap.Validate(configOf(t, settings{"endpoint": "http://localhost/sesame", "format": "slack"}, bad))
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), "sesame")
	}

	cfg := configOf(t, settings{"endpoint": "http://127.0.0.1:1", "format": "slack", "storage": "file_storage"})
	logs, err := NewFactory().CreateLogs(t.Context(), exportertest.NewNopSettings(metadata.Type), cfg)
	require.NoError(t, err)
	require.ErrorContains(t, logs.Start(t.Context(), host{}), `storage is "file_storage", which is no storage extension`)
	require.NoError(t, logs.Shutdown(t.Context()))
}

func TestTheProcessorLinksNoneOfThis(t *testing.T) {
	packages, err := exec.Command("go", "list", "-deps", "..", "../logtopicsconnector").Output()
	require.NoError(t, err)
	require.Contains(t, string(packages), "internal/host/emit")
	assert.NotRegexp(t, "logtopicsexporter|exporterhelper|confighttp", string(packages))
}

// Behind the processor, the exporter is given every record.
func BenchmarkOtherRecords(b *testing.B) {
	logs, s := plog.NewLogs(), &sieve{}
	records := logs.ResourceLogs().AppendEmpty().ScopeLogs().AppendEmpty().LogRecords()
	for range 1000 {
		records.AppendEmpty().Body().SetStr("listed products")
	}
	b.ReportAllocs()
	for b.Loop() {
		require.NoError(b, s.ConsumeLogs(b.Context(), logs))
	}
}
