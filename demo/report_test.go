package main

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"
)

func TestReportKeepsControlCharactersOutOfTheTerminal(t *testing.T) {
	logs := plog.NewLogs()
	records := logs.ResourceLogs().AppendEmpty().ScopeLogs().AppendEmpty().LogRecords()
	records.AppendEmpty().Body().SetStr("a record, which is only counted")
	event := records.AppendEmpty()
	event.SetEventName("logtopics.topic")
	event.SetTimestamp(pcommon.NewTimestampFromTime(time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)))
	event.Body().SetStr("caf\u00e9 \x1b[2J down")
	require.NoError(t, event.Attributes().FromRaw(map[string]any{
		"logtopics.id":       "00ff",
		"logtopics.state":    "opened",
		"logtopics.examples": []any{"one\r\ntwo \u009b \u202e \xff", strings.Repeat("\u00e9", maxExample+1)},
	}))

	var out strings.Builder
	r := report{out: &out}
	r.add(logs)

	assert.Equal(t, []string{
		"",
		"03:04:05  topic 00ff opened",
		"    caf\u00e9 \\x1b[2J down",
		`    > one\r\ntwo \u009b \u202e ` + "\ufffd",
		"    > " + strings.Repeat("\u00e9", maxExample) + "...",
		"",
	}, strings.Split(out.String(), "\n"))
	assert.Equal(t, 1, r.records)
	assert.Equal(t, 1, r.topics)
}

func TestReportTellsOfEarlierBurstsAndOfSilence(t *testing.T) {
	for want, attributes := range map[string]map[string]any{
		"Earlier bursts of this trouble: 2.": {"logtopics.state": "opened", "logtopics.recurrences": 2},
		"may not have ended":                 {"logtopics.state": "resolved", "logtopics.reason": "no_data"},
	} {
		event := plog.NewLogRecord()
		require.NoError(t, event.Attributes().FromRaw(attributes))
		var out strings.Builder
		(&report{out: &out}).print(event)
		assert.Contains(t, out.String(), want)
	}
}
