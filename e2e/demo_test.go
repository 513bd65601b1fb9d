package e2e

import (
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

var printedEvent = regexp.MustCompile(`(?m)^(\S+)  topic (\w+) (\w+)\n((?:    .*\n)+)`)

func TestDemoShowsBothFaultsAndNothingElse(t *testing.T) {
	t.Parallel()
	cmd := exec.Command(rig.Path("bin/demo"))
	cmd.Dir = rig.Path(".")
	demo := rig.Run(t, cmd)
	lines, faults := rig.Recording(t)
	require.Zero(t, demo.Wait(), "exit code")
	assert.Contains(t, demo.Output(), fmt.Sprintf("Records in: %d. Records out: %[1]d. Topics: 2.", len(lines)))

	var ids []string
	states, texts := map[string][]string{}, map[string]string{}
	for _, event := range printedEvent.FindAllStringSubmatch(demo.Output(), -1) {
		clock, id, state, text := event[1], event[2], event[3], event[4]
		states[id] = append(states[id], state)
		texts[id] += text
		if state == "opened" {
			require.Less(t, len(ids), len(faults), "a topic too many")
			assert.Less(t, since(t, faults[len(ids)].Start, clock), 30*time.Second, "delay")
			ids = append(ids, id)
		}
	}
	require.Len(t, ids, len(faults))
	require.Len(t, states, len(faults))
	for i, id := range ids {
		for word := range strings.FieldsSeq(faults[i].Symptom) {
			assert.Contains(t, texts[id], word)
		}
		assert.Regexp(t, `^opened( updated)* resolved$`, strings.Join(states[id], " "))
	}
}

// since returns the time from start to the next moment with a given time of day.
func since(t *testing.T, start time.Time, clock string) time.Duration {
	t.Helper()
	const day = 24 * time.Hour
	moment, err := time.Parse(time.DateTime, start.Format(time.DateOnly)+" "+clock)
	require.NoError(t, err)
	return (moment.Sub(start) + day) % day
}
