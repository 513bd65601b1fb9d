package cost

import (
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"
)

// turn is the number of records that each case gets at a time: a quantum's worth at the highest rate.
const turn = 200_000

func perRecord(took time.Duration, records int) float64 { return float64(took) / float64(records) }

func median[T float64 | time.Duration](values []T) T {
	slices.Sort(values)
	return values[len(values)/2]
}

func mallocs() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.Mallocs
}

// BenchmarkRecord measures a record in the steady state, with its share of the work of closing quanta.
func BenchmarkRecord(b *testing.B) {
	for _, c := range []struct {
		name string
		keep func(string) bool
	}{{"plain", isPlain}, {"JSON", isJSON}} {
		b.Run(c.name, func(b *testing.B) {
			caller := newRig(b, load{rate: 2000, lines: recording(b, c.keep)}).newCaller(1)
			var took time.Duration
			before := mallocs()
			for b.Loop() {
				took += caller.send(turn)
			}
			b.ReportMetric(float64(mallocs()-before)/float64(b.N*turn), "allocs/record")
			b.ReportMetric(perRecord(took, b.N*turn), "ns/record")
			b.ReportMetric(0, "ns/op")
		})
	}
}

// BenchmarkTenTimes compares the cost of a record at ten times the rate, the users and the vocabulary with that at one.
func BenchmarkTenTimes(b *testing.B) {
	one, ten := newRig(b, madeUp(1)).newCaller(1), newRig(b, madeUp(10)).newCaller(1)
	var costs, ratios []float64
	for b.Loop() {
		base := one.send(turn)
		costs, ratios = append(costs, perRecord(base, turn)), append(ratios, float64(ten.send(turn))/float64(base))
	}
	b.ReportMetric(median(costs), "ns/record")
	b.ReportMetric(median(ratios), "tenfold/once")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkTwoCallers compares the throughput of two concurrent callers with that of one.
// Two callers that share nothing show what the machine allows.
func BenchmarkTwoCallers(b *testing.B) {
	r := newRig(b, load{rate: 2000, lines: recording(b, isAny)})
	callers := []*caller{r.newCaller(1), r.newCaller(2)}
	apart := []*caller{callers[0], newRig(b, r.load).newCaller(2)}
	elapsed := func(callers []*caller) float64 {
		var group sync.WaitGroup
		start := time.Now()
		for _, c := range callers {
			group.Go(func() { c.send(turn / len(callers)) })
		}
		group.Wait()
		return float64(time.Since(start))
	}
	var ratios, ceilings []float64
	for b.Loop() {
		one := elapsed(callers[:1])
		ratios, ceilings = append(ratios, one/elapsed(callers)), append(ceilings, one/elapsed(apart))
	}
	b.ReportMetric(median(ceilings), "unshared/one")
	b.ReportMetric(median(ratios), "two/one")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkClosingCall measures the calls in which a quantum closes, with 100,000 users active in each quantum.
func BenchmarkClosingCall(b *testing.B) {
	l := madeUp(1)
	l.rate, l.users = 30_000, 106_000 // 300,000 draws leave out a twentieth of them
	c := newRig(b, l).newCaller(1)
	var closing, other []time.Duration
	c.each = func(took time.Duration, closed bool) {
		if closed {
			closing = append(closing, took)
		} else {
			other = append(other, took)
		}
	}
	for b.Loop() {
		c.send(l.rate * 10)
	}
	b.ReportMetric(median(closing).Seconds()*1000, "ms/closing-call")
	b.ReportMetric(slices.Max(closing).Seconds()*1000, "ms/slowest")
	b.ReportMetric(float64(median(closing))/float64(median(other)), "closing/other")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkHeap measures the live heap of one partition in the steady state.
func BenchmarkHeap(b *testing.B) {
	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the second one empties the pools
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc) / (1 << 20)
	}
	for _, c := range []struct {
		name string
		load load
	}{{"recording", load{rate: 2000, lines: recording(b, isAny)}}, {"once", madeUp(1)}, {"tenfold", madeUp(10)}} {
		b.Run(c.name, func(b *testing.B) {
			before := live()
			r := newRig(b, c.load)
			grown := live() - before
			for b.Loop() { // so that this function runs once: an earlier run's rig would count in before
				runtime.KeepAlive(r)
			}
			b.ReportMetric(grown, "MiB")
			b.ReportMetric(0, "ns/op")
		})
	}
}
