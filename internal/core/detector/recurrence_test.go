package detector_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/story"
)

const blipLine = "font cache is cold"

// blip has so many users meet the same error, one every so often.
func blip(w *story.World, users int, every time.Duration) {
	for i := range users {
		w.NewRequest(w.IntN(w.Users)).Log(story.Line{Place: story.Place{Service: "web"}, Body: "ERROR " + blipLine, Delay: time.Duration(i) * every})
	}
}

// knowTheBlip lets it come six times, hours apart.
func knowTheBlip(t *testing.T, w *story.World) {
	t.Helper()
	w.Rate = 1
	w.Run(15 * minute)
	for range 6 {
		blip(w, 8, second)
		w.Run(hour + time.Duration(w.IntN(60))*minute)
	}
	requireTopics(t, w, 2)
	opened := w.In(topic.Opened)
	assert.Equal(t, opened[0].Fingerprint, opened[1].Fingerprint)
	assert.Equal(t, []int{0, 1}, []int{opened[0].Recurrences, opened[1].Recurrences})
	w.Events = nil
}

func TestAKnownBlipIsNewsAgainOnlyWhenItGrows(t *testing.T) {
	for name, every := range map[string]time.Duration{"ten times as large": second / 10, "ten times as long": second} {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				knowTheBlip(t, w)
				quiet := w.Detector.Sight().Quiet
				require.NotEmpty(t, quiet)
				assert.Equal(t, blipLine, quiet[0].Title)
				assert.Equal(t, detector.Known, quiet[0].Why)

				blip(w, 80, every)
				w.Run(2 * minute)
				e := theTopic(t, w)
				assert.Equal(t, 6, e.Recurrences)
				assert.Positive(t, e.ExpectedUsers)
			}, story.UserIDs, story.Anonymous)
		})
	}
}

func TestBurstsAreRememberedOverARestartAndForTwoWeeks(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		knowTheBlip(t, w)
		restart(t, w, w.Detector.Snapshot())
		blip(w, 8, second)
		w.Run(10 * minute)
		requireTopics(t, w, 0)

		w.Now = w.Now.AddDate(0, 0, 15)
		w.Run(hour)
		blip(w, 8, second)
		w.Run(minute)
		assert.Zero(t, theTopic(t, w).Recurrences)
	})
}

func TestATotalOutageIsToldTheFifthTime(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Usual, w.Rate = nil, 1
		for times := 1; times <= 5; times++ {
			w.Run(70*minute, accessLog(""))
			w.Run(2*minute, accessLog("/"))
			requireTopics(t, w, times)
		}
	}, story.Anonymous)
}

func TestAFaultInWavesGetsOneFalseAllClearAtMost(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		for range 8 {
			w.Run(30*second, redisDown)
			w.Run(4*minute + time.Duration(w.IntN(120))*second)
		}
		requireTopics(t, w, 2)
		assert.Len(t, w.In(topic.Resolved), 1)
		w.Run(15 * minute)
		assert.Len(t, w.In(topic.Resolved), 2)
	}, anyUsers...)
}

func TestABlipWhileLearningHidesNoLaterFault(t *testing.T) {
	for name, share := range map[string]float64{"as thick": 0.3, "far thinner": 0.03} {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Run(5 * minute)
				w.Run(10*second, story.Fault(0.3, "payment", "ledger lease expired"))
				w.Run(25 * minute)
				w.Run(10*minute, story.Fault(share, "payment", "ledger lease expired"))
				requireTopics(t, w, 1)
			})
		})
	}
}

// rollout replaces sixteen pods within a minute. Each prints the same lines.
func rollout(w *story.World) {
	for pod := range 16 {
		place := story.Place{Service: "web", Pod: "web-" + w.Name()}
		for _, body := range []string{"INFO listening on all interfaces", "WARN no locale is set, assuming English", "INFO caches are warm"} {
			w.NewRequest(0).Log(story.Line{Place: place, Body: body, Delay: time.Duration(pod) * 4 * second})
		}
	}
}

func TestRolloutsFallQuietButANewErrorInOneIsTold(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Rate = 2
		w.Run(15 * minute)
		for range 3 {
			w.Events = nil
			rollout(w)
			w.Run(70 * minute)
		}
		requireTopics(t, w, 0)

		rollout(w)
		w.Run(20 * second)
		w.Run(minute, story.Fault(0.1, "web", "migration table is locked"))
		assert.Equal(t, "migration table is locked", theTopic(t, w).Title)
	}, story.Anonymous)
}

func TestANewErrorDuringTheFirstRolloutNamesATopic(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		rollout(w)
		w.Run(20 * second)
		w.Run(minute, story.Fault(0.1, "web", "migration table is locked"))
		last := w.Events[len(w.Events)-1]
		assert.Equal(t, "migration table is locked", last.Title)
		assert.EqualValues(t, 17, last.Severity)
	}, story.Anonymous)
}

func TestOneProcessListsItsSettings(t *testing.T) {
	for _, layout := range []string{"INFO option %s is at its default", "INFO %s timeout is unlimited", "INFO loading an option%.0s"} {
		t.Run(layout, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Run(15 * minute)
				for range 700 {
					w.NewRequest(0).Log(story.Line{Place: story.Place{Service: "web"}, Body: fmt.Sprintf(layout, w.Name())})
				}
				w.Run(minute)
				requireTopics(t, w, 0)
			}, story.Anonymous)
		})
	}
}

func TestAFewRecordsInOneBreathOrOnePageLoadAreNoIncident(t *testing.T) {
	for name, line := range map[string]func(*story.Request) story.Line{
		"errors with no user": func(*story.Request) story.Line { return story.Line{Body: "ERROR array index is undefined"} },
		"a crawler's 404s":    func(r *story.Request) story.Line { return story.Line{Body: accessLine(r, "/old/script", 404)} },
	} {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				for _, c := range []struct{ records, topics int }{{12, 0}, {100, 1}} {
					w.Run(15 * minute)
					for user := range c.records {
						r := w.NewRequest(user)
						r.Log(line(r))
					}
					w.Run(minute)
					requireTopics(t, w, c.topics)
				}
			}, story.Anonymous)
		})
	}
}

// Every day another picture is missing for a while. No two are the same line, but such a burst is no news any more.
func TestBurstsOfLikeLinesFallQuietToo(t *testing.T) {
	missing := func(w *story.World, users int) {
		path := "/pictures/" + w.Name()
		for i := range users {
			r := w.NewRequest(w.IntN(w.Users))
			r.Log(story.Line{Place: story.Place{Service: "nginx"}, Body: accessLine(r, path, 404), Delay: time.Duration(i) * minute / time.Duration(users)})
		}
	}
	tell(t, func(t *testing.T, w *story.World) {
		w.Usual, w.Rate = []story.Behavior{accessLog("")}, 1
		w.Run(15 * minute)
		for i := range 12 {
			if i == 4 {
				assert.NotEmpty(t, w.Events)
				w.Events = nil
			}
			missing(w, 12)
			w.Run(70 * minute)
		}
		requireTopics(t, w, 0)
		missing(w, 120)
		w.Run(minute)
		requireTopics(t, w, 1)
	}, story.Anonymous)
}
