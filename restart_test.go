package logtopicsprocessor

import (
	"maps"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/testkit/storetest"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

var faultyTenant = testlogs.Shop{Tenant: "a", Fault: testlogs.Fault}

func stored(partitionBy ...string) *Config {
	cfg := testlogs.Config()
	cfg.Storage, cfg.PartitionBy = &storetest.ID, partitionBy
	return cfg
}

// requireSameTopicEnds checks that the topic which one collector opened is resolved, and not opened again, by the next.
func requireSameTopicEnds(t *testing.T, before, after *pipelines) {
	t.Helper()
	require.Equal(t, []string{"resolved"}, after.life())
	require.Equal(t, before.events()[0]["logtopics.id"], after.events()[0]["logtopics.id"])
}

func TestAfterACrashThereIsNoNewLearningPeriod(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		disk := storetest.New()
		before := startOn(t, stored(), disk)
		for second := range testlogs.FaultStart {
			before.play(faulty, second, second+1)
			sleep(time.Second)
		}
		after := startOn(t, stored(), disk.Clone())
		assert.Equal(t, 1, after.logged("Restored the saved state; ready"))
		after.play(faulty, testlogs.FaultStart, testlogs.FaultOpen)
		assert.Equal(t, []string{"opened"}, after.life())
	})
}

func TestACrashASecondAfterATopicOpensDoesNotOpenItAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		disk := storetest.New()
		before := startOn(t, stored(), disk)
		before.play(faulty, 0, testlogs.FaultOpen)
		sleep(time.Second)
		after := startOn(t, stored(), disk.Clone())
		after.play(faulty, testlogs.FaultOpen, testlogs.Calm)
		requireSameTopicEnds(t, before, after)
	})
}

func TestATopicOfASilentTenantResolvesAfterARestart(t *testing.T) {
	for name, end := range map[string]func(*pipelines){
		"shutdown": (*pipelines).stop,
		"crash":    func(*pipelines) { sleep(time.Second) },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				disk := storetest.New()
				before := startOn(t, stored("tenant"), disk)
				before.play(faultyTenant, 0, testlogs.FaultOpen)
				end(before)
				after := startOn(t, stored("tenant"), disk.Clone())
				sleep(time.Hour)
				requireSameTopicEnds(t, before, after)
				assert.Equal(t, "a", after.resource()["tenant"])
			})
		})
	}
}

func TestUnusableStateIsSetAsideWithAWarning(t *testing.T) {
	for name, spoil := range map[string]func(state []byte, cfg *Config){
		"damaged":        func(state []byte, _ *Config) { state[len(state)/2] ^= 1 },
		"other settings": func(_ []byte, cfg *Config) { cfg.Preset = "microblog" },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				disk, cfg := storetest.New(), stored()
				before := startOn(t, stored(), disk)
				before.play(faulty, 0, testlogs.FaultOpen)
				before.stop()
				states := slices.Collect(maps.Values(disk.WithPrefix("state.")))
				require.Len(t, states, 1)
				assert.NotContains(t, string(states[0]), "customer-")
				spoil(states[0], cfg)

				after := startOn(t, cfg, disk)
				after.play(testlogs.Shop{}, 0, 20)
				after.stop()
				warnings := after.log.FilterMessageSnippet("setting it aside").All()
				require.Len(t, warnings, 1)
				assert.NotEmpty(t, warnings[0].ContextMap()["error"])
				assert.Equal(t, map[string][]byte{warnings[0].ContextMap()["set_aside_as"].(string): states[0]}, disk.WithPrefix("set_aside."))
				assert.Equal(t, 1, startOn(t, cfg, disk).logged("Restored"), "the new state has been saved")
			})
		})
	}
}

func TestAChangeOfSettingsResolvesTheOpenTopicsOnce(t *testing.T) {
	for name, change := range map[string]func(*Config){
		"ignore_terms":  func(cfg *Config) { cfg.IgnoreTerms = []string{"ping"} },
		"quantum":       func(cfg *Config) { cfg.Quantum = new(time.Minute) },
		"preset":        func(cfg *Config) { cfg.Preset = "microblog" },
		"partition_by":  func(cfg *Config) { cfg.PartitionBy = nil },
		"metadata_keys": func(cfg *Config) { cfg.MetadataKeys = []string{"x-org"} },
		"both kinds":    func(cfg *Config) { cfg.PartitionBy, cfg.IgnoreTerms = nil, []string{"ping"} },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				disk, changed := storetest.New(), stored("tenant")
				change(changed)
				before := startOn(t, stored("tenant"), disk)
				before.play(faultyTenant, 0, testlogs.FaultOpen)
				before.stop()

				after := startOn(t, changed, disk)
				after.stop()
				requireSameTopicEnds(t, before, after)
				assert.Equal(t, "no_data", after.events()[0]["logtopics.reason"])
				assert.Equal(t, "a", after.resource()["tenant"])
				assert.Empty(t, disk.Statuses(), "nothing is wrong")

				for _, cfg := range []*Config{changed, stored("tenant")} {
					later := startOn(t, cfg, disk)
					sleep(time.Hour)
					later.stop()
					assert.Empty(t, later.events())
				}
			})
		})
	}
}

func TestTheTopicsOfAFreedPartitionResolveAndStayResolved(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		disk, cfg := storetest.New(), stored("tenant")
		cfg.QuantumRecords = new(100) // so silence closes no quantum, and the topic may be open when the partition has been idle for a day
		p := startOn(t, cfg, disk)
		p.play(faultyTenant, 0, testlogs.FaultEnd)
		require.Equal(t, []string{"opened"}, p.life())
		sleep(26 * time.Hour)
		assert.Equal(t, []string{"opened", "resolved"}, p.life())
		p.stop()

		later := startOn(t, cfg, disk)
		later.play(testlogs.Shop{Tenant: "a"}, testlogs.FaultEnd, testlogs.Calm)
		assert.Empty(t, later.events())
	})
}
