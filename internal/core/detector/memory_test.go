package detector_test

import (
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/story"
)

func liveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// floods are the ways in which state grows.
var floods = map[string]func(w *story.World) story.Behavior{
	"new words": func(*story.World) story.Behavior {
		return func(r *story.Request) { r.Error("web", r.Name()+" "+r.Name()+" "+r.Name()+" "+r.Name()) }
	},
	"new users": func(w *story.World) story.Behavior {
		w.Users = 1e9
		return func(*story.Request) {}
	},
	"new pods": func(*story.World) story.Behavior {
		return func(r *story.Request) {
			r.Log(story.Line{Place: story.Place{Service: "web", Pod: strings.Repeat("p", 200) + r.Name()[:3]}, Body: "INFO served page home"})
		}
	},
	"thousands of terms bursting together": func(w *story.World) story.Behavior {
		words := make([]string, 3000)
		for i := range words {
			words[i] = w.Name()
		}
		return func(r *story.Request) {
			first := 10 * r.IntN(len(words)/10)
			r.Error("web", r.Name()+" "+strings.Join(words[first:first+10], " "))
		}
	},
}

// It measures the heap, so it cannot run beside other tests.
func TestSizeIsTheHeapThatTheStateHolds(t *testing.T) {
	for name, flood := range floods {
		w := story.New(0, detector.Logs())
		w.Detector.FollowTraces()
		w.Run(11 * minute)
		w.Rate = 200
		w.Run(45*second, flood(w))
		size, with := w.Detector.Size(), liveHeap()
		w.Detector = nil
		held := with - liveHeap()
		runtime.KeepAlive(w)
		assert.InDelta(t, 1.2, float64(size)/float64(held), 0.25, "%s: %d estimated, %d held", name, size, held)
	}
}

func TestAtTheLimitAPlainIncidentIsStillFound(t *testing.T) {
	const limit = 1 << 20
	for name, flood := range floods {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Run(11 * minute)
				w.Rate, w.Usual = 100, append(w.Usual, flood(w))
				w.EverySecond = func() {
					if w.Detector.Size() > limit {
						w.Detector.Shrink(limit * 8 / 10)
						assert.LessOrEqual(t, w.Detector.Size(), limit*8/10)
					}
				}
				w.Run(minute)
				w.Events = nil
				w.Run(80*second, redisDown)

				found := false
				for _, e := range w.In(topic.Opened) {
					found = found || strings.HasPrefix(e.Body, "payment: connection refused: redis pool")
					assert.NotRegexp(t, "declined|password|thumbnail|served", e.Body, "routine lines are not forgotten")
				}
				assert.True(t, found)
			})
		})
	}
}

// BenchmarkStorm measures the longest step in a storm: 20,000 new lines in a quantum, in which thousands of terms and shapes
// burst together for the same few users, so that the graph is as large and as dense as it can be.
func BenchmarkStorm(b *testing.B) {
	var slowest time.Duration
	for b.Loop() {
		w := story.New(0, detector.Logs())
		w.Run(11 * minute)
		lines := make([]string, 1000)
		for i := range lines {
			lines[i] = strings.Join([]string{w.Name(), w.Name(), w.Name(), w.Name(), w.Name(), w.Name(), w.Name(), w.Name()}, " ")
		}
		w.Users, w.Rate = 20, 2000
		for range 60 {
			start := time.Now()
			w.Run(second, func(r *story.Request) { r.Error("web", lines[r.IntN(len(lines))]+" "+r.Name()) })
			slowest = max(slowest, time.Since(start))
		}
	}
	b.ReportMetric(slowest.Seconds()*1000, "ms/slowest-second")
	b.ReportMetric(0, "ns/op")
}
