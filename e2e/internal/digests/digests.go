// Package digests holds what a fleet of agents and detectors must do, whatever carries its digests.
package digests

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

const agents = 3

// A Carrier starts the collectors at the two ends of a way for digests. Each gets the NAME=value pairs of env.
type Carrier interface {
	// StartAgent starts an agent whose digests reach the first so many detectors.
	StartAgent(detectors int, env ...string) *rig.Collector
	// StartDetector starts the nth detector, or starts it again.
	StartDetector(n int, env ...string) *rig.Collector
}

// Test runs each scenario with a carrier of its own.
func Test(t *testing.T, newCarrier func(*testing.T) Carrier) {
	t.Helper()
	for name, scenario := range map[string]func(*testing.T, Carrier){
		"a restarted detector takes what has queued": restart,
		"two detectors give the same fingerprints":   twoDetectors,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scenario(t, newCarrier(t))
		})
	}
}

// A fleet is agents that share a site's records, as behind a load balancer.
type fleet struct {
	site   *rig.Site
	agents []*rig.Collector
	store  *rig.Backend
	sent   []plog.Logs
}

func newFleet(t *testing.T, carrier Carrier, detectors int) *fleet {
	t.Helper()
	f := &fleet{site: rig.NewSite(), store: rig.NewBackend(t)}
	for range agents {
		f.agents = append(f.agents, carrier.StartAgent(detectors, "BACKEND="+f.store.URL))
	}
	return f
}

// play deals the seconds of the next stretch of logs out to the agents.
func (f *fleet) play(length time.Duration, fault string) {
	for _, logs := range f.site.Failing(length, fault) {
		f.sent = append(f.sent, logs)
		for i, agent := range f.agents {
			share := plog.NewLogs()
			for second := i; second < logs.ResourceLogs().Len(); second += agents {
				logs.ResourceLogs().At(second).CopyTo(share.ResourceLogs().AppendEmpty())
			}
			agent.Send(share)
		}
	}
}

func (f *fleet) stop() {
	for _, agent := range f.agents {
		agent.Stop()
	}
}

// A detector keeps its disk and its back end over a restart.
type detector struct {
	*rig.Collector
	topics *rig.Backend
	start  func()
}

func newDetector(t *testing.T, carrier Carrier, n int) *detector {
	t.Helper()
	d, state := &detector{topics: rig.NewBackend(t)}, t.TempDir()
	d.start = func() { d.Collector = carrier.StartDetector(n, "STATE_DIR="+state, "TOPICS_BACKEND="+d.topics.URL) }
	d.start()
	return d
}

// await waits for so many topics in a state.
func (d *detector) await(t *testing.T, n int, state string) {
	t.Helper()
	rig.Await(t, fmt.Sprint(n, " topics to have ", state), func() bool { return len(d.topics.Events(state)) >= n })
}

func restart(t *testing.T, carrier Carrier) {
	t.Helper()
	d, f := newDetector(t, carrier, 0), newFleet(t, carrier, 1)
	f.play(rig.ToLearn, "")
	f.play(rig.ToOpen, rig.PaymentFault)
	d.await(t, 1, "opened")
	d.Stop()

	f.play(rig.ToOpen, rig.PaymentFault)
	f.play(rig.ToResolve, "")
	f.play(rig.ToOpen, rig.DiskFault) // too early for a detector that had to learn anew
	d.start()
	d.AwaitOutput(`Restored the saved state; ready.*"open_topics": 1\b`, 1)
	d.await(t, 2, "opened")
	f.play(rig.ToResolve, "")
	d.await(t, 2, "resolved")
	f.stop()
	d.Stop()

	opened, resolved := d.topics.Events("opened"), d.topics.Events("resolved")
	require.Len(t, opened, 2)
	require.Len(t, resolved, 2)
	assert.Contains(t, opened[1].Attributes["logtopics.examples"], rig.DiskFault)
	assert.Equal(t, opened[0].ID(), resolved[0].ID())
	assert.Greater(t, resolved[0].Attributes["logtopics.duration_s"], 1.5*rig.ToOpen.Seconds(), "it spans the restart")
	assert.Equal(t, rig.Records(f.sent...), rig.SortByTime(f.store.Records()), "the log store has the records, and no digest")
}

func twoDetectors(t *testing.T, carrier Carrier) {
	t.Helper()
	detectors := []*detector{newDetector(t, carrier, 0), newDetector(t, carrier, 1)}
	f := newFleet(t, carrier, len(detectors))
	f.play(rig.ToLearn, "")
	for _, fault := range []string{rig.PaymentFault, rig.DiskFault} {
		f.play(rig.ToOpen, fault)
		f.play(rig.ToResolve, "")
	}
	for _, d := range detectors {
		d.await(t, 2, "resolved")
	}
	f.stop()

	var fingerprints [2][]string
	for i, d := range detectors {
		d.Stop()
		for _, event := range d.topics.Events("opened") {
			fingerprints[i] = append(fingerprints[i], event.Text("logtopics.fingerprint"))
		}
	}
	require.Len(t, fingerprints[0], 2)
	assert.NotEqual(t, fingerprints[0][0], fingerprints[0][1])
	assert.Equal(t, fingerprints[0], fingerprints[1])
}
