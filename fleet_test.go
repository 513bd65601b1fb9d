package logtopicsprocessor

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/consumer/consumererror"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

func agentConfig() *Config {
	cfg := testlogs.Config()
	cfg.Mode = "digest"
	return cfg
}

func isDigests(logs plog.Logs) bool {
	return firstRecord(logs).EventName() == "logtopics.digest"
}

func firstRecord(logs plog.Logs) plog.LogRecord {
	return logs.ResourceLogs().At(0).ScopeLogs().At(0).LogRecords().At(0)
}

// digests returns the requests of digests that an agent has sent.
func (p *pipelines) digests() []plog.Logs {
	return slices.DeleteFunc(p.out.AllLogs(), func(logs plog.Logs) bool { return !isDigests(logs) })
}

// digestsOf returns all that an agent makes of the shop's first seconds.
func digestsOf(t *testing.T, cfg *Config, shop testlogs.Shop, seconds int) []plog.Logs {
	agent := start(t, cfg)
	agent.play(shop, 0, seconds)
	agent.stop()
	return agent.digests()
}

func (p *pipelines) take(ctx context.Context, requests ...plog.Logs) {
	for _, logs := range requests {
		require.NoError(p.t, p.logs.ConsumeLogs(ctx, logs))
	}
}

func TestADetectorFindsOnceWhatItsAgentsShare(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		alone, detector := start(t, testlogs.Config()), start(t, testlogs.Config())
		alone.play(faulty, 0, testlogs.Calm)
		agents := make([]*pipelines, 3)
		for i := range agents {
			agents[i] = start(t, agentConfig())
			agents[i].gate = func(ctx context.Context, logs plog.Logs) error {
				if isDigests(logs) {
					detector.take(ctx, logs, logs)
				}
				return nil
			}
		}
		for second := range testlogs.Calm {
			agents[second%len(agents)].play(faulty, second, second+1)
		}
		var sent int64
		for _, agent := range agents {
			agent.stop()
			sent += agent.metric("digests_sent")
			assert.Empty(t, agent.events())
		}

		require.Equal(t, []string{"opened", "resolved"}, detector.life())
		got, want := detector.events(), alone.events()
		for _, key := range []string{"fingerprint", "title", "services", "peak_users"} {
			assert.Equal(t, want[len(want)-1]["logtopics."+key], got[len(got)-1]["logtopics."+key], key)
		}
		assert.Equal(t, alone.metric("records_read"), detector.metric("records_read"), "the last digests leave at shutdown, and none counts twice")
		assert.Equal(t, sent, detector.metric("digests_received", "counted"))
		assert.Equal(t, sent, detector.metric("digests_received", "repeated"))
		assert.Equal(t, sent, detector.metric("records_skipped"))
		assert.Zero(t, detector.log.FilterMessageSnippet("digest").Len(), "there is nothing to warn of")

		assert.Equal(t, int64(len(agents)), detector.metric("agents"))
		sleep(2 * time.Minute)
		assert.Zero(t, detector.metric("agents"))
	})
}

func TestAnAgentPassesRecordsAndTheDigestsOfOthersOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		foreign := digestsOf(t, agentConfig(), faulty, 5)[0]
		agent := start(t, agentConfig())
		agent.take(t.Context(), foreign)
		agent.play(faulty, 0, 1)
		assert.Equal(t, []plog.Logs{foreign, faulty.Second(0)}, agent.out.AllLogs())
		assert.Equal(t, int64(10), agent.metric("records_read"))
		assert.Equal(t, int64(1), agent.metric("records_skipped", "digest"))

		sleep(15 * time.Second)
		assert.Equal(t, int64(1), agent.metric("digests_sent"), "a quantum leaves though no later record comes")
	})
}

func TestADigestCountsAfterAHopThatChangesItsForm(t *testing.T) {
	loseName := func(logs plog.Logs) { firstRecord(logs).SetEventName("") }
	loseScope := func(logs plog.Logs) { logs.ResourceLogs().At(0).ScopeLogs().At(0).Scope().SetName("") }
	loseAttributes := func(logs plog.Logs) { firstRecord(logs).Attributes().Clear() }
	toText := func(logs plog.Logs) {
		body := firstRecord(logs).Body()
		body.SetStr(base64.StdEncoding.EncodeToString(body.Bytes().AsRaw()))
	}
	for name, c := range map[string]struct {
		hops    []func(plog.Logs)
		records int64
	}{
		"base64":                    {[]func(plog.Logs){toText}, 50},
		"only the name is left":     {[]func(plog.Logs){loseScope, loseAttributes}, 50},
		"only the scope is left":    {[]func(plog.Logs){loseName, loseAttributes}, 50},
		"only attributes are left":  {[]func(plog.Logs){loseName, loseScope, toText}, 50},
		"a line that quotes a body": {[]func(plog.Logs){loseName, loseScope, loseAttributes, toText}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			logs, detector := digestsOf(t, agentConfig(), faulty, 5)[0], start(t, testlogs.Config())
			for _, hop := range c.hops {
				hop(logs)
			}
			detector.take(t.Context(), logs)
			assert.Equal(t, c.records, detector.metric("records_read")+detector.metric("records_skipped", "empty"))
		})
	}
}

