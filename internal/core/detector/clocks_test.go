package detector_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/record"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/story"
)

// requireDetection requires that nothing has opened, and that a fault now opens one topic, on time.
func requireDetection(t *testing.T, w *story.World, fault story.Behavior) {
	t.Helper()
	requireTopics(t, w, 0)
	start := w.Now
	w.Run(2*minute, fault)
	requireTopics(t, w, 1)
	assert.WithinRange(t, w.Events[0].Time, start, w.Now)
}

func dated(year int) story.Line {
	return story.Line{Body: "INFO clock not set yet", Edit: func(r plog.LogRecord) {
		r.SetTimestamp(pcommon.NewTimestampFromTime(time.Date(year, 1, 1, 0, 0, 1, 0, time.UTC)))
	}}
}

func TestStrayTimestamps(t *testing.T) {
	for name, year := range map[string]int{"2099": 2099, "1970": 1970} {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.NewRequest(1).Log(dated(year)) // the very first record
				w.Run(9 * minute)
				assert.True(t, w.Detector.Stats().Learning)
				w.Run(6*minute, func(r *story.Request) {
					if r.Chance(0.002) {
						r.Log(dated(year))
					}
				})
				requireDetection(t, w, redisDown)
				w.NewRequest(1).Log(dated(year))
				w.Run(minute, redisDown)
				assert.Empty(t, w.In(topic.Resolved))
			})
		})
	}
}

func TestZeroTimestamps(t *testing.T) {
	undated := func(share float64, body string) story.Behavior {
		return func(r *story.Request) {
			if r.Chance(share) {
				r.Log(story.Line{Body: body, Edit: func(r plog.LogRecord) { r.SetTimestamp(0) }})
			}
		}
	}
	tell(t, func(t *testing.T, w *story.World) {
		w.Usual = []story.Behavior{undated(1, "INFO served a page")}
		w.Run(12 * minute)
		requireDetection(t, w, undated(0.2, "ERROR disk quota exceeded"))
	}, anyUsers...)
}

func TestAHostWhoseClockIsOff(t *testing.T) {
	for _, skew := range []time.Duration{10 * minute, -10 * minute, 2 * hour, -8 * hour, 40 * second} {
		t.Run(skew.String(), func(t *testing.T) {
			onHost := func(share float64, body string) story.Behavior {
				return func(r *story.Request) {
					if r.Chance(share) {
						// It sends a batch every 20 seconds.
						delay := r.At.Truncate(20 * second).Add(20 * second).Sub(r.At)
						r.Log(story.Line{Place: story.Place{Service: "web", Pod: "off"}, Body: body, Delay: delay, Skew: skew - delay})
					}
				}
			}
			tell(t, func(t *testing.T, w *story.World) {
				w.NewRequest(1).Log(story.Line{Place: story.Place{Service: "web", Pod: "off"}, Body: "INFO started", Skew: skew})
				w.Usual = append(w.Usual, onHost(0.3, "INFO rendered a widget"))
				w.Run(15 * minute)
				requireDetection(t, w, onHost(0.1, "ERROR disk quota exceeded"))
			})
		})
	}
}

func TestBatchesThatArriveAMinuteLate(t *testing.T) {
	late := func(share float64, body string) story.Behavior {
		return func(r *story.Request) {
			if delay := r.At.Truncate(minute).Add(minute).Sub(r.At); r.Chance(share) {
				r.Log(story.Line{Place: story.Place{Service: "edge"}, Body: body, Delay: delay, Skew: -delay})
			}
		}
	}
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(12*minute, func(r *story.Request) {
			r.Log(story.Line{Body: "INFO edge cache hit"})
			if r.Chance(0.05) {
				r.Log(story.Line{Body: "WARN edge cache is stale"})
			}
		})
		w.Usual = append(w.Usual, late(1, "INFO edge cache hit"), late(0.05, "WARN edge cache is stale"))
		w.Run(20 * minute)
		requireDetection(t, w, late(0.1, "ERROR origin certificate expired"))
	}, anyUsers...)
}

func TestABackfillBesideLiveTraffic(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(12 * minute)
		age := 24 * hour
		w.EverySecond = func() {
			for range 100 { // five minutes of yesterday in each second
				age -= 3 * second
				w.NewRequest(w.IntN(w.Users)).Log(story.Line{Place: story.Place{Service: "web"}, Body: "ERROR yesterday's outage", Skew: -age})
			}
		}
		w.Run(minute)
		requireDetection(t, w, redisDown)
		assert.EqualValues(t, 100*180, w.Detector.Stats().Backfill)
	})
}

func TestABackfillAtTheStartIsNotTakenForTheBaseline(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		age := 20 * hour
		w.EverySecond = func() {
			for range 100 {
				age -= second
				w.NewRequest(w.IntN(w.Users)).Log(story.Line{Body: "INFO token refreshed", Skew: -age})
			}
		}
		w.Run(minute)
		w.EverySecond = nil
		w.Run(15 * minute)
		requireDetection(t, w, redisDown)
	})
}

func TestAGapOfAYear(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		before := w.Detector.Stats().Quanta
		w.Now = w.Now.AddDate(1, 0, 0)
		w.Run(2 * minute)
		assert.Less(t, w.Detector.Stats().Quanta-before, int64(100), "no loop walks the gap")
		requireDetection(t, w, redisDown)
	})
}

func TestAnIncidentFollowedBySilence(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(3*second, story.Fault(1, "web", "out of memory, shutting down"))
		w.Rate = 0
		w.Run(12 * second)
		requireTopics(t, w, 1)
		w.Run(29 * minute)
		assert.Empty(t, w.In(topic.Resolved))
		assert.Len(t, w.In(topic.Updated), 1, "a sign of life")
		w.Run(minute)
		require.Equal(t, topic.NoData, theTopic(t, w).Reason)
	})
}

func TestRecordsThatWereHeldUpGoOnWhereTheyStopped(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Detector.Tick(w.Now.Add(8 * minute)) // wall time passes with no record
		w.Run(minute)
		assert.Zero(t, w.Detector.Stats().Backfill)
		requireDetection(t, w, redisDown)
	})
}

func TestHowRecordsAreBatchedChangesNoEvent(t *testing.T) {
	replay := func(batch int) []topic.Event {
		random := rand.New(rand.NewPCG(1, 1))
		d, r := detector.New(detector.Logs()), record.New(record.Options{UserAttributes: record.DefaultUserAttributes()})
		for i := range 8000 {
			lr, at := plog.NewLogRecord(), story.Start.Add(time.Duration(i+random.IntN(40))*150*time.Millisecond)
			lr.SetTimestamp(pcommon.NewTimestampFromTime(at))
			lr.Body().SetStr(fmt.Sprint("INFO served user_id=", random.IntN(500)))
			if i > 5000 && i < 6000 && random.IntN(5) == 0 {
				lr.Body().SetStr(fmt.Sprint("ERROR disk quota exceeded user_id=", random.IntN(500)))
			}
			if r.Add(lr); i%batch == 0 {
				d.Observe(r.Batch(), time.Now())
				r.Reset()
			}
		}
		d.Observe(r.Batch(), time.Now())
		return d.TakeEvents()
	}
	want := replay(1)
	require.GreaterOrEqual(t, len(want), 2)
	assert.Equal(t, want, replay(97))
	assert.Equal(t, want, replay(5000))
}
