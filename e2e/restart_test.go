package e2e

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

func TestTopicOutlivesRestart(t *testing.T) {
	t.Parallel()
	for _, how := range []string{"SIGTERM", "SIGHUP", "SIGKILL"} {
		t.Run(how, func(t *testing.T) {
			t.Parallel()
			backend, site, state := rig.NewBackend(t), rig.NewSite(), t.TempDir()
			start := func() *rig.Collector { return startExample(t, "storage.yaml", backend, "STATE_DIR="+state) }
			collector := start()
			collector.Send(site.Healthy(rig.ToLearn)...)
			collector.Send(site.Failing(rig.ToOpen, rig.PaymentFault)...)
			first := backend.AwaitEvent("opened")

			switch how {
			case "SIGTERM":
				collector.Stop()
				collector = start()
			case "SIGHUP":
				collector.Reload()
			case "SIGKILL":
				awaitSave(t, state, first.ID())
				collector.Kill()
				collector = start()
			}
			collector.AwaitOutput(`Restored the saved state; ready.*"open_topics": 1\b`, 1)

			collector.Send(site.Failing(rig.ToOpen, rig.PaymentFault)...)
			collector.Send(site.Healthy(rig.ToResolve)...)
			// This comes too early for a detector that had to learn anew.
			collector.Send(site.Failing(rig.ToOpen, rig.DiskFault)...)
			// A persistent queue is not emptied at shutdown.
			rig.Await(t, "the second fault's topic", func() bool { return len(backend.Events("opened")) > 1 })
			backend.AwaitEvent("resolved")
			collector.Stop()

			opened, resolved := backend.Events("opened"), backend.Events("resolved")
			require.Len(t, opened, 2)
			assert.Contains(t, opened[1].Attributes["logtopics.examples"], rig.DiskFault)
			require.Len(t, resolved, 1)
			assert.Equal(t, first.ID(), resolved[0].ID())
			assert.Greater(t, resolved[0].Attributes["logtopics.duration_s"], 1.5*rig.ToOpen.Seconds(), "it spans the restart")
		})
	}
}

func TestLogsFlowWithATruncatedStateFile(t *testing.T) {
	t.Parallel()
	backend, site, state := rig.NewBackend(t), rig.NewSite(), t.TempDir()
	collector := startExample(t, "storage.yaml", backend, "STATE_DIR="+state)
	collector.Send(site.Healthy(rig.Quantum)...)
	collector.Stop()
	require.NoError(t, os.Truncate(filepath.Join(state, "processor_log_topics_"), int64(2*os.Getpagesize())))

	collector = startExample(t, "storage.yaml", backend, "STATE_DIR="+state)
	collector.AwaitOutput(`Storage failed.*the file is damaged`, 1)
	collector.Send(site.Healthy(rig.ToLearn)...)
	collector.Reload()
	collector.AwaitOutput(`Restored the saved state; ready`, 1)
	collector.Send(site.Failing(rig.ToOpen, rig.PaymentFault)...)
	backend.AwaitEvent("opened")
	collector.Stop()
}

// awaitSave waits until the processor's file in a file_storage directory holds a topic,
// and the index entry that is written once the topic has been committed.
func awaitSave(t *testing.T, directory, id string) {
	t.Helper()
	rig.Await(t, "the topic to be saved", func() bool {
		state, err := os.ReadFile(filepath.Join(directory, "processor_log_topics_"))
		require.NoError(t, err)
		return bytes.Contains(state, []byte(id)) && bytes.Contains(state, []byte(`"open":true`))
	})
}