func TestABadDigestIsRefusedWhileAllElseGoesOn(t *testing.T) {
	for name, c := range map[string]struct {
		quantum         time.Duration
		spoil           func(plog.LogRecord)
		outcome, logged string
	}{
		"a changed byte": {10 * time.Second, func(lr plog.LogRecord) { lr.Body().Bytes().SetAt(9, ^lr.Body().Bytes().At(9)) }, "damaged", "checksum"},
		"text":           {10 * time.Second, func(lr plog.LogRecord) { lr.Body().SetStr("[redacted]") }, "damaged", "neither bytes nor base64"},
		"a number":       {10 * time.Second, func(lr plog.LogRecord) { lr.Body().SetInt(1) }, "damaged", "neither bytes nor base64"},
		"two megabytes":  {10 * time.Second, func(lr plog.LogRecord) { lr.Body().Bytes().Append(make([]byte, 2<<20)...) }, "oversized", "too large"},
		"version 200":    {10 * time.Second, func(lr plog.LogRecord) { lr.Body().Bytes().SetAt(3, 200) }, "newer", "upgrade the detector"},
		"other quanta":   {time.Minute, func(plog.LogRecord) {}, "misfit", "quantum 1m0s, and the detector preset logs and quantum 10s"},
	} {
		t.Run(name, func(t *testing.T) {
			cfg := agentConfig()
			cfg.Quantum = &c.quantum
			logs, detector := digestsOf(t, cfg, faulty, 5)[0], start(t, testlogs.Config())
			require.Zero(t, detector.metric("digests_received", c.outcome), "the series is there from the start")
			c.spoil(firstRecord(logs))
			faulty.Second(0).ResourceLogs().MoveAndAppendTo(logs.ResourceLogs())
			for range 20 {
				detector.take(t.Context(), logs)
			}

			assert.Equal(t, 20*11, detector.out.LogRecordCount())
			assert.Equal(t, int64(20*10), detector.metric("records_read"))
			assert.Equal(t, int64(20), detector.metric("records_skipped", "digest"))
			assert.Equal(t, int64(20), detector.metric("digests_received", c.outcome))
			lines := detector.log.FilterMessageSnippet("Refused a").All()
			require.Len(t, lines, 5)
			assert.Contains(t, lines[0].ContextMap()["error"], c.logged)
		})
	}
}

func TestADetectorWarnsOfDigestsThatItHasDoubtsAbout(t *testing.T) {
	t.Run("another reading", func(t *testing.T) {
		cfg, detector := agentConfig(), start(t, testlogs.Config())
		cfg.IgnoreTerms = []string{"basket"}
		detector.take(t.Context(), digestsOf(t, cfg, faulty, 5)...)
		assert.Equal(t, int64(50), detector.metric("records_read"))
		assert.Equal(t, 1, detector.logged("give both the same"))
	})
	t.Run("its records come too", func(t *testing.T) {
		agent, detector := start(t, agentConfig()), start(t, testlogs.Config())
		agent.play(faulty, 0, 5)
		agent.stop()
		detector.take(t.Context(), agent.out.AllLogs()...)
		lines := detector.log.FilterMessageSnippet("may count twice").All()
		require.Len(t, lines, 1)
		assert.Equal(t, "web", lines[0].ContextMap()["service"])
	})
	t.Run("a day late", func(t *testing.T) {
		const day = 24 * 60 * 60
		detector := start(t, testlogs.Config())
		detector.play(faulty, day, day+testlogs.Calm)
		detector.take(t.Context(), digestsOf(t, agentConfig(), faulty, 5)...)
		assert.Equal(t, int64(50), detector.metric("records_skipped", "late_digest"))
		assert.Zero(t, detector.metric("records_skipped", "error"))
		assert.Equal(t, 1, detector.logged("too late"))
	})
}

func TestDigestsWaitForAConsumerThatIsDown(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		agent, detector, back := start(t, agentConfig()), start(t, testlogs.Config()), time.Now().Add(time.Minute)
		agent.gate = func(_ context.Context, logs plog.Logs) error {
			if isDigests(logs) && time.Now().Before(back) {
				return errBusy
			}
			return nil
		}
		agent.play(faulty, 0, testlogs.Calm)
		require.Zero(t, agent.metric("digests_sent"))
		sleep(2 * time.Minute)
		detector.take(t.Context(), agent.digests()...)
		assert.Equal(t, []string{"opened", "resolved"}, detector.life())
		assert.Equal(t, agent.metric("records_read"), detector.metric("records_read"))
		assert.Zero(t, agent.metric("digests_dropped"))
	})
}

