package rig

import (
	"bytes"
	"io"
	"net/http"
	"os"
	"os/exec"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.opentelemetry.io/collector/pdata/ptrace"
)

// A Build is the path of a collector's binary.
type Build string

// The builds of the two manifests.
var (
	Default = Build(Path("bin/otelcol-logtopics"))
	Fleet   = Build(Path("bin/otelcol-logtopics-fleet"))
)

// Command returns a collector's command line. Its environment holds only the given NAME=value pairs,
// after those that move the examples' servers to free ports.
func (b Build) Command(t *testing.T, env []string, args ...string) *exec.Cmd {
	t.Helper()
	_, err := os.Stat(string(b))
	require.NoError(t, err, "run the tests through make, which builds the collector")
	cmd := exec.Command(string(b), append(args, "--set=service.telemetry.metrics.level=none")...)
	cmd.Env = append([]string{"OTLP_GRPC=127.0.0.1:0", "OTLP_HTTP=127.0.0.1:0", "TOPICS_PAGE=127.0.0.1:0"}, env...)
	return cmd
}

// Start runs a collector with a configuration file, and waits until it is ready.
func (b Build) Start(t *testing.T, config string, env ...string) *Collector {
	t.Helper()
	c := &Collector{Process: Run(t, b.Command(t, env, "--config", config))}
	c.awaitStart()
	return c
}

// A Collector is a running collector.
type Collector struct {
	*Process
	starts int
}

func (c *Collector) awaitStart() {
	c.t.Helper()
	c.starts++
	c.AwaitOutput("Everything is ready", c.starts)
}

// Reload sends SIGHUP, and waits until the collector is ready again.
func (c *Collector) Reload() {
	c.t.Helper()
	require.NoError(c.t, c.cmd.Process.Signal(syscall.SIGHUP))
	c.awaitStart()
}

// Send sends batches, one after the other, to the OTLP/HTTP receiver.
func (c *Collector) Send(batches ...plog.Logs) {
	c.t.Helper()
	c.SendAs("", batches...)
}

// SendAs is Send with an X-Tenant header.
func (c *Collector) SendAs(tenant string, batches ...plog.Logs) {
	c.t.Helper()
	url := c.url() + "/v1/logs"
	for _, logs := range batches {
		body, err := new(plog.ProtoMarshaler).MarshalLogs(logs)
		require.NoError(c.t, err)
		c.post(url, tenant, body)
	}
}

// SendTraces sends spans to the OTLP/HTTP receiver.
func (c *Collector) SendTraces(traces ptrace.Traces) {
	c.t.Helper()
	body, err := new(ptrace.ProtoMarshaler).MarshalTraces(traces)
	require.NoError(c.t, err)
	c.post(c.url()+"/v1/traces", "", body)
}

func (c *Collector) url() string {
	c.t.Helper()
	return "http://" + c.AwaitOutput(`Starting HTTP server.*"endpoint": "(127\.0\.0\.1:\d+)"`, c.starts)[1]
}

func (c *Collector) post(url, tenant string, body []byte) {
	c.t.Helper()
	request, err := http.NewRequest(http.MethodPost, url, bytes.NewReader(body))
	require.NoError(c.t, err)
	request.Header.Set("Content-Type", "application/x-protobuf")
	if tenant != "" {
		request.Header.Set("X-Tenant", tenant)
	}
	Fetch(c.t, request)
}

// Fetch makes a request that must succeed, and returns the body of the response.
func Fetch(t *testing.T, request *http.Request) []byte {
	t.Helper()
	client := http.Client{Timeout: patience}
	response, err := client.Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.Equal(t, http.StatusOK, response.StatusCode, "%s", body)
	return body
}
