package logtopicsprocessor

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/open-telemetry/opentelemetry-collector-contrib/pkg/golden"
	"github.com/open-telemetry/opentelemetry-collector-contrib/pkg/pdatatest/plogtest"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

var (
	update  = flag.Bool("update", false, "rewrite the golden files")
	errBusy = errors.New("busy")
)

func TestAnIncidentGivesTheGoldenEvents(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const file = "testdata/incident_events.yaml"
		p := start(t, testlogs.Config())
		p.play(faulty, 0, testlogs.Calm)
		require.Equal(t, []string{"opened", "resolved"}, p.life())

		got := plog.NewLogs()
		for _, logs := range p.out.AllLogs() {
			if isEvents(logs) {
				logs.ResourceLogs().MoveAndAppendTo(got.ResourceLogs())
			}
		}
		if *update {
			require.NoError(t, golden.WriteLogsToFile(file, got))
		}
		want, err := golden.ReadLogs(file)
		require.NoError(t, err)
		require.NoError(t, plogtest.CompareLogs(want, got), "if the change is meant, run: go test . -update")
	})
}

func TestInputPassesUnchangedAndEventsFollowInABatchOfTheirOwn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, testlogs.Config())
		assert.False(t, p.logs.Capabilities().MutatesData)
		batchesOfEvents := 0
		for second := range testlogs.FaultOpen {
			p.out.Reset()
			in := faulty.Second(second)
			in.MarkReadOnly()
			require.NoError(t, p.logs.ConsumeLogs(t.Context(), in))

			out := p.out.AllLogs()
			require.NoError(t, plogtest.CompareLogs(faulty.Second(second), out[0]))
			for _, logs := range out[1:] {
				assert.Len(t, testlogs.Events(logs), logs.LogRecordCount())
				batchesOfEvents++
			}
		}
		assert.Positive(t, batchesOfEvents)
	})
}

func TestRecordsAreReadBeforeTheNextConsumerChangesThem(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, testlogs.Config())
		p.gate = func(_ context.Context, logs plog.Logs) error {
			for lr := range testlogs.Records(logs) {
				lr.Body().SetStr("redacted")
			}
			return nil
		}
		p.play(faulty, 0, testlogs.FaultOpen)
		require.NotEmpty(t, p.events())
		assert.Equal(t, []any{testlogs.Fault}, p.events()[0]["logtopics.examples"])
	})
}

func TestBadInputPassesUnchangedAndIsAccountedFor(t *testing.T) {
	build := func() plog.Logs {
		logs := plog.NewLogs()
		logs.ResourceLogs().AppendEmpty() // with no scope
		rl := logs.ResourceLogs().AppendEmpty()
		rl.Resource().Attributes().PutEmptyMap("tenant").PutStr("name", "\xff")
		records := rl.ScopeLogs().AppendEmpty().LogRecords()
		records.AppendEmpty()
		records.AppendEmpty().Body().SetStr(strings.Repeat("large ", 16<<20/6))
		records.AppendEmpty().Body().SetStr(strings.Repeat(`{"a":`, 10_000))
		records.AppendEmpty().Body().SetEmptyBytes().FromRaw([]byte("not \xc3\x28 text"))
		records.AppendEmpty().Attributes().PutEmptySlice("user.id").AppendEmpty().SetDouble(0.5)
		nested := records.AppendEmpty().Body().SetEmptyMap()
		for range 10_000 {
			nested = nested.PutEmptyMap("a")
		}
		return logs
	}
	cfg := testlogs.Config()
	cfg.PartitionBy = []string{"tenant"}
	p := start(t, cfg)
	require.NoError(t, p.logs.ConsumeLogs(t.Context(), build()))
	assert.True(t, reflect.DeepEqual([]plog.Logs{build()}, p.out.AllLogs()))
	assert.Equal(t, int64(6), p.metric("records_read")+p.metric("records_skipped", "empty"))
}

func TestControls(t *testing.T) {
	openWith := func(t *testing.T, change func(*Config)) (opened map[string]any) {
		t.Helper()
		synctest.Test(t, func(t *testing.T) {
			cfg := testlogs.Config()
			change(cfg)
			p := start(t, cfg)
			p.play(faulty, 0, testlogs.FaultOpen)
			if events := p.events(); len(events) > 0 {
				opened = events[0]
			}
		})
		return opened
	}
	plain := openWith(t, func(*Config) {})
	require.Contains(t, plain["logtopics.terms"], "redis")
	fingerprint := plain["logtopics.fingerprint"].(string)

	assert.Nil(t, openWith(t, func(c *Config) { c.Conditions = []string{`resource.attributes["service.name"] == "web"`} }))
	assert.Nil(t, openWith(t, func(c *Config) { c.Mute = []Mute{{Fingerprint: fingerprint}} }))
	assert.Nil(t, openWith(t, func(c *Config) { c.Mute = []Mute{{Pattern: "red+is", Until: testlogs.Start.Add(time.Hour)}} }))
	assert.NotNil(t, openWith(t, func(c *Config) { c.Mute = []Mute{{Pattern: "red+is", Until: testlogs.Start}} }))

	terms := openWith(t, func(c *Config) { c.IgnoreTerms = []string{"Redis"} })["logtopics.terms"]
	assert.Contains(t, terms, "refused")
	assert.NotContains(t, terms, "redis")

	discreet := openWith(t, func(c *Config) { c.IncludeExamples = false })
	assert.Contains(t, discreet, "logtopics.terms")
	assert.NotContains(t, discreet, "logtopics.examples")

	assert.Equal(t, "trace_id", openWith(t, func(c *Config) { c.UserAttributes = []string{"account"} })["logtopics.counted_by"])
}

