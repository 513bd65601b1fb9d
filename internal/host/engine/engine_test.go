package engine

import (
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component/componenttest"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
	"go.uber.org/zap/zaptest/observer"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/config"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

var faulty = testlogs.Shop{Fault: testlogs.Fault}

// rig is an Engine whose wall clock stands still unless the test moves it.
type rig struct {
	*Engine
	now    time.Time
	events []topic.Event
	log    *observer.ObservedLogs
}

func newRig(tb testing.TB, cfg *config.Config, hooks Hooks) *rig {
	tb.Helper()
	r := &rig{now: testlogs.Start}
	hooks.Now = func() time.Time { return r.now }
	hooks.Report = func(_ partition.Key, events []topic.Event) { r.events = append(r.events, events...) }
	var core zapcore.Core
	core, r.log = observer.New(zap.WarnLevel)
	set := componenttest.NewNopTelemetrySettings()
	set.Logger = zap.New(zapcore.NewSamplerWithOptions(core, time.Hour, 1, 0))
	var err error
	r.Engine, err = New(cfg, set, hooks)
	require.NoError(tb, err)
	return r
}

func (r *rig) play(tb testing.TB, shop testlogs.Shop, from, to int) {
	tb.Helper()
	for logs := range shop.Seconds(from, to) {
		r.Feed(tb.Context(), logs)
	}
}

func (r *rig) partitions() int64 {
	stats := r.Stats()
	return stats.Learning + stats.Ready
}

func byTenant() *config.Config {
	cfg := testlogs.Config()
	cfg.PartitionBy = []string{"tenant"}
	return cfg
}

func TestHowRecordsAreCutIntoRequestsDoesNotChangeTheEvents(t *testing.T) {
	bySecond, atOnce := newRig(t, testlogs.Config(), Hooks{}), newRig(t, testlogs.Config(), Hooks{})
	bySecond.play(t, faulty, 0, testlogs.Calm)
	all := plog.NewLogs()
	for logs := range faulty.Seconds(0, testlogs.Calm) {
		logs.ResourceLogs().MoveAndAppendTo(all.ResourceLogs())
	}
	atOnce.Feed(t.Context(), all)
	require.NotEmpty(t, bySecond.events)
	assert.Equal(t, bySecond.events, atOnce.events)
}

func TestEveryRecordHasOneOutcome(t *testing.T) {
	cfg := byTenant()
	cfg.MaxPartitions, cfg.Conditions = 1, []string{`log.body != "unwanted"`}
	r := newRig(t, cfg, Hooks{})
	r.play(t, testlogs.Shop{}, 600, 660)

	logs := testlogs.Shop{}.Second(660)
	records := slices.Collect(testlogs.Records(logs))
	records[0].Body().SetStr("")
	records[1].Body().SetStr("unwanted")
	records[2].SetEventName(emit.EventName)
	unnamed := emit.Logs("", []topic.Event{{Body: "a topic"}})
	unnamed.ResourceLogs().At(0).ScopeLogs().At(0).LogRecords().At(0).SetEventName("")
	r.Feed(t.Context(), logs)
	r.Feed(t.Context(), unnamed)
	r.Feed(t.Context(), testlogs.Shop{}.Second(-7*3600))
	r.Feed(t.Context(), testlogs.Shop{Tenant: "late"}.Second(660))
	r.Settle(r.Observe(t.Context(), testlogs.Shop{}.Second(661)), true)
	r.Feed(t.Context(), testlogs.Shop{}.Second(661))

	assert.Equal(t, [outcomes]int64{Counted: 617, Empty: 1, Filtered: 1, OwnEvent: 2, Backfill: 10, PartitionLimit: 10, Retried: 10}, r.Stats().Records)
	assert.Equal(t, 1, r.log.FilterMessageSnippet("too many partitions").Len())
}

func TestARetryIsSkippedUntilItIsAcceptedAndOnlyForItsTenant(t *testing.T) {
	r := newRig(t, byTenant(), Hooks{})
	a, b := testlogs.Shop{Tenant: "a"}, testlogs.Shop{Tenant: "b"}
	for range 3 {
		r.Settle(r.Observe(t.Context(), a.Second(0)), true)
	}
	r.Feed(t.Context(), b.Second(0))
	r.Feed(t.Context(), a.Second(0))
	assert.Equal(t, [outcomes]int64{Counted: 20, Retried: 30}, r.Stats().Records)
	r.Feed(t.Context(), a.Second(0))
	assert.Equal(t, [outcomes]int64{Counted: 30, Retried: 30}, r.Stats().Records)
}

func TestOnlyTheLatestRefusalsAreRemembered(t *testing.T) {
	r := refusals{limit: 10_000}
	for digest := range uint64(1000) {
		r.remember([]batchNote{{digest: digest}})
		require.LessOrEqual(t, r.size(), r.limit)
	}
	_, first := r.find(0)
	_, recent := r.find(950)
	assert.False(t, first)
	assert.True(t, recent)
}

func TestATickLetsEventsWaitForTheirRequestButNotForLong(t *testing.T) {
	r := newRig(t, testlogs.Config(), Hooks{})
	r.play(t, faulty, 0, testlogs.FaultStart)
	for logs := range faulty.Seconds(testlogs.FaultStart, testlogs.FaultOpen) {
		r.Observe(t.Context(), logs) // the next consumer never answers
	}
	r.Tick()
	assert.Empty(t, r.events)
	r.Tick()
	assert.NotEmpty(t, r.events)
}

func TestAPanicCostsAPartitionItsStateAndNothingElse(t *testing.T) {
	var once sync.Once
	r := newRig(t, testlogs.Config(), Hooks{Watch: func(partition.Key, detector.Quantum) { once.Do(func() { panic("a bug") }) }})
	r.play(t, faulty, 0, testlogs.FaultOpen)

	records := r.Stats().Records
	assert.Equal(t, int64(10), records[Failed])
	assert.Equal(t, int64(10*testlogs.FaultOpen+4*(testlogs.FaultOpen-testlogs.FaultStart)), records[Counted]+records[Failed])
	assert.Equal(t, 1, r.log.FilterMessageSnippet("Detection failed").Len())
	assert.NotEmpty(t, r.events)
}

func TestATopicThatLosesItsDetectorResolves(t *testing.T) {
	for name, lose := range map[string]func(*rig){
		"to a panic":      func(r *rig) { r.with(r.all()[0], func() { panic("a bug") }) },
		"to lack of room": func(r *rig) { r.free(r.all()[0]) },
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, byTenant(), Hooks{})
			r.play(t, faulty, 0, testlogs.FaultOpen)
			lose(r)
			r.Tick()
			last := r.events[len(r.events)-1]
			assert.Equal(t, r.events[0].ID, last.ID)
			assert.Equal(t, topic.NoData, last.Reason)
			assert.Zero(t, r.Stats().OpenTopics)
		})
	}
}

