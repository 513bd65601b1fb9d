package input

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/format"
)

// FuzzStream checks that any bytes give either an error that names the input, or sound records.
func FuzzStream(f *testing.F) {
	for _, s := range samples(f) {
		f.Add(s.log)
	}
	f.Add(otlpBatch(f, 1))
	f.Fuzz(func(t *testing.T, content string) {
		r, err := readAll(nil, strings.NewReader(content), Options{}, usualLimits)
		if err != nil {
			require.ErrorContains(t, err, "standard input")
			return
		}
		require.Len(t, r.rows, int(r.summary.Records))
		if len(r.rows) == 0 || r.choices[0].Format == "OTLP JSON" {
			return
		}
		for i, row := range r.rows {
			require.True(t, utf8.ValidString(row.body), "%q", row.body)
			require.LessOrEqual(t, len(row.body), format.MaxBody)
			require.False(t, row.time.Before(r.rows[max(i-1, 0)].time))
		}
	})
}
