package detector_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/story"
)

var shopServices = []string{"web", "payment", "accounts", "catalog"}

// lumps delivers what was written in each period at its end, and so much later.
func lumps(period, later time.Duration) func(time.Time) time.Time {
	return func(written time.Time) time.Time { return written.Truncate(period).Add(period + later) }
}

// stall holds back what is written from a time on, for a while.
func stall(from time.Time, length time.Duration) func(time.Time) time.Time {
	return func(written time.Time) time.Time {
		if !written.Before(from) && written.Before(from.Add(length)) {
			return from.Add(length)
		}
		return written
	}
}

// anyDelivery gives each service a way of its own to be late, by a quarter of an hour at most.
func anyDelivery(w *story.World) {
	upTo := func(d time.Duration) time.Duration { return second + time.Duration(w.Int64N(int64(d))) }
	ways := map[string]func(time.Time) time.Time{}
	for _, service := range shopServices {
		ways[service] = []func(time.Time) time.Time{
			lumps(second, 0), lumps(upTo(30*second), 0), lumps(second, upTo(15*minute)), lumps(upTo(5*minute), upTo(10*minute)),
			stall(story.Start.Add(upTo(30*minute)), upTo(15*minute)),
		}[w.IntN(5)]
	}
	w.Arrival = func(place story.Place, written time.Time) time.Time { return ways[place.Service](written) }
}

func TestHoweverSourcesAreDelayedHealthOpensNothingAndAFaultOpensOnce(t *testing.T) {
	tellWith(t, 12, func(t *testing.T, w *story.World) {
		anyDelivery(w)
		w.Rate = 3
		w.Run(45 * minute)
		requireTopics(t, w, 0)

		start := w.Now
		w.Run(4*minute, story.Fault(0.2, shopServices[w.IntN(len(shopServices))], "disk quota exceeded"))
		w.Run(40 * minute)
		e := theTopic(t, w)
		assert.Equal(t, topic.Ended, e.Reason)
		assert.WithinRange(t, e.FirstSeen, start, start.Add(minute), "first_seen is a record's own time")
		assert.InDelta(t, 4*minute, e.Duration, float64(30*second))
		assert.Zero(t, w.Detector.Stats().Backfill)
	}, story.UserIDs, story.Anonymous)
}

func TestALateSourceDoesNotHoldUpAFaultInAnother(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Arrival = func(place story.Place, written time.Time) time.Time {
			if place.Service == "web" {
				return lumps(5*minute, 3*minute)(written)
			}
			return written
		}
		w.Run(30 * minute)
		w.Run(11*second, story.Fault(0.5, "payment", "connection refused: redis pool"))
		requireTopics(t, w, 1)
	})
}

// The collector is down, and then reads each service's file to its end before it takes the next.
func TestABacklogReadFileByFile(t *testing.T) {
	for name, learned := range map[string]time.Duration{"after an outage": 15 * minute, "at the first start": 0} {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Rate = 3
				w.Run(learned)
				restart(t, w, w.Detector.Snapshot())
				back, order := w.Now.Add(2*hour), w.Perm(len(shopServices))
				w.Arrival = func(place story.Place, written time.Time) time.Time {
					for i, service := range shopServices {
						if service == place.Service && written.Before(back) {
							return back.Add(time.Duration(order[i]) * second)
						}
					}
					return written.Add(5 * second)
				}
				w.Run(2*hour + 5*minute)
				assert.Zero(t, w.Detector.Stats().Backfill)
				requireDetection(t, w, redisDown)
			}, anyUsers...)
		})
	}
}

// Old files fill the learning period at once. Only then does a service report live, with the errors that it always has.
func TestALiveServiceThatABacklogHasOvertakenStillLearns(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		started := story.Start.Add(40 * minute)
		w.Arrival = func(_ story.Place, written time.Time) time.Time {
			if written.Before(started) {
				return started
			}
			return written
		}
		w.Run(40*minute + 20*second)
		w.Usual = append(w.Usual, func(r *story.Request) { r.Info("mail", "newsletter sent") }, story.Fault(0.05, "mail", "recipient has bounced"))
		w.Run(20 * minute)
		requireDetection(t, w, redisDown)
	})
}

