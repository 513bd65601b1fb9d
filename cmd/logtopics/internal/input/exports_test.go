package input

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNumberedLevels(t *testing.T) {
	for name, c := range map[string]struct {
		field   string // with %d for the level
		numbers [3]int // of a routine record, a warning and an error
		doubt   bool
	}{
		"Application Insights":       {`"severityLevel":%d`, [3]int{1, 2, 3}, false},
		"the same with no such name": {`"level":%d`, [3]int{1, 2, 3}, true},
		"GELF":                       {`"short_message":"x","level":%d`, [3]int{6, 4, 3}, false},
		"syslog":                     {`"severity":"%d"`, [3]int{6, 4, 3}, false},
		"Python":                     {`"level":%d`, [3]int{20, 30, 40}, true},
		"pino":                       {`"hostname":"h","level":%d`, [3]int{30, 40, 50}, false},
		"Monolog":                    {`"channel":"app","level":%d`, [3]int{200, 300, 400}, false},
		"Cloud Logging":              {`"logName":"x","severity":%d`, [3]int{200, 400, 500}, false},
		".NET":                       {`"Category":"Cart","LogLevel":%d`, [3]int{2, 3, 4}, false},
		"Windows":                    {`"ProviderName":"Disk","Level":%d`, [3]int{4, 3, 2}, false},
		"OpenTelemetry":              {`"severity_number":%d`, [3]int{9, 13, 17}, false},
		"slog":                       {`"level":%d`, [3]int{0, 4, 8}, false},
	} {
		t.Run(name, func(t *testing.T) {
			var lines []string
			for i, kind := range []int{0, 1, 2, 0, 0} {
				lines = append(lines, fmt.Sprintf(`{"time":%d,`+c.field+`}`, start.Unix()+int64(i), c.numbers[kind]))
			}
			r := read(t, file(lines), Options{})
			assert.Equal(t, "Info Warn Error", fmt.Sprint(r.rows[0].severity, r.rows[1].severity, r.rows[2].severity))
			assert.Equal(t, c.doubt, strings.Contains(r.notes, "scale is in doubt"), r.notes)
			assert.Contains(t, r.choices[0].Severity, "numbered as in")
		})
	}
}

func TestRowsWithoutNamesAreNoted(t *testing.T) {
	r := read(t, `{"rows":[["2024-03-17T10:00:00Z","paid",1,"pay"]],"columns":["time","message","level","app"]}`, Options{})
	assert.Equal(t, []string{"paid"}, r.bodies())
	assert.Contains(t, r.notes, "no names of columns come before the rows")
}

func TestALongAnswerOnOneLineIsNotHeld(t *testing.T) {
	const records = 40_000
	message := strings.Repeat(`é \"{[,`, 50)
	hits := make([]string, records)
	for i := range hits {
		hits[i] = fmt.Sprintf(`{"_source":{"time":%d,"message":"%s%d"}}`, start.Unix()+int64(i), message, i)
	}
	path := write(t, t.TempDir(), "answer.json", `{"hits":{"hits":[`+strings.Join(hits, ",")+`]}}`)
	size := uint64(records * len(hits[0]))

	heap := func() uint64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return stats.HeapAlloc
	}
	before, during := heap(), uint64(0)
	r, err := readAll([]string{path}, nil, Options{Progress: func(done, _ int64) {
		if during == 0 && done > 0 {
			during = heap()
		}
	}}, limits{memory: 1 << 20, openFiles: 3})
	require.NoError(t, err)
	assert.Less(t, during, before+size/2)
	require.Len(t, r.rows, records)
	for i, row := range r.rows {
		require.Equal(t, fmt.Sprint(strings.ReplaceAll(message, `\`, ""), i), row.body)
	}
}

func TestTracesInALongExportWithTheNewestFirst(t *testing.T) {
	trace := []string{"ERROR cannot save", "java.io.IOException: full", "\tat Cart.save(Cart.java:7)"}
	var lines, want []string
	for i := range 3000 {
		for _, line := range trace {
			for _, pod := range []string{"cart-0", "cart-1"} {
				lines = append(lines, fmt.Sprintf(`{"time":%d,"pod":%q,"log":%q}`, start.Add(time.Duration(i)*time.Second/2).UnixMilli(), pod, line))
			}
		}
		want = append(want, strings.Join(trace, "\n"), strings.Join(trace, "\n"))
	}
	slices.Reverse(lines)
	r, err := readAll(nil, strings.NewReader(file(lines)), Options{}, tight)
	require.NoError(t, err)
	assert.Equal(t, want, r.bodies())
}
