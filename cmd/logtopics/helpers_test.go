package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const fault = "connection refused by redis pool"

var start = time.Date(2026, 3, 2, 14, 0, 0, 0, time.UTC)

// shop is a log of JSON Lines. Half of its requests log Fault, if that is set, from 70% of its length to 80%.
type shop struct {
	Length, Pause time.Duration
	Fault         string
	Users         int // 997 if not set
}

var (
	calm   = shop{Length: 20 * time.Minute, Pause: 500 * time.Millisecond}
	faulty = shop{Length: 20 * time.Minute, Pause: 500 * time.Millisecond, Fault: fault}
)

func (s shop) String() string {
	routine := []string{"listing products for category", "basket updated with item", "order accepted for delivery"}
	if s.Users == 0 {
		s.Users = 997
	}
	var log strings.Builder
	for i := range int(s.Length / s.Pause) {
		at, level, message := time.Duration(i)*s.Pause, "info", routine[i%len(routine)]
		if s.Fault != "" && at >= s.Length*7/10 && at < s.Length*8/10 && i%2 == 0 {
			level, message = "error", s.Fault
		}
		quoted, _ := json.Marshal(message)
		fmt.Fprintf(&log, `{"time":%q,"level":%q,"service":"shop","user_id":"u%d","msg":%s}`+"\n",
			start.Add(at).Format(time.RFC3339Nano), level, i%s.Users, quoted)
	}
	return log.String()
}

type outcome struct {
	status         int
	stdout, stderr string
}

func command(stdin string, args ...string) outcome {
	var stdout, stderr strings.Builder
	status := run(args, streams{strings.NewReader(stdin), &stdout, &stderr})
	return outcome{status, stdout.String(), stderr.String()}
}

// lines returns the events of a run with --json, and its summary.
func (o outcome) lines(t *testing.T) (events []map[string]any, summary map[string]any) {
	t.Helper()
	require.Equal(t, exitOK, o.status, o.stderr)
	for line := range strings.Lines(o.stdout) {
		var object map[string]any
		require.NoError(t, json.Unmarshal([]byte(line), &object))
		events = append(events, object)
	}
	return events[:len(events)-1], events[len(events)-1]["summary"].(map[string]any)
}

func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}