func TestAFaultOnOnePodThatSendsInLumpsIsToldOnce(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		slow := story.Place{Service: "web", Pod: "slow"}
		w.Arrival = func(place story.Place, written time.Time) time.Time {
			if place == slow {
				return lumps(5*minute, 0)(written)
			}
			return written
		}
		w.Usual = append(w.Usual, func(r *story.Request) { r.Log(story.Line{Place: slow, Body: "INFO widget drawn"}) })
		w.Run(20 * minute)
		w.Run(20*minute, func(r *story.Request) {
			if r.Chance(0.2) {
				r.Log(story.Line{Place: slow, Body: "ERROR disk quota exceeded"})
			}
		})
		requireTopics(t, w, 1)
		assert.Empty(t, w.In(topic.Resolved))
	})
}

func TestSilenceIsNoRecovery(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(minute, redisDown)
		w.Rate = 0
		w.Run(25 * minute)
		w.Rate = 5
		w.Run(minute, redisDown)
		requireTopics(t, w, 1)
		assert.Empty(t, w.In(topic.Resolved))
	}, anyUsers...)
}

func TestNorIsTheSilenceOfTheFailingServiceAlone(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		others := func(r *story.Request) { r.Info("mail", "newsletter sent") }
		w.Run(15*minute, others)
		w.Run(minute, others, story.Fault(0.3, "web", "out of memory, shutting down"))
		w.Usual = nil
		w.Run(25*minute, others)
		assert.Empty(t, w.In(topic.Resolved))
		sources := w.Detector.Sight().Sources
		require.NotEmpty(t, sources)
		assert.True(t, sources[0].Stopped)

		w.Run(10*minute, others)
		assert.Equal(t, topic.NoData, theTopic(t, w).Reason)
	})
}

// A replay has no wall time to go by, and in sparse logs no flow of records either.
func TestInASparseReplayNoEventIsDatedBeforeItsRecords(t *testing.T) {
	for name, observed := range map[string]bool{"with observed times": true, "without": false} {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Wall = story.Start.AddDate(1, 0, 0)
				log := func(user int, service, body string) {
					w.NewRequest(user).Log(story.Line{Place: story.Place{Service: service}, Body: body, Edit: func(r plog.LogRecord) {
						if observed {
							r.SetObservedTimestamp(r.Timestamp() + pcommon.Timestamp(second))
						}
					}})
				}
				w.Rate = 0
				for range 12 {
					for user := range 200 {
						log(user, "mail", "INFO statement sent")
					}
					w.Run(second)
					w.Now = w.Now.Add(50 * minute)
				}
				start := w.Now
				for user := range 10 {
					log(user, "uploads", "ERROR disk quota exceeded")
					w.Run(3 * second)
				}
				w.Now = w.Now.Add(20 * minute)
				for user := range 900 {
					log(user, "mail", "INFO statement sent")
				}
				w.Run(second)
				requireTopics(t, w, 1)
				e := w.Events[0]
				assert.WithinRange(t, e.FirstSeen, start, start.Add(second))
				assert.WithinRange(t, e.Time, start.Add(9*second), start.Add(40*second))
			})
		})
	}
}

func TestInAReplayASourceThatIsAheadMakesTheOthersNoBackfill(t *testing.T) {
	for _, ahead := range []time.Duration{10 * minute, 2 * hour, 30 * hour} {
		for name, observed := range map[string]bool{"with observed times": true, "without": false} {
			t.Run(ahead.String()+" "+name, func(t *testing.T) {
				tell(t, func(t *testing.T, w *story.World) {
					w.Wall = story.Start.AddDate(1, 0, 0)
					w.Run(12 * minute)
					w.Usual = append(w.Usual, func(r *story.Request) {
						if r.Chance(0.3) {
							r.Log(story.Line{Place: story.Place{Service: "clock"}, Body: "INFO widget drawn", Skew: ahead, Edit: func(lr plog.LogRecord) {
								if observed {
									lr.SetObservedTimestamp(lr.Timestamp() + 1)
								}
							}})
						}
					})
					w.Run(15 * minute)
					requireTopics(t, w, 0)
					w.Run(minute, redisDown)
					requireTopics(t, w, 1)
					assert.Less(t, w.Detector.Stats().Backfill, int64(10))
				})
			})
		}
	}
}

func TestAllClocksAreSetBack(t *testing.T) {
	for _, back := range []time.Duration{3 * minute, hour, 9 * hour} {
		t.Run(back.String(), func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Run(90 * minute)
				w.Skew = -back
				w.Run(3 * minute)
				requireTopics(t, w, 0)
				w.Run(2*minute, redisDown)
				requireTopics(t, w, 1)
			})
		})
	}
}
