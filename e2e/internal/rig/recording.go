package rig

import (
	"compress/gzip"
	"encoding/json"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// A Line is a record of the demo recording.
type Line struct {
	Time    time.Time `json:"time"`
	Service string    `json:"service"`
	Message string    `json:"message"`
}

// A Fault is one of the two in the recording. It lasts from the first line with its symptom to the last.
type Fault struct {
	Symptom    string
	Start, End time.Time
}

// Recording returns the lines of the demo recording, and its faults in their order.
func Recording(t *testing.T) ([]Line, []Fault) {
	t.Helper()
	file, err := os.Open(Path("demo/recording.jsonl.gz"))
	require.NoError(t, err)
	defer file.Close()
	text, err := gzip.NewReader(file)
	require.NoError(t, err)
	var lines []Line
	for decoder := json.NewDecoder(text); decoder.More(); {
		var line Line
		require.NoError(t, decoder.Decode(&line))
		lines = append(lines, line)
	}
	return lines, []Fault{findFault(t, lines, "connection refused"), findFault(t, lines, "remaining connection slots")}
}

func findFault(t *testing.T, lines []Line, symptom string) Fault {
	t.Helper()
	fault := Fault{Symptom: symptom}
	for _, line := range lines {
		if strings.Contains(line.Message, symptom) {
			if fault.Start.IsZero() {
				fault.Start = line.Time
			}
			fault.End = line.Time
		}
	}
	require.NotZero(t, fault.Start, "the recording has no line with %q", symptom)
	return fault
}