func TestLostDigestsAreCounted(t *testing.T) {
	for reason, refusal := range map[string]error{"rejected": consumererror.NewPermanent(errBusy), "shutdown": errBusy} {
		synctest.Test(t, func(t *testing.T) {
			agent := start(t, agentConfig())
			agent.gate = func(_ context.Context, logs plog.Logs) error {
				if isDigests(logs) {
					return refusal
				}
				return nil
			}
			agent.play(faulty, 0, 30)
			agent.stop()
			assert.Equal(t, int64(3), agent.metric("digests_dropped", reason), reason)
			assert.Positive(t, agent.logged("Dropped digests"))
		})
	}
}

func TestAFloodOfNewLinesKeepsAnAgentWithinItsLimits(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const limit = 4
		cfg := agentConfig()
		cfg.MemoryLimitMiB = limit
		agent, back := start(t, cfg), time.Now().Add(time.Hour)
		agent.gate = func(_ context.Context, logs plog.Logs) error {
			if isDigests(logs) && time.Now().Before(back) {
				return errBusy
			}
			return nil
		}
		for n := 0; n < 40_000; {
			logs := plog.NewLogs()
			for range 50 {
				faulty.Second(0).ResourceLogs().MoveAndAppendTo(logs.ResourceLogs())
			}
			for lr := range testlogs.Records(logs) {
				n++
				lr.Body().SetStr(testlogs.Word(7*n) + " " + testlogs.Word(911*n) + " " + testlogs.Word(1777*n))
			}
			agent.take(t.Context(), logs)
			require.LessOrEqual(t, agent.metric("memory"), int64(limit<<20))
		}
		assert.Positive(t, agent.metric("digests_dropped", "queue_full"))

		sleep(2 * time.Hour)
		require.Greater(t, len(agent.digests()), 2)
		for _, logs := range agent.digests() {
			request, err := new(plog.JSONMarshaler).MarshalLogs(logs)
			require.NoError(t, err)
			assert.Less(t, len(request), 1_000_000, "Kafka's default, in the larger encoding")
		}
	})
}

// After an outage each agent's queue empties in one go, so the detector hears the same stretch of time over and over.
func TestBacklogsThatComeOneAfterAnotherTellAFaultOnce(t *testing.T) {
	const agents, end = 4, 3600
	for name, outage := range map[string]int{"before the fault": testlogs.FaultStart - 30, "during the fault": testlogs.FaultOpen} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				detector := start(t, testlogs.Config())
				var queues [agents][]plog.Logs
				for i := range queues {
					agent := start(t, agentConfig())
					for second := i; second < end+testlogs.Calm; second += agents {
						agent.play(faulty, second, second+1)
					}
					agent.stop()
					queues[i] = agent.digests()
					require.Len(t, queues[i], (end+testlogs.Calm)/10)
				}
				live := func(from, to int) {
					for quantum := from / 10; quantum < to/10; quantum++ {
						for _, queue := range queues {
							detector.take(t.Context(), queue[quantum])
						}
						sleep(10 * time.Second)
					}
				}
				live(0, outage)
				for _, queue := range queues {
					detector.take(t.Context(), queue[outage/10:end/10]...)
					sleep(2 * time.Second)
				}
				live(end, end+testlogs.Calm)
				assert.Equal(t, []string{"opened", "resolved"}, detector.life())
				assert.Zero(t, detector.metric("records_skipped"))
			})
		})
	}
}

func TestADigestNamesNoUserAndWithoutExamplesHoldsNoBody(t *testing.T) {
	for _, examples := range []bool{true, false} {
		cfg := agentConfig()
		cfg.IncludeExamples = examples
		agent, logs := start(t, cfg), faulty.Second(testlogs.FaultStart)
		for lr := range testlogs.Records(logs) {
			user, _ := lr.Attributes().Get("user.id")
			lr.Body().SetStr(lr.Body().Str() + " for " + user.Str() + " at 48151623 with password=hunter2horse")
		}
		agent.take(t.Context(), logs)
		agent.stop()

		in, err := emit.ReadDigest(firstRecord(agent.digests()[0]))
		require.NoError(t, err)
		content, err := json.Marshal(in)
		require.NoError(t, err)
		assert.Contains(t, string(content), "refused")
		assert.NotRegexp(t, `customer-\d`, string(content))
		assert.Equal(t, examples, bytes.Contains(content, []byte("48151623")))
		if !examples {
			assert.NotContains(t, string(content), "hunter")
		}
	}
}
