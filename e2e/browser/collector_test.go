package browser

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// collector is what `make run` starts, on free ports.
type collector struct {
	t          *testing.T
	cmd        *exec.Cmd
	page, logs string // URLs
}

func runCollector(t *testing.T, args ...string) *collector {
	t.Helper()
	output, err := os.Create(filepath.Join(t.TempDir(), "output"))
	require.NoError(t, err)
	defer output.Close()
	args = append(args, "--config", filepath.Join(root, "examples", "live.yaml"), "--set=service.telemetry.metrics.level=none")
	c := &collector{t: t, cmd: exec.Command(filepath.Join(root, "bin", "otelcol-logtopics"), args...)}
	c.cmd.Env, c.cmd.Stderr = []string{"OTLP_GRPC=127.0.0.1:0", "OTLP_HTTP=127.0.0.1:0", "TOPICS_PAGE=127.0.0.1:0"}, output
	require.NoError(t, c.cmd.Start(), "run the tests through make, which builds the collector")
	t.Cleanup(c.stop)

	started := regexp.MustCompile(`(?s)Serving the page[^\n]*"url": "(.+?)".*Starting HTTP server[^\n]*"endpoint": "(.+?)".*Everything is ready`)
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
		text, err := os.ReadFile(output.Name())
		require.NoError(t, err)
		if match := started.FindStringSubmatch(string(text)); match != nil {
			c.page, c.logs = match[1], "http://"+match[2]+"/v1/logs"
			return c
		}
		require.True(t, time.Now().Before(deadline), "%s", text)
	}
}

func (c *collector) stop() {
	if c.cmd.Process.Signal(os.Interrupt) == nil {
		require.NoError(c.t, c.cmd.Wait())
	}
}

func (c *collector) send(lines []line) {
	c.t.Helper()
	type object = map[string]any
	attribute := func(key, value string) []object { return []object{{"key": key, "value": object{"stringValue": value}}} }
	var resources []object
	for _, l := range lines {
		record := object{
			"timeUnixNano": strconv.FormatInt(l.Time.UnixNano(), 10), "severityText": strings.ToUpper(l.Level),
			"body": object{"stringValue": l.Message},
		}
		if l.User != "" {
			record["attributes"] = attribute("user.id", l.User)
		}
		resources = append(resources, object{
			"resource": object{"attributes": attribute("service.name", l.Service)}, "scopeLogs": []object{{"logRecords": []object{record}}},
		})
	}
	request, err := json.Marshal(object{"resourceLogs": resources})
	require.NoError(c.t, err)
	response, err := http.Post(c.logs, "application/json", bytes.NewReader(request))
	require.NoError(c.t, err)
	defer response.Body.Close()
	answer, _ := io.ReadAll(response.Body)
	require.Equal(c.t, http.StatusOK, response.StatusCode, "%s", answer)
}
