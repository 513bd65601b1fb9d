package fleet

import (
	"encoding/json"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

// speed is that of the replay against the recording. Prometheus's intervals are shortened to match.
const speed = 50

func TestAlertFiresOnEachFaultAndEnds(t *testing.T) {
	t.Parallel()
	metrics := rig.FreeAddress(t)
	collector := rig.Fleet.Start(t, rig.Path("examples/alerts.yaml"), "METRICS="+metrics)
	prometheus := startPrometheus(t, metrics)
	lines, faults := rig.Recording(t)
	// Silence is no recovery, so the healthy beginning is played once more after the end.
	length := lines[len(lines)-1].Time.Add(time.Second).Sub(lines[0].Time)
	for _, line := range lines {
		if line.Time.After(lines[0].Time.Add(time.Minute)) && line.Time.Before(lines[0].Time.Add(9*time.Minute)) {
			line.Time = line.Time.Add(length - time.Minute) // without the services' start
			lines = append(lines, line)
		}
	}
	recordingEnd := lines[len(lines)-1].Time.Add(time.Second)
	playUntil := func(end time.Time) {
		for len(lines) > 0 && lines[0].Time.Before(end) {
			n, stop := 0, lines[0].Time.Add(rig.Quantum)
			for n < len(lines) && lines[n].Time.Before(stop) && lines[n].Time.Before(end) {
				n++
			}
			collector.Send(logsOf(lines[:n]))
			lines = lines[n:]
			time.Sleep(rig.Quantum / speed)
		}
	}
	const firing = `ALERTS{alertname="LogTopicOpen", alertstate="firing"}`
	const everFired = `count by (fingerprint) (max_over_time(ALERTS[1h]))`
	rig.Await(t, "the first scrape", func() bool { return len(prometheus.query(`logtopics_topics_open == 0`)) == 3 })

	for i, fault := range faults {
		playUntil(fault.Start)
		rig.Await(t, "no alert before a fault", func() bool { return len(prometheus.query(firing)) == 0 })
		require.Len(t, prometheus.query(everFired), i)
		playUntil(fault.End)
		rig.Await(t, "an alert for "+fault.Symptom, func() bool { return len(prometheus.query(firing)) == 1 })
		rig.Await(t, "its title", func() bool {
			return regexp.MustCompile(`"summary":"\w+: .*, \d+ users"`).Match(prometheus.get("alerts"))
		})
	}
	playUntil(recordingEnd)
	rig.Await(t, "the end of the alert", func() bool { return len(prometheus.query(firing)) == 0 })
	assert.Len(t, prometheus.query(everFired), len(faults))
	rig.Await(t, "the end of the topics' series", func() bool { return len(prometheus.query(`{__name__=~"logtopics_topic_.*"}`)) == 0 })
}

func TestRules(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{
		{"check", "config", rig.Path("examples/prometheus/prometheus.yml")},
		{"test", "rules", "testdata/rules_test.yml"},
	} {
		assert.Zero(t, rig.Run(t, exec.Command("promtool", args...)).Wait(), "exit code")
	}
}

func logsOf(lines []rig.Line) plog.Logs {
	logs := plog.NewLogs()
	for _, line := range lines {
		rl := logs.ResourceLogs().AppendEmpty()
		rl.Resource().Attributes().PutStr("service.name", line.Service)
		lr := rl.ScopeLogs().AppendEmpty().LogRecords().AppendEmpty()
		lr.SetTimestamp(pcommon.NewTimestampFromTime(line.Time))
		lr.Body().SetStr(line.Message)
	}
	return logs
}

type prometheus struct {
	t       *testing.T
	address string
}

// startPrometheus runs the example's configuration, with shorter intervals and the given target.
func startPrometheus(t *testing.T, target string) prometheus {
	t.Helper()
	dir, address := t.TempDir(), rig.FreeAddress(t)
	config := filepath.Join(dir, "prometheus.yml")
	text := strings.NewReplacer(
		"localhost:8889", target,
		"rules.yml", rig.Path("examples/prometheus/rules.yml"),
		"10s", "500ms",
	).Replace(rig.Files(t, "examples/prometheus/prometheus.yml")[0].Text)
	require.Contains(t, text, target)
	require.NoError(t, os.WriteFile(config, []byte(text), 0o600))
	server := rig.Run(t, exec.Command("prometheus", "--config.file", config, "--storage.tsdb.path", dir, "--web.listen-address", address))
	server.AwaitOutput("Server is ready to receive web requests", 1)
	return prometheus{t, address}
}

// query returns the series that an expression has now.
func (p prometheus) query(expression string) []any {
	p.t.Helper()
	var response struct{ Data struct{ Result []any } }
	require.NoError(p.t, json.Unmarshal(p.get("query?query="+url.QueryEscape(expression)), &response))
	return response.Data.Result
}

func (p prometheus) get(path string) []byte {
	p.t.Helper()
	request, err := http.NewRequest(http.MethodGet, "http://"+p.address+"/api/v1/"+path, nil)
	require.NoError(p.t, err)
	return rig.Fetch(p.t, request)
}
