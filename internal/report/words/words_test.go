package words

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestAmount(t *testing.T) {
	for x, want := range map[float64]string{0: "0", 0.001: "0", 0.02: "0.02", 0.134: "0.13", 2.5: "2.5", 4: "4", 9.96: "10", 12345.6: "12,346"} {
		assert.Equal(t, want, Amount(x))
	}
}

func TestDuration(t *testing.T) {
	for d, want := range map[time.Duration]string{
		0:                                 "0s",
		200 * time.Millisecond:            "200ms",
		90*time.Second + time.Millisecond: "1m30s",
		10 * time.Minute:                  "10m",
		time.Hour:                         "1h",
		time.Hour + 10*time.Minute:        "1h10m",
		5*time.Hour + 20*time.Second:      "5h",
		72 * time.Hour:                    "3d",
		82 * time.Hour:                    "3d10h",
	} {
		assert.Equal(t, want, Duration(d))
	}
}

func TestSpanRepeatsADateThatChanges(t *testing.T) {
	from := time.Date(2026, 3, 2, 23, 0, 0, 0, time.UTC)
	assert.Equal(t, "2026-03-02 23:00:00 to 23:30:00", Span(from, from.Add(30*time.Minute)))
	assert.Equal(t, "2026-03-02 23:00:00 to 2026-03-03 00:00:00", Span(from, from.Add(time.Hour)))
}

func TestVisible(t *testing.T) {
	assert.Equal(t, `a\x1b[2J\n\u009b\u202e\u2028`+"\ufffd 数据库 é", Visible("a\x1b[2J\n\u009b\u202e\u2028\xff 数据库 é", ""))
	assert.Equal(t, "a\n\\r", Visible("a\n\r", "\n"))
}
