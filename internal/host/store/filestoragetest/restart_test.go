// Package filestoragetest restarts the processor on the real file_storage extension.
// It is a module of its own, to keep that extension out of the processor's dependencies.
package filestoragetest

import (
	"os"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

// run plays some seconds through a new processor whose storage is in folder, and returns its events.
// It also returns a copy of the folder from before the shutdown, which is what kill -9 would have left.
func run(t *testing.T, folder string, partitionBy []string, from, to int) (events []map[string]any, killed string) {
	t.Helper()
	c := start(t, folder, options{partitionBy: partitionBy})
	c.play(from, to)
	sleep(time.Second)
	killed = t.TempDir()
	require.NoError(t, os.CopyFS(killed, os.DirFS(folder)))
	c.stop()
	return testlogs.Events(c.out.AllLogs()...), killed
}

func TestTheBaselineAndAnOpenTopicOutliveTheCollector(t *testing.T) {
	for name, partitionBy := range map[string][]string{"one detector": nil, "partitions": {"tenant"}} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				stopped := t.TempDir()
				learning, _ := run(t, stopped, partitionBy, 0, testlogs.FaultStart-10)
				require.Empty(t, learning)

				opening, killed := run(t, stopped, partitionBy, testlogs.FaultStart-10, testlogs.FaultOpen)
				require.Equal(t, []string{"opened"}, testlogs.Life(opening))

				for _, folder := range []string{stopped, killed} {
					ending, _ := run(t, folder, partitionBy, testlogs.FaultOpen, testlogs.Calm)
					require.Equal(t, []string{"resolved"}, testlogs.Life(ending))
					assert.Equal(t, opening[0]["logtopics.id"], ending[0]["logtopics.id"])
				}
			})
		})
	}
}
