//go:build unix

package cost

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component/componenttest"
	"go.opentelemetry.io/collector/consumer"
	"go.opentelemetry.io/collector/consumer/consumertest"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.opentelemetry.io/collector/processor"
	"go.opentelemetry.io/collector/processor/processortest"

	"github.com/logtopics/logtopicsprocessor"
	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/digest"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
)

const (
	fleetAgents = 1000
	agentRate   = 10_000
)

// cpuTime is that of the whole process, so it includes the garbage collector.
func cpuTime(tb testing.TB) time.Duration {
	tb.Helper()
	var usage syscall.Rusage
	require.NoError(tb, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// startIn starts a processor in a mode. made gets the requests that the processor makes itself.
func startIn(tb testing.TB, mode string, made func(plog.Logs)) processor.Logs {
	tb.Helper()
	next, err := consumer.NewLogs(func(_ context.Context, logs plog.Logs) error {
		if logs.ResourceLogs().At(0).ScopeLogs().At(0).Scope().Name() == emit.ScopeName {
			made(logs)
		}
		return nil
	})
	require.NoError(tb, err)
	factory := logtopicsprocessor.NewFactory()
	cfg := factory.CreateDefaultConfig().(*logtopicsprocessor.Config)
	cfg.Mode = mode
	p, err := factory.CreateLogs(tb.Context(), processortest.NewNopSettings(factory.Type()), cfg, next)
	require.NoError(tb, err)
	require.NoError(tb, p.Start(tb.Context(), componenttest.NewNopHost()))
	tb.Cleanup(func() { _ = p.Shutdown(context.WithoutCancel(tb.Context())) })
	return p
}

func recordsOf(logs plog.Logs) plog.LogRecordSlice {
	return logs.ResourceLogs().At(0).ScopeLogs().At(0).LogRecords()
}

// newAgent returns a caller of an agent whose lines are no longer new to it.
func newAgent(tb testing.TB, l load, made func(plog.Logs)) *caller {
	tb.Helper()
	r := &rig{load: l, processor: startIn(tb, "digest", made)}
	r.now.Store(time.Date(2026, time.March, 30, 9, 0, 0, 0, time.UTC).UnixNano())
	c := r.newCaller(1)
	c.send(l.rate * 60)
	return c
}

func fleetLoads(tb testing.TB, rate int) map[string]load {
	tb.Helper()
	kinds := madeUp(1)
	kinds.rate = rate
	return map[string]load{"recording": {rate: rate, lines: recording(tb, isAny)}, "made-up": kinds}
}

// BenchmarkAgent compares the cost of a record in mode digest with that in mode detect.
func BenchmarkAgent(b *testing.B) {
	for name, l := range fleetLoads(b, 2000) {
		b.Run(name, func(b *testing.B) {
			agent, detecting := newAgent(b, l, func(plog.Logs) {}), newRig(b, l).newCaller(1)
			var ratios []float64
			for b.Loop() {
				ratios = append(ratios, float64(agent.send(turn))/float64(detecting.send(turn)))
			}
			b.ReportMetric(median(ratios), "digest/detect")
			b.ReportMetric(0, "ns/op")
		})
	}
}

// BenchmarkFleet measures the share of a core that one detector needs for fleetAgents agents of agentRate records a second each.
// That takes in the decoding of OTLP, but no network. As so many records cannot be made here, all agents repeat the cells
// of one real agent's quantum, each with a host and users of its own.
func BenchmarkFleet(b *testing.B) {
	for name, l := range fleetLoads(b, agentRate) {
		b.Run(name, func(b *testing.B) {
			f := &fleet{cells: steadyCells(b, l)}
			f.detector = startIn(b, "detect", func(logs plog.Logs) {
				if record := recordsOf(logs).At(0); record.EventName() == emit.EventName {
					b.Error("a topic opened:", record.Body().Str())
				}
			})
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
			for range 90 { // the learning period and a window
				f.play(b, fleetAgents/100)
			}
			f.play(b, fleetAgents)

			var cores []float64
			for b.Loop() {
				cores = append(cores, float64(f.play(b, fleetAgents))/float64(quantum))
			}
			b.ReportMetric(median(cores), "cores")
			b.ReportMetric(float64(len(f.cells)), "cells/digest")
			b.ReportMetric(float64(f.bytes)/1e6/quantum.Seconds(), "digest-MB/s")
			b.ReportMetric(0, "ns/op")
		})
	}
}

// steadyCells returns the cells of an agent's last whole quantum.
func steadyCells(tb testing.TB, l load) []*cell.Cell {
	tb.Helper()
	var sink consumertest.LogsSink
	agent := newAgent(tb, l, func(logs plog.Logs) { _ = sink.ConsumeLogs(tb.Context(), logs) })
	require.NoError(tb, agent.processor.Shutdown(tb.Context()))
	var cells []*cell.Cell
	for _, logs := range sink.AllLogs() {
		for _, record := range recordsOf(logs).All() {
			in, err := emit.ReadDigest(record)
			require.NoError(tb, err)
			cells = append(cells, in.Cells...)
		}
	}
	step, records := cells[len(cells)-1].Step-1, 0
	cells = slices.DeleteFunc(cells, func(c *cell.Cell) bool { return c.Step != step })
	for _, c := range cells {
		records += c.Records
	}
	require.InEpsilon(tb, float64(l.rate)*quantum.Seconds(), records, 0.01)
	return cells
}

type fleet struct {
	cells    []*cell.Cell
	detector processor.Logs
	quanta   int64
	numbers  [fleetAgents]int64
	bytes    int // of the last quantum's requests
}

// play sends the next quantum of so many agents, and returns the CPU time that the detector took.
func (f *fleet) play(tb testing.TB, agents int) (took time.Duration) {
	tb.Helper()
	const together = 10
	f.quanta, f.bytes = f.quanta+1, 0
	for first := 0; first < agents; first += together {
		var requests [together][]byte
		for i := range requests {
			requests[i] = f.request(tb, first+i)
			f.bytes += len(requests[i])
		}
		start := cpuTime(tb)
		for _, request := range requests {
			logs, err := new(plog.ProtoUnmarshaler).UnmarshalLogs(request)
			require.NoError(tb, err)
			require.NoError(tb, f.detector.ConsumeLogs(context.Background(), logs))
		}
		took += cpuTime(tb) - start
	}
	return took
}

func (f *fleet) request(tb testing.TB, agent int) []byte {
	tb.Helper()
	id := uint64(agent) + 1
	host := &cell.Source{ID: id, Service: "shop", Attributes: []string{"service.name=shop", fmt.Sprint("host.name=node-", agent)}}
	cells := make([]*cell.Cell, len(f.cells))
	for i, model := range f.cells {
		c := *model
		c.First, c.Last = c.First+f.quanta*int64(quantum), c.Last+f.quanta*int64(quantum)
		c.Users, c.Traces = others(c.Users, id), others(c.Traces, id)
		c.Shares = []cell.Share{{Source: host, Records: c.Records}}
		cells[i] = &c
	}
	digests := digest.Encode(digest.Header{Agent: id, Number: f.numbers[agent] + 1, Quantum: quantum}, cells)
	f.numbers[agent] += int64(len(digests))
	request, err := new(plog.ProtoMarshaler).MarshalLogs(emit.Agent{}.Digests("", digests, time.Now()))
	require.NoError(tb, err)
	return request
}

// others returns as many users as a set has, which differ with the seed. Turning the hashes round their range keeps them sorted but for one seam.
func others(s userset.Set, seed uint64) userset.Set {
	limit := s.Level.Max()
	turn := userset.Hash(seed) & limit
	seam, _ := slices.BinarySearch(s.Users, turn)
	users := slices.Concat(s.Users[seam:], s.Users[:seam])
	for i := range users {
		users[i] = (users[i] - turn) & limit
	}
	return userset.Set{Level: s.Level, Users: users}
}
