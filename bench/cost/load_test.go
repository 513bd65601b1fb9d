package cost

import (
	"bufio"
	"compress/gzip"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component/componenttest"
	"go.opentelemetry.io/collector/consumer"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.opentelemetry.io/collector/processor"
	"go.opentelemetry.io/collector/processor/processortest"

	"github.com/logtopics/logtopicsprocessor"
)

const (
	batchSize = 500
	quantum   = 10 * time.Second
)

// load is a stream of records.
type load struct {
	rate  int // records a second of log time
	users int // or 0 if the lines name them
	lines []string
	// zipf draws the lines by Zipf's law instead of evenly.
	zipf bool
}

// recording returns the demo recording's lines that keep accepts.
func recording(tb testing.TB, keep func(line string) bool) (lines []string) {
	tb.Helper()
	file, err := os.Open("../../demo/recording.jsonl.gz")
	require.NoError(tb, err)
	defer file.Close()
	text, err := gzip.NewReader(file)
	require.NoError(tb, err)
	for scanner := bufio.NewScanner(text); scanner.Scan(); {
		var record struct{ Message string }
		require.NoError(tb, json.Unmarshal(scanner.Bytes(), &record))
		if keep(record.Message) {
			lines = append(lines, record.Message)
		}
	}
	return lines
}

func isJSON(line string) bool  { return strings.HasPrefix(line, "{") }
func isPlain(line string) bool { return !isJSON(line) }
func isAny(string) bool        { return true }

// madeUp returns a load with scale times 2,000 records a second, 10,000 users, 1,000 words and 200 kinds of line.
func madeUp(scale int) load {
	random, words := rand.New(rand.NewPCG(1, 1)), make([]string, 1000*scale)
	for i := range words {
		for range 4 + random.IntN(8) {
			words[i] += string(rune('a' + random.IntN(26)))
		}
	}
	l := load{rate: 2000 * scale, users: 10_000 * scale, zipf: true}
	for i := range 200 * scale {
		level := "INFO"
		if i%20 == 19 {
			level = "WARN"
		}
		line := fmt.Sprintf("2026-03-30T09:00:00.123Z %s [worker-%d] trace %032x", level, i%32, random.Uint64())
		for range 12 {
			line += " " + words[random.IntN(len(words))]
		}
		l.lines = append(l.lines, line+" in 1234 ms")
	}
	return l
}

// rig is a processor that has finished learning a load.
type rig struct {
	load
	processor processor.Logs
	now       atomic.Int64
}

func newRig(tb testing.TB, l load) *rig {
	tb.Helper()
	factory := logtopicsprocessor.NewFactory()
	// The figures are for the steady state, so nothing may stand out.
	next, err := consumer.NewLogs(func(_ context.Context, logs plog.Logs) error {
		if record := logs.ResourceLogs().At(0).ScopeLogs().At(0).LogRecords().At(0); record.EventName() != "" {
			tb.Error("a topic opened:", record.Body().Str())
		}
		return nil
	})
	require.NoError(tb, err)
	p, err := factory.CreateLogs(tb.Context(), processortest.NewNopSettings(factory.Type()), factory.CreateDefaultConfig(), next)
	require.NoError(tb, err)
	require.NoError(tb, p.Start(tb.Context(), componenttest.NewNopHost()))
	tb.Cleanup(func() { _ = p.Shutdown(context.WithoutCancel(tb.Context())) })

	r := &rig{load: l, processor: p}
	r.now.Store(time.Date(2026, time.March, 30, 9, 0, 0, 0, time.UTC).UnixNano())
	// The learning period, and then a whole window and more at the full rate.
	warm := r.newCaller(0)
	r.rate = l.rate / 10
	warm.send(r.rate * 600)
	r.rate = l.rate
	warm.send(r.rate * 320)
	return r
}

// caller sends batches to a rig. It fills the same batch again each time, so that it allocates nothing itself.
// It copies the bodies, as a receiver does when it decodes a request, so they are in the cache whatever the number of lines.
type caller struct {
	*rig
	random *rand.Rand
	order  []int32 // of the lines, drawn ahead
	next   int
	logs   plog.Logs
	bodies []byte
	// each, if set, learns how long each call took, and whether a quantum ended in it.
	each func(took time.Duration, closed bool)
}

func (r *rig) newCaller(seed uint64) *caller {
	c := &caller{rig: r, random: rand.New(rand.NewPCG(seed, 2)), logs: plog.NewLogs()}
	resource := c.logs.ResourceLogs().AppendEmpty()
	resource.Resource().Attributes().PutStr("service.name", "shop")
	for records := resource.ScopeLogs().AppendEmpty().LogRecords(); records.Len() < batchSize; {
		if record := records.AppendEmpty(); r.users > 0 {
			record.Attributes().PutInt("user.id", 1)
		}
	}
	zipf := rand.NewZipf(c.random, 1.1, 4, uint64(len(r.lines)-1))
	for range 1 << 18 {
		line := c.random.IntN(len(r.lines)) // so the recording's faults are spread evenly, and are no news
		if r.zipf {
			line = int(zipf.Uint64())
		}
		c.order = append(c.order, int32(line))
	}
	return c
}

// send sends at least n records, and returns the time spent in the processor.
func (c *caller) send(n int) (took time.Duration) {
	step, records := int64(time.Second)/int64(c.rate), c.logs.ResourceLogs().At(0).ScopeLogs().At(0).LogRecords()
	for ; n > 0; n -= batchSize {
		end := c.now.Add(step * batchSize)
		c.bodies = c.bodies[:0]
		for i, record := range records.All() {
			record.SetTimestamp(pcommon.Timestamp(end - step*int64(batchSize-1-i)))
			line := c.lines[c.order[c.next%len(c.order)]]
			c.bodies = append(c.bodies, line...)
			record.Body().SetStr(unsafe.String(&c.bodies[len(c.bodies)-len(line)], len(line)))
			if c.next++; c.users > 0 {
				record.Attributes().PutInt("user.id", 1+c.random.Int64N(int64(c.users)))
			}
		}
		start := time.Now()
		_ = c.processor.ConsumeLogs(context.Background(), c.logs) // the next consumer refuses nothing
		call := time.Since(start)
		if took += call; c.each != nil {
			c.each(call, end/int64(quantum) != (end-step*batchSize)/int64(quantum))
		}
	}
	return took
}
