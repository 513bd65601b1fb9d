package fit

import (
	"errors"
	"io"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/host/config"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

// source has a record for each of its times, which count from testlogs.Start.
type source []time.Duration

func every(pause, from, to time.Duration) (s source) {
	for t := from; t <= to; t += pause {
		s = append(s, t)
	}
	return s
}

func (s *source) Next() (plog.Logs, error) {
	logs := plog.NewLogs()
	if len(*s) == 0 {
		return logs, io.EOF
	}
	records := logs.ResourceLogs().AppendEmpty().ScopeLogs().AppendEmpty().LogRecords()
	for ; len(*s) > 0 && records.Len() < 500; *s = (*s)[1:] {
		record := records.AppendEmpty()
		record.SetTimestamp(pcommon.NewTimestampFromTime(testlogs.Start.Add((*s)[0])))
		record.Body().SetStr("not UTF-8: \xff")
	}
	return logs, nil
}

func TestApply(t *testing.T) {
	const second, minute, hour, day = time.Second, time.Minute, time.Hour, 24 * time.Hour
	short := every(second/10, 0, 3*minute)
	for name, c := range map[string]struct {
		times             source
		quantum, learning *time.Duration
		fault, flags      string
	}{
		"long enough":           {times: every(second, 0, 15*minute)},
		"long and dense":        {times: every(second/50, 0, 20*minute)},
		"one record":            {times: source{0}},
		"just too short":        {times: every(second, 0, 14*minute), fault: "short", flags: "--learning-period 4m40s"},
		"short":                 {times: short, fault: "short", flags: "--quantum 2s --learning-period 1m"},
		"short and dense":       {times: every(second/200, 0, 3*minute), fault: "short", flags: "--quantum 2s --learning-period 1m"},
		"short with a stray":    {times: append(source{-400 * day}, short...), fault: "short", flags: "--quantum 2s --learning-period 1m"},
		"whole seconds":         {times: every(second, 0, 9*second), fault: "short", flags: "--quantum 1s --learning-period 3s"},
		"sparse":                {times: every(20*second, 0, day), fault: "sparse", flags: "--quantum 1m --learning-period 1h"},
		"sparse for its length": {times: every(20*second, 0, hour), fault: "sparse", flags: "--quantum 1m --learning-period 20m"},
		"sparse and short":      {times: every(20*second, 0, 5*minute), fault: "sparse and short", flags: "--learning-period 1m40s"},
		"dense with a long gap": {times: append(every(second, 0, 20*minute), every(second, 7*day, 7*day+20*minute)...)},
		"quantum set":           {times: short, quantum: new(20 * second), fault: "short", flags: "--learning-period 1m"},
		"learning set":          {times: every(20*second, 0, day), learning: new(5 * minute), fault: "sparse", flags: "--quantum 1m"},
		"both set":              {times: short, quantum: new(second), learning: new(hour)},
	} {
		t.Run(name, func(t *testing.T) {
			cfg := config.Default()
			cfg.Quantum, cfg.LearningPeriod = c.quantum, c.learning
			ahead, err := ReadAhead(&c.times, cfg)
			require.NoError(t, err)
			defer ahead.Close()
			want := ""
			if c.fault != "" {
				want = "The logs are too " + c.fault + " for the default settings, so these apply: " + c.flags + "."
			}
			assert.Equal(t, want, ahead.Apply(cfg))
			require.NoError(t, cfg.Validate())
		})
	}
}

func TestReadAheadStopsEarlyAndLosesNothing(t *testing.T) {
	want := every(time.Second/25, 0, 20*time.Minute)
	rest := slices.Clone(want)
	ahead, err := ReadAhead(&rest, config.Default())
	require.NoError(t, err)
	defer ahead.Close()
	assert.InDelta(t, 15*time.Minute, rest[0], float64(30*time.Second))

	var got source
	for {
		logs, err := ahead.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		require.NoError(t, err)
		for record := range testlogs.Records(logs) {
			got = append(got, record.Timestamp().AsTime().Sub(testlogs.Start))
			require.Equal(t, "not UTF-8: \xff", record.Body().Str())
		}
	}
	assert.Equal(t, want, got)
}
