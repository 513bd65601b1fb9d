package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/record/parts"
	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// written is when every test file was last changed.
var written = time.Date(2024, 3, 18, 0, 0, 0, 0, time.UTC)

// tight limits make a few hundred kilobytes take the paths of gigabytes.
var tight = limits{memory: 16 << 10, openFiles: 3}

func write(tb testing.TB, folder, name, content string) string {
	tb.Helper()
	path := filepath.Join(folder, name)
	require.NoError(tb, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(tb, os.WriteFile(path, []byte(content), 0o600))
	require.NoError(tb, os.Chtimes(path, written, written))
	return path
}

func gzipped(content string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, content)
	_ = w.Close()
	return b.String()
}

func zstandard(content string) string { return string(zstd.EncodeTo(nil, []byte(content))) }

// row is a delivered record. Where it names no user, it has the client that the detector finds.
type row struct {
	time                             time.Time
	severity                         plog.SeverityNumber
	service, host, user, trace, body string
}

// String leaves out what is unset.
func (r row) String() string {
	line := r.time.Format(time.RFC3339Nano) + " " + r.service
	if r.severity != 0 {
		line += " " + strings.ToUpper(r.severity.String())
	}
	for _, pair := range [][2]string{{"host", r.host}, {"user", r.user}, {"trace", r.trace}} {
		if pair[1] != "" {
			line += " " + pair[0] + "=" + pair[1]
		}
	}
	return line + " | " + strings.ReplaceAll(r.body, "\n", "⏎")
}

type result struct {
	rows    []row
	choices []Choices
	notes   string
	summary Summary
}

func (r result) lines() []string {
	var lines []string
	for _, row := range r.rows {
		lines = append(lines, row.String())
	}
	return lines
}

func (r result) bodies() []string {
	var bodies []string
	for _, row := range r.rows {
		bodies = append(bodies, row.body)
	}
	return bodies
}

func readAll(paths []string, stdin io.Reader, options Options, limits limits) (result, error) {
	s, err := open(paths, stdin, options, limits)
	if err != nil {
		return result{}, err
	}
	defer s.Close()
	r := result{choices: s.Choices()}
	for {
		logs, err := s.Next()
		if errors.Is(err, io.EOF) {
			r.summary, r.notes = s.Summary(), strings.Join(s.Notes(), "\n")
			return r, nil
		} else if err != nil {
			return r, err
		}
		r.rows = appendRows(r.rows, logs)
	}
}

func appendRows(rows []row, logs plog.Logs) []row {
	get := func(m pcommon.Map, key string) string {
		if v, ok := m.Get(key); ok {
			return v.AsString()
		}
		return ""
	}
	splitter := parts.New(term.NewKeys(nil, nil), false)
	for _, resource := range logs.ResourceLogs().All() {
		attributes := resource.Resource().Attributes()
		for _, scope := range resource.ScopeLogs().All() {
			for _, r := range scope.LogRecords().All() {
				rows = append(rows, row{
					time: r.Timestamp().AsTime(), severity: r.SeverityNumber(), body: r.Body().AsString(), trace: r.TraceID().String(),
					service: get(attributes, "service.name"), host: get(attributes, "host.name"),
					user: cmp.Or(get(r.Attributes(), "user.id"), strings.Clone(splitter.Split(r, "", 0).Client)),
				})
			}
		}
	}
	return rows
}

// read reads content as the file app.log.
func read(t *testing.T, content string, options Options) result {
	t.Helper()
	r, err := readAll([]string{write(t, t.TempDir(), "app.log", content)}, nil, options, usualLimits)
	require.NoError(t, err)
	return r
}

var start = time.Date(2024, 3, 17, 10, 0, 0, 0, time.UTC)

// numbered returns lines of plain text for the seconds first, first+step and so on after start.
func numbered(first, step, count int) []string {
	lines := make([]string, count)
	for i := range lines {
		n := first + i*step
		lines[i] = fmt.Sprintf("%s INFO event %d", start.Add(time.Duration(n)*time.Second).Format(time.DateTime), n)
	}
	return lines
}

func file(lines []string) string { return strings.Join(lines, "\n") + "\n" }
