package detector_test

import (
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/story"
)

func TestAnIncidentLastsTwoHoursAndEnds(t *testing.T) {
	for name, fault := range map[string]story.Behavior{
		"a new error":   redisDown,
		"a known error": story.Fault(0.15, "catalog", "thumbnail could not be rendered"),
	} {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Rate = 3
				w.Run(15 * minute)
				w.Run(2*hour, fault)
				assert.Empty(t, w.In(topic.Resolved))
				peak := theTopic(t, w).Users

				w.Run(3 * minute)
				e := theTopic(t, w)
				assert.Equal(t, topic.Resolved, e.State)
				assert.Equal(t, topic.Ended, e.Reason)
				assert.InDelta(t, 2*hour, e.Duration, float64(minute))
				assert.GreaterOrEqual(t, e.PeakUsers, peak)
				assert.False(t, e.Spurious)
				assert.Regexp(t, `ended after \w+, \d+ users at the peak$`, e.Body)
				assert.LessOrEqual(t, len(w.Events), 12)
				for i, e := range w.Events[1:] {
					assert.LessOrEqual(t, e.Time.Sub(w.Events[i].Time), 15*minute, "a sign of life")
				}
			})
		})
	}
}

func TestARareLineOfAnIncidentDoesNotPutOffItsEnd(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(3*minute, func(r *story.Request) {
			if r.Chance(0.3) {
				if r.Error("payment", "connection refused: redis pool"); r.Chance(0.04) {
					r.Error("mail", "receipt could not be queued")
				}
			}
		})
		w.Run(3 * minute)
		assert.Equal(t, topic.Ended, theTopic(t, w).Reason)
		w.Run(10 * minute)
		requireTopics(t, w, 1)
	})
}

func TestAnIncidentFlaps(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		for range 8 {
			w.Run(40*second, redisDown)
			w.Run(115 * second)
		}
		w.Run(minute)
		assert.Equal(t, topic.Resolved, theTopic(t, w).State)
		assert.Greater(t, theTopic(t, w).Duration, 18*minute)
	}, anyUsers...)
}

func TestAnIncidentReturnsTheNextDay(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		incident := func(first, second string) {
			w.Rate = 5
			w.Run(15 * minute)
			w.Run(5*minute, func(r *story.Request) {
				if r.Chance(0.1) {
					r.Log(story.Line{Body: first})
					r.Log(story.Line{Body: second, Delay: 20 * time.Second})
				}
			})
			w.Rate = 0.2
		}
		incident("ERROR connection refused: redis pool", "ERROR basket could not be saved")
		w.Run(24 * hour)
		incident("ERROR basket could not be saved", "ERROR connection refused: redis pool")

		requireTopics(t, w, 2)
		opened := w.In(topic.Opened)
		assert.NotEqual(t, opened[0].ID, opened[1].ID)
		assert.Equal(t, opened[0].Fingerprint, opened[1].Fingerprint)
	})
}

func TestTwoCollectorsGiveTheSameFingerprint(t *testing.T) {
	fingerprints := map[string]bool{}
	for seed := range uint64(3) {
		w := story.New(seed, detector.Logs())
		w.Run(11*minute + time.Duration(seed)*minute)
		w.Run(minute, redisDown)
		fingerprints[theTopic(t, w).Fingerprint] = true
	}
	assert.Len(t, fingerprints, 1)
}

func TestALineThatGoesOnForDaysBecomesNormal(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Rate = 0.5
		w.Run(15 * minute)
		w.Run(30*hour, story.Fault(0.3, "payment", "deprecated cipher suite negotiated"))
		e := theTopic(t, w)
		assert.Equal(t, topic.BecameNormal, e.Reason)
		assert.InDelta(t, 6*hour, e.Duration, float64(2*minute))
		assert.Contains(t, e.Body, "now taken as normal")
	})
}

func TestTopicsMergeWhenTheirUsersProveTheSame(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		for user := range 5 {
			w.NewRequest(user).Error("ledger", "deadlock detected on account row")
			w.NewRequest(10+user).Error("gateway", "upstream gave an unusable answer")
		}
		w.Run(11 * second)
		requireTopics(t, w, 2)

		w.Run(minute, func(r *story.Request) {
			if r.Chance(0.2) {
				r.Error("ledger", "deadlock detected on account row")
				r.Error("gateway", "upstream gave an unusable answer")
			}
		})
		merged := w.In(topic.Merged)
		require.Len(t, merged, 1)
		require.Len(t, w.Detector.Open(), 1)
		assert.Equal(t, w.Detector.Open()[0].ID, merged[0].MergedInto)
		assert.Len(t, w.Detector.Open()[0].Services, 2)
	})
}

func TestABlipIsMarkedSpurious(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(5*second, story.Fault(0.9, "web", "leader election in progress"))
		w.Run(3 * minute)
		assert.True(t, theTopic(t, w).Spurious)
	})
}

func TestMutes(t *testing.T) {
	play := func(mutes ...topic.Mute) *story.World {
		settings := detector.Logs()
		settings.Mutes = mutes
		w := story.New(0, settings)
		w.Run(12 * minute)
		w.Run(5*minute, redisDown)
		w.Run(3 * minute)
		return w
	}
	fingerprint := theTopic(t, play()).Fingerprint
	assert.Empty(t, play(topic.Mute{Fingerprint: fingerprint}).Events)
	assert.Empty(t, play(topic.Mute{Pattern: regexp.MustCompile(`refused: redis`)}).Events)
	assert.NotEmpty(t, play(topic.Mute{Fingerprint: "0123456789abcdef"}, topic.Mute{Pattern: regexp.MustCompile(`kafka`)}).Events)

	until := story.Start.Add(15 * minute)
	w := play(topic.Mute{Fingerprint: fingerprint, Until: until})
	requireTopics(t, w, 1)
	assert.Equal(t, until, w.Events[0].Time, "it opens when the mute ends")
}

func TestIgnoredTermsAndOmittedExamples(t *testing.T) {
	settings := detector.Logs()
	settings.OmitExamples = true
	w := story.New(0, settings)
	w.Ignore("Redis", "chatty-probe")
	w.Run(12 * minute)
	w.Run(minute, redisDown, story.Fault(0.5, "web", "chatty probe"))
	e := theTopic(t, w)
	assert.ElementsMatch(t, []string{"connection", "refused", "pool"}, e.Terms)
	assert.Empty(t, e.Examples)
}

func TestAStormOpensTheHighestRanksFirst(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		for fault := range 25 {
			body := w.Name() + " " + w.Name() + " " + w.Name()
			for user := range 10 + fault {
				w.NewRequest(10_000+100*fault+user).Error("web", body)
			}
		}
		w.Run(minute)
		requireTopics(t, w, topic.MaxOpensPerMinute)
		for i, e := range w.Events {
			assert.Equal(t, 34-i, e.Users)
			assert.Equal(t, 15, e.HeldBack)
		}
		w.Run(90 * second)
		requireTopics(t, w, 25)
		assert.EqualValues(t, 15, w.Detector.Stats().HeldBack)
	})
}

func TestFlushSendsTheOpenQuantumAndResolvesNothing(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(10*second, story.Fault(0.9, "web", "leader election in progress"))
		w.Run(140 * second)
		w.Run(5*second, story.Fault(0.9, "payment", "connection refused: redis pool"))
		w.Detector.Flush()
		events := w.Detector.TakeEvents()
		require.Len(t, events, 1)
		assert.Equal(t, topic.Opened, events[0].State)
		assert.Len(t, w.Detector.Open(), 2)
	})
}