func TestWhatStandsForAUserIsToldOnlyWhenItLasts(t *testing.T) {
	var i identity
	var told []string
	for quantum, by := range strings.Fields("user record user record record user trace trace trace trace user user user user trace trace trace trace") {
		if i.isNews(by, int64(quantum), 3) {
			told = append(told, by)
		}
	}
	assert.Equal(t, []string{"user", "trace"}, told)
}

func TestAPanicWhileReadingIsContained(t *testing.T) {
	cfg := testlogs.Config()
	cfg.TagRecords = true
	r := newRig(t, cfg, Hooks{})
	r.play(t, faulty, 0, testlogs.FaultOpen)
	frozen := faulty.Second(testlogs.FaultOpen)
	frozen.MarkReadOnly() // so tagging panics
	r.Feed(t.Context(), frozen)
	assert.Equal(t, 1, r.log.FilterMessageSnippet("Detection failed").Len())

	r.play(t, faulty, testlogs.FaultOpen+1, testlogs.Calm)
	assert.Equal(t, topic.Resolved, r.events[len(r.events)-1].State)
}

func TestAnIdlePartitionIsFreedAfterADay(t *testing.T) {
	r := newRig(t, byTenant(), Hooks{})
	r.play(t, testlogs.Shop{Tenant: "a"}, 0, 1)
	r.now = r.now.Add(12 * time.Hour)
	r.Tick()
	assert.Equal(t, int64(1), r.partitions())
	r.now = r.now.Add(13 * time.Hour)
	r.Tick()
	assert.Zero(t, r.partitions())
	assert.Zero(t, r.Stats().Size)
}

func TestAnIdlePartitionMakesWayForANewOne(t *testing.T) {
	cfg := byTenant()
	cfg.MaxPartitions = 2
	r := newRig(t, cfg, Hooks{})
	idle, busy, late := testlogs.Shop{Tenant: "idle"}, testlogs.Shop{Tenant: "busy"}, testlogs.Shop{Tenant: "late"}
	r.play(t, idle, 0, 1)
	r.now = r.now.Add(6 * time.Minute)
	r.play(t, busy, 360, 361)
	r.Tick()
	assert.Equal(t, int64(2), r.partitions(), "nobody needs the room yet")

	r.play(t, late, 360, 361)
	r.Tick()
	r.play(t, late, 361, 362)
	r.play(t, busy, 361, 362)
	assert.Equal(t, [outcomes]int64{Counted: 40, PartitionLimit: 10}, r.Stats().Records)
}

func TestAHugeTenantNameGetsNoPartition(t *testing.T) {
	r := newRig(t, byTenant(), Hooks{})
	r.play(t, testlogs.Shop{Tenant: strings.Repeat("x", 1<<20)}, 0, 1)
	assert.Equal(t, [outcomes]int64{PartitionLimit: 10}, r.Stats().Records)
	assert.Equal(t, 1, r.log.FilterMessageSnippet("too long").Len())
}

func TestARequestCostsOneAllocation(t *testing.T) {
	for name, cfg := range map[string]*config.Config{"one detector": testlogs.Config(), "partitions": byTenant()} {
		t.Run(name, func(t *testing.T) {
			r, shop := newRig(t, cfg, Hooks{}), testlogs.Shop{Tenant: "a"}
			logs := plog.NewLogs()
			for range 100 {
				shop.Second(0).ResourceLogs().MoveAndAppendTo(logs.ResourceLogs())
			}
			// The least of several runs, as the race detector empties pools at random.
			least := math.Inf(1)
			for range 20 {
				least = min(least, testing.AllocsPerRun(1, func() { r.Feed(t.Context(), logs) }))
			}
			assert.LessOrEqual(t, least, 1.0)
		})
	}
}
