package engine

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"
	"unsafe"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/host/config"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

// heap returns the bytes in use. It takes two collections to empty the pools.
func heap() int {
	runtime.GC()
	runtime.GC()
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return int(m.HeapAlloc)
}

// flood describes record n of a load that strains the memory.
type flood func(n int) (tenant, user, body string)

const wordsPerLine = 5

func newWords(n int) (tenant, user, body string) {
	words := make([]string, wordsPerLine)
	for i := range words {
		words[i] = testlogs.Word(n*wordsPerLine + i)
	}
	return "", fmt.Sprint("customer-", n%997), strings.Join(words, " ")
}

func newUsers(n int) (tenant, user, body string) {
	return "", fmt.Sprint("visitor-", n), "page viewed in section " + testlogs.Word(n%500)
}

func newWordsOf(tenants int) flood {
	return func(n int) (tenant, user, body string) {
		_, user, body = newWords(n)
		return fmt.Sprint("tenant-", n%tenants), user, body
	}
}

// pour plays the shop's day up to its open topic, with so many records of a flood mixed in. It returns the peak of the heap.
func pour(tb testing.TB, cfg *config.Config, f flood, records int) (r *rig, peak int) {
	tb.Helper()
	r = newRig(tb, cfg, Hooks{})
	before := heap()
	perSecond := records/testlogs.FaultOpen + 1
	for second := range testlogs.FaultOpen {
		logs := faulty.Second(second)
		for n := second * perSecond; n < (second+1)*perSecond; n++ {
			tenant, user, body := f(n)
			rl := logs.ResourceLogs().AppendEmpty()
			rl.Resource().Attributes().PutStr("tenant", tenant)
			lr := rl.ScopeLogs().AppendEmpty().LogRecords().AppendEmpty()
			lr.SetTimestamp(pcommon.NewTimestampFromTime(testlogs.Start.Add(time.Duration(second) * time.Second)))
			lr.Attributes().PutStr("user.id", user)
			lr.Body().SetStr(body)
		}
		r.Feed(tb.Context(), logs)
		if second%40 == 39 {
			peak = max(peak, heap()-before)
		}
	}
	r.Flush()
	return r, peak
}

func (r *rig) foundTheFault() bool {
	for _, e := range r.events {
		if strings.Contains(strings.Join(e.Examples, "\n"), testlogs.Fault) {
			return true
		}
	}
	return false
}

func TestTheHeapStaysWithinTheLimitAndAPlainIncidentIsFound(t *testing.T) {
	for name, test := range map[string]struct {
		cfg      *config.Config
		limitMiB int
		flood    flood
		records  int
	}{
		"words":      {testlogs.Config(), 2, newWords, 12_000},
		"users":      {testlogs.Config(), 1, newUsers, 40_000},
		"partitions": {byTenant(), 2, newWordsOf(150), 12_000},
	} {
		t.Run(name, func(t *testing.T) {
			test.cfg.MemoryLimitMiB, test.cfg.MaxPartitions = test.limitMiB, 10_000
			r, peak := pour(t, test.cfg, test.flood, test.records)
			t.Logf("peak heap %d, %+v", peak, r.Stats())
			assert.LessOrEqual(t, peak, config.MemoryLimit(test.cfg))
			assert.Equal(t, 1, r.log.FilterMessageSnippet("Reached memory_limit_mib").Len())
			assert.True(t, r.foundTheFault())
		})
	}
}

func TestTenThousandPartitionsFitTheDefaultLimit(t *testing.T) {
	cfg := byTenant()
	cfg.MaxPartitions = 10_001
	r, peak := pour(t, cfg, newWordsOf(10_000), 10_000)
	t.Logf("peak heap %d, %+v", peak, r.Stats())
	assert.Equal(t, int64(10_001), r.partitions())
	assert.LessOrEqual(t, peak, config.MemoryLimit(cfg))
	assert.InEpsilon(t, peak, r.Stats().Size, 0.35, "the estimate against the heap")
	assert.True(t, r.foundTheFault())
}

// BenchmarkMemory reports the peak heap under the default limit, at sizes that take too long for a test.
func BenchmarkMemory(b *testing.B) {
	for _, load := range []struct {
		name    string
		cfg     *config.Config
		flood   flood
		records int
	}{
		{"words=5M", testlogs.Config(), newWords, 5_000_000 / wordsPerLine},
		{"users=5M", testlogs.Config(), newUsers, 5_000_000},
		{"partitions=10k,words=5M", byTenant(), newWordsOf(10_000), 5_000_000 / wordsPerLine},
	} {
		b.Run(load.name, func(b *testing.B) {
			load.cfg.MaxPartitions = 10_001
			for b.Loop() {
				r, peak := pour(b, load.cfg, load.flood, load.records)
				b.ReportMetric(float64(peak)/(1<<20), "peak-MiB")
				require.LessOrEqual(b, peak, config.MemoryLimit(load.cfg))
				require.True(b, r.foundTheFault())
			}
		})
	}
}

func TestCommonLevel(t *testing.T) {
	assert.Equal(t, int64(40), commonLevel([]int64{500, 5, 90, 15}, 100))
	assert.Equal(t, int64(25), commonLevel([]int64{50, 50, 50, 50}, 100))
	assert.GreaterOrEqual(t, commonLevel([]int64{10, 80}, 100), int64(80))
}

func TestNoStateKeepsARequestAlive(t *testing.T) {
	cfg := byTenant()
	cfg.MetadataKeys, cfg.TagRecords, cfg.Conditions = []string{"x-org"}, true, []string{`log.body != ""`}
	r := newRig(t, cfg, Hooks{})
	r.FollowTraces()

	var buffers []weak.Pointer[byte]
	// watched returns text as a part of a larger buffer, as a decoder that does not copy would.
	watched := func(text string) string {
		buffer := text + strings.Repeat(" ", 64)
		buffers = append(buffers, weak.Make(unsafe.StringData(buffer)))
		return buffer[:len(text)]
	}
	watchValues := func(attributes pcommon.Map) {
		for _, value := range attributes.All() {
			value.SetStr(watched(value.Str()))
		}
	}
	feed := func(logs plog.Logs) {
		for _, rl := range logs.ResourceLogs().All() {
			watchValues(rl.Resource().Attributes())
		}
		for lr := range testlogs.Records(logs) {
			lr.Body().SetStr(watched(lr.Body().Str()))
			watchValues(lr.Attributes())
		}
		ctx := testlogs.WithHeader(context.Background(), "x-org", watched("acme"))
		r.Settle(r.Observe(ctx, logs), true)
	}
	for logs := range (testlogs.Shop{Tenant: "a", Fault: testlogs.Fault}).Seconds(0, testlogs.FaultOpen) {
		feed(logs)
	}

	runtime.GC() // once, so that what the pools hold is still alive
	alive := 0
	for _, buffer := range buffers {
		if buffer.Value() != nil {
			alive++
		}
	}
	assert.Zero(t, alive)
	assert.True(t, r.foundTheFault())
}
