package input

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"
)

// otlpBatch has two resources of two scopes, each with a record at each of the seconds after start.
func otlpBatch(tb testing.TB, seconds ...int) string {
	tb.Helper()
	logs := plog.NewLogs()
	for _, service := range []string{"cart", "pay"} {
		resource := logs.ResourceLogs().AppendEmpty()
		resource.SetSchemaUrl("resource schema")
		resource.Resource().Attributes().PutStr("service.name", service)
		for _, name := range []string{"http", "db"} {
			scope := resource.ScopeLogs().AppendEmpty()
			scope.SetSchemaUrl("scope schema")
			scope.Scope().SetName(name)
			for _, second := range seconds {
				record := scope.LogRecords().AppendEmpty()
				record.SetObservedTimestamp(pcommon.NewTimestampFromTime(start.Add(time.Duration(second) * time.Second)))
				record.Body().SetEmptyMap().PutInt("second", int64(second))
				record.Attributes().PutStr("kept", "no-break\u00a0space")
			}
		}
	}
	return marshal(tb, logs)
}

func marshal(tb testing.TB, logs plog.Logs) string {
	tb.Helper()
	line, err := new(plog.JSONMarshaler).MarshalLogs(logs)
	require.NoError(tb, err)
	return string(line)
}

func TestOTLPPassesAsItIs(t *testing.T) {
	batches := []string{otlpBatch(t, 9, 8, 7), otlpBatch(t, make([]int, 3000)...), otlpBatch(t, 5)}
	require.Greater(t, len(batches[1]), 1<<20)
	var indented bytes.Buffer
	for _, batch := range batches {
		require.NoError(t, json.Indent(&indented, []byte(batch+"\n"), "", "  "))
	}
	for name, content := range map[string]string{"a batch a line": file(batches), "indented": indented.String()} {
		t.Run(name, func(t *testing.T) {
			s, err := Open(nil, strings.NewReader(content), Options{})
			require.NoError(t, err)
			defer s.Close()
			for _, want := range batches {
				logs, err := s.Next()
				require.NoError(t, err)
				assert.Equal(t, want, marshal(t, logs))
			}
			_, err = s.Next()
			assert.ErrorIs(t, err, io.EOF)
		})
	}
}

func TestOTLPAmongOtherThings(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, "export.json", file([]string{`{"resourceSpans":[]}`, otlpBatch(t, 1), otlpBatch(t, 3), `{"resourceLogs":[{"reso`}))
	write(t, folder, "text.log", file(numbered(0, 2, 3)))
	r, err := readAll([]string{folder}, nil, Options{}, usualLimits)
	require.NoError(t, err)
	var services []string
	for _, row := range r.rows {
		services = append(services, row.service)
	}
	assert.Equal(t, strings.Fields("text cart cart pay pay text cart cart pay pay export text"), services)
	assert.EqualValues(t, 1, r.summary.Undated)
	assert.Contains(t, r.notes, "export.json: 1 line holds no logs")
}
