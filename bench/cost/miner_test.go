//go:build unix

package cost

import (
	"syscall"
	"testing"
	"time"

	"github.com/coroot/logparser"
	"github.com/stretchr/testify/require"
)

// cpuOf returns the CPU time that the whole process spends during work, since the miner has goroutines of its own.
func cpuOf(tb testing.TB, work func()) time.Duration {
	tb.Helper()
	var before, after syscall.Rusage
	require.NoError(tb, syscall.Getrusage(syscall.RUSAGE_SELF, &before))
	work()
	require.NoError(tb, syscall.Getrusage(syscall.RUSAGE_SELF, &after))
	return time.Duration(after.Utime.Nano() + after.Stime.Nano() - before.Utime.Nano() - before.Stime.Nano())
}

// BenchmarkAgainstLogparser compares CPU per line with the pattern miner of Coroot, on the same lines.
// The miner takes patterns from warnings and errors alone, and only counts the other lines.
func BenchmarkAgainstLogparser(b *testing.B) {
	lines := recording(b, isAny)
	c := newRig(b, load{rate: 2000, lines: lines}).newCaller(1)
	entries := make(chan logparser.LogEntry, batchSize)
	miner := logparser.NewParser(entries, nil, nil, time.Second, 256, true, nil)
	defer miner.Stop()

	var costs, ratios []float64
	for b.Loop() {
		ours := cpuOf(b, func() { c.send(turn) })
		theirs := cpuOf(b, func() {
			for _, line := range c.order[:turn] {
				entries <- logparser.LogEntry{Timestamp: time.Unix(1, 0), Content: lines[line]}
			}
			for len(entries) > 0 {
				time.Sleep(time.Millisecond)
			}
		})
		costs, ratios = append(costs, perRecord(theirs, turn)), append(ratios, float64(ours)/float64(theirs))
	}
	require.NotEmpty(b, miner.GetCounters())
	b.ReportMetric(median(costs), "logparser-ns/line")
	b.ReportMetric(median(ratios), "ours/logparser")
	b.ReportMetric(0, "ns/op")
}