func TestAnIncidentFollowedBySilenceIsReportedWithinTwoQuanta(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, testlogs.Config())
		p.play(faulty, 0, testlogs.FaultStart+9)
		require.Empty(t, p.events())
		sleep(20 * time.Second)
		assert.Equal(t, []string{"opened"}, p.life())
	})
}

func TestShutdownSendsTheOpenQuantumAndResolvesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, testlogs.Config())
		p.play(faulty, 0, testlogs.FaultStart+9)
		require.Empty(t, p.events())
		p.stop()
		assert.Equal(t, []string{"opened"}, p.life())
	})
}

func TestRetriedBatchesGiveTheEventsOfBatchesSentOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		once, thrice := start(t, testlogs.Config()), start(t, testlogs.Config())
		once.play(faulty, 0, testlogs.Calm)

		type refuse struct{}
		thrice.gate = func(ctx context.Context, _ plog.Logs) error {
			err, _ := ctx.Value(refuse{}).(error)
			return err
		}
		for second := range testlogs.Calm {
			for range 2 {
				require.Same(t, errBusy, thrice.logs.ConsumeLogs(context.WithValue(t.Context(), refuse{}, errBusy), faulty.Second(second)))
			}
			thrice.play(faulty, second, second+1)
		}
		synctest.Wait()
		require.NotEmpty(t, once.events())
		assert.Equal(t, once.events(), thrice.events())
	})
}

func TestRefusedEventsComeLaterInOrderAndCostNoLogs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, testlogs.Config())
		began := time.Now()
		p.gate = func(_ context.Context, logs plog.Logs) error {
			if isEvents(logs) && time.Since(began) < time.Minute {
				logs.ResourceLogs().RemoveIf(func(plog.ResourceLogs) bool { return true }) // it owns them, also when it fails
				return errBusy
			}
			return nil
		}
		p.play(faulty, 0, testlogs.Calm)
		assert.Len(t, p.out.AllLogs(), testlogs.Calm)
		assert.Zero(t, time.Since(began), "no call waited")
		sleep(2 * time.Minute)
		assert.Equal(t, []string{"opened", "resolved"}, p.life())
	})
}

func TestABlockedConsumerHoldsUpNoOtherCall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, unblock := start(t, testlogs.Config()), make(chan struct{})
		first := faulty.Second(0)
		p.gate = func(_ context.Context, logs plog.Logs) error {
			if logs == first || isEvents(logs) {
				<-unblock
			}
			return nil
		}
		go func() { assert.NoError(t, p.logs.ConsumeLogs(t.Context(), first)) }()
		synctest.Wait()

		began := time.Now()
		p.play(faulty, 1, testlogs.Calm)
		assert.LessOrEqual(t, time.Since(began), 50*time.Millisecond)
		close(unblock)
		synctest.Wait()
		assert.Equal(t, []string{"opened", "resolved"}, p.life())
	})
}

func TestConcurrentCallsLoseNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const callers = 4
		cfg := testlogs.Config()
		cfg.PartitionBy, cfg.TagRecords = []string{"tenant"}, true
		p := start(t, cfg)
		for second := range testlogs.FaultOpen {
			var calls sync.WaitGroup
			for caller := range callers {
				calls.Go(func() {
					shop := testlogs.Shop{Tenant: fmt.Sprint(caller % 2), Fault: testlogs.Fault}
					assert.NoError(t, p.logs.ConsumeLogs(t.Context(), shop.Second(second)))
					assert.NoError(t, p.traces.ConsumeTraces(t.Context(), spansOf(shop.Tenant, testlogs.Trace(second, 0))))
					time.Sleep(time.Second)
				})
			}
			calls.Wait()
		}
		assert.Equal(t, []string{"opened", "opened"}, p.life())
		assert.Equal(t, int64(p.out.LogRecordCount()-len(p.events())), p.metric("records_read"))
	})
}

func TestTagRecordsMarksTheLinesOfAnOpenTopicAlsoInARetry(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cfg := testlogs.Config()
		cfg.TagRecords = true
		p := start(t, cfg)
		assert.True(t, p.logs.Capabilities().MutatesData)
		p.play(faulty, 0, testlogs.FaultOpen)
		require.NotEmpty(t, p.events())
		id := p.events()[0]["logtopics.id"]

		tagsAfter := func(answer error) (tags []any) {
			p.gate = func(context.Context, plog.Logs) error { return answer }
			logs := faulty.Second(testlogs.FaultOpen + 1)
			require.Equal(t, answer, p.logs.ConsumeLogs(t.Context(), logs))
			for lr := range testlogs.Records(logs) {
				tags = append(tags, lr.Attributes().AsRaw()["logtopics.id"])
			}
			return tags
		}
		p.play(faulty, testlogs.FaultOpen, testlogs.FaultOpen+1)
		want := append(make([]any, 10), slices.Repeat([]any{id}, 4)...)
		assert.Equal(t, want, tagsAfter(errBusy))
		assert.Equal(t, want, tagsAfter(nil))
	})
}
