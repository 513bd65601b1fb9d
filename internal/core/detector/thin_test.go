package detector_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/story"
)

func TestAnErrorHitsOneUserAMinute(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Rate = 1
		w.Run(hour)
		for user := range 40 {
			w.NewRequest(user).Error("payment", "voucher rounding mismatch")
			if w.Run(minute); user == 5 {
				requireTopics(t, w, 1)
			}
		}
		requireTopics(t, w, 1)
		assert.Empty(t, w.In(topic.Resolved), "its pauses are no end")
	})
}

func TestAThinErrorSoonAfterLearning(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(16 * minute)
		for user := range 8 {
			w.NewRequest(user).Error("payment", "voucher rounding mismatch")
			w.Run(50 * second)
		}
		requireTopics(t, w, 1)
	})
}

func TestAQuietSiteFailsOnAllItsPages(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Usual, w.Rate = nil, 1.0/45
		w.Run(6*hour, accessLog(""))
		w.Run(20*minute, func(r *story.Request) {
			r.Log(story.Line{Place: story.Place{Service: "nginx"}, Body: accessLine(r, "/"+r.Name(), 503)})
		})
		e := theTopic(t, w)
		assert.Contains(t, e.Title, "503")
		assert.Equal(t, "client.address", e.CountedBy)
	}, story.Anonymous)
}

func TestAFaultInASmallServiceWhoseErrorALargeOneLogsAllDay(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Usual = append(w.Usual, story.Fault(0.3, "search", "deadline exceeded calling the index"))
		w.Run(15 * minute)
		w.Run(3*minute, story.Fault(0.03, "invoices", "deadline exceeded calling the index"))
		assert.Equal(t, []string{"invoices"}, theTopic(t, w).Services)
	}, anyUsers...)
}

func TestAFaultLoggedAtInfo(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(5*minute, func(r *story.Request) {
			if r.Chance(0.03) {
				r.Info("queue", "could not reach the broker, retrying")
			}
		})
		assert.Equal(t, "could not reach the broker, retrying", theTopic(t, w).Title)
	}, anyUsers...)
}

func TestOneServiceGetsTenTimesItsTraffic(t *testing.T) {
	search := func(share float64) story.Behavior {
		return func(r *story.Request) {
			if r.Chance(share) {
				if r.Info("search", "query answered"); r.Chance(0.1) {
					r.Warn("search", "query was cut short")
				}
			}
		}
	}
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(20*minute, search(0.08))
		w.Run(10*minute, search(0.8))
		requireTopics(t, w, 0)
	}, anyUsers...)
}
