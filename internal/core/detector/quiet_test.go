package detector_test

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/story"
)

func TestNothingOpensWhileLearning(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(5 * minute)
		w.Run(minute, redisDown)
		assert.InDelta(t, 4*minute, w.Detector.Stats().LearningLeft, float64(10*second))
		w.Run(10 * minute)
		assert.False(t, w.Detector.Stats().Learning)
		requireTopics(t, w, 0)
	})
}

func TestOneUserRepeatsAnError(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		stuck := w.NewRequest(7)
		w.EverySecond = func() {
			for range 500 {
				again := w.NewRequest(stuck.User)
				again.Trace = stuck.Trace
				again.Error("uploads", "chunk checksum mismatch, retrying")
			}
		}
		w.Run(200 * second)
		requireTopics(t, w, 0)

		w.Run(minute, redisDown)
		assert.Contains(t, theTopic(t, w).Terms, "redis", "a flood hides no incident")
	}, knownUsers...)
}

func TestTrafficTriples(t *testing.T) {
	for name, users := range map[string]int{"with more users": 100_000, "with busier users": 50} {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Users = users
				w.Run(15 * minute)
				w.Rate *= 3
				w.Run(10 * minute)
				w.Rate *= 3
				w.Run(5 * minute)
				requireTopics(t, w, 0)
			})
		})
	}
}

// The same few clients send ten times as much, for longer than the baseline had to learn what they usually send.
func TestTheSameUsersStayTenTimesAsBusy(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Users, w.Rate = 60, 12
		w.Run(10 * minute)
		w.Rate *= 10
		w.Run(20 * minute)
		requireTopics(t, w, 0)
		w.Run(minute, redisDown)
		assert.Contains(t, theTopic(t, w).Terms, "redis")
	})
}

// healthChecks go on whatever the users do, and one of them always warns.
func healthChecks(w *story.World) {
	if w.Chance(0.1) {
		w.NewRequest(-10-w.IntN(1e6)).Info("web", "health probe answered")
	}
	if w.Chance(0.03) {
		w.NewRequest(-10-w.IntN(1e6)).Warn("web", "replica lag above target")
	}
}

func TestTrafficFallsToNothingOvernight(t *testing.T) {
	for name, probes := range map[string]bool{"but for health checks": true, "altogether": false} {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				if probes {
					w.EverySecond = func() { healthChecks(w) }
				}
				w.Run(30 * minute)
				w.Rate = 0
				w.Run(8 * hour)
				w.Rate = 5
				w.Run(20 * minute)
				requireTopics(t, w, 0)

				w.Run(minute, redisDown)
				requireTopics(t, w, 1)
			}, story.Traces)
		})
	}
}

func TestAWeekOfDailyCyclesIsQuietAndStaysFlat(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Users = 300
		w.EverySecond = func() {
			w.Rate = 0.4 * (1 + math.Sin(2*math.Pi*w.Now.Sub(story.Start).Hours()/24))
			healthChecks(w)
		}
		newWords := func(r *story.Request) {
			if r.Chance(0.05) {
				r.Info("search", "searched for "+r.Name())
			}
		}
		var sizes []int
		for range 7 {
			w.Run(24*hour, newWords)
			sizes = append(sizes, w.Detector.Size())
		}
		requireTopics(t, w, 0)
		assert.Less(t, sizes[6], sizes[1]*3/2, "%v", sizes)
	})
}

func TestErrorsThatComeInClumps(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.EverySecond = func() {
			if w.Chance(1.0 / 90) {
				for range 3 + w.IntN(10) {
					w.NewRequest(w.IntN(w.Users)).Warn("stock", "optimistic lock conflict, trying again")
				}
			}
		}
		w.Rate = 1
		w.Run(3 * hour)
		requireTopics(t, w, 0)
	})
}

func TestVisitorsWhoRepeatAWordOfTheirOwn(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.EverySecond = func() {
			if w.Chance(0.3) {
				body := "INFO viewed " + w.Name() + " " + w.Name() + " " + w.Name()
				for i := range 1 + w.IntN(30) {
					w.NewRequest(0).Log(story.Line{Body: body, Delay: time.Duration(i) * 2 * second})
				}
			}
		}
		w.Run(40 * minute)
		requireDetection(t, w, redisDown)
	}, story.Traces, story.Anonymous)
}

// job logs the same lines for 30 accounts, over 20 seconds, at an interval.
func job(w *story.World, interval, offset time.Duration, accounts *int) {
	w.EverySecond = func() {
		if (w.Now.Sub(story.Start)+interval-offset)%interval != 0 {
			return
		}
		late := time.Duration(w.IntN(8)) * second
		for range *accounts {
			r, delay := w.NewRequest(w.IntN(w.Users)), late+time.Duration(w.IntN(20))*second
			r.Log(story.Line{Severity: plog.SeverityNumberInfo, Delay: delay, Body: "statement exported to the archive"})
			r.Log(story.Line{Severity: plog.SeverityNumberWarn, Delay: delay, Body: "dunning skipped for " + w.Name() + ": postal address missing"})
		}
	}
}

func TestAJobAtAFixedInterval(t *testing.T) {
	for _, c := range []struct{ interval, offset time.Duration }{
		{5 * minute, 0}, {5 * minute, 4 * minute}, {hour, 3 * minute}, {hour, 25 * minute}, {24 * hour, hour},
	} {
		t.Run(c.interval.String()+" from "+c.offset.String(), func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				accounts := 30
				w.Rate = min(2, float64(30*minute)/float64(c.interval))
				job(w, c.interval, c.offset, &accounts)
				w.Run(c.offset + 2*c.interval - second)
				w.Events = nil
				w.Run(max(3*c.interval, hour))
				requireTopics(t, w, 0)

				accounts *= 20
				w.Run(minute)
				assert.NotEmpty(t, w.In(topic.Opened), "a run of twenty times the size is news")
			}, anyUsers[1:]...)
		})
	}
}

func TestTheRoutineLinesOfARestartOpenNothing(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		lines := make([]string, 40)
		for i := range lines {
			lines[i] = w.Name() + " " + w.Name() + " " + w.Name()
		}
		for range 12 {
			for i, body := range lines {
				w.NewRequest(0).Log(story.Line{Place: story.Place{Service: "web"}, Body: "INFO " + body, Delay: time.Duration(i) * 300 * time.Millisecond})
			}
			w.Run(2 * second)
		}
		w.Run(3 * minute)
		requireTopics(t, w, 0)
	}, story.Anonymous)
}

func TestANewDebugLineOpensNothing(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(2*minute, func(r *story.Request) {
			r.Log(story.Line{Place: story.Place{Service: "web"}, Body: "DEBUG entering the new code path"})
		})
		requireTopics(t, w, 0)
	})
}

func TestADeploymentAddsAnInfoLine(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Rate = 2
		w.Run(15 * minute)
		w.Usual = append(w.Usual, func(r *story.Request) { r.Info("web", "feature flags evaluated for rollout cohort") })
		w.Run(10 * minute)
		assert.EqualValues(t, plog.SeverityNumberInfo, theTopic(t, w).Severity, "it pages nobody")

		w.Run(2*minute, redisDown)
		requireTopics(t, w, 2)

		w.Run(90 * minute)
		requireTopics(t, w, 2)
		last := w.Events[len(w.Events)-1]
		assert.Equal(t, topic.BecameNormal, last.Reason)
		assert.InDelta(t, 30*minute, last.Duration, float64(minute))
	}, knownUsers...)
}
