package ledger

import (
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/event"
)

func TestAFullLedgerForgetsEndedTopicsFirst(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := New(zap.NewNop())
		record := func(n int, state topic.State) {
			time.Sleep(time.Millisecond)
			l.Record(&event.Event{ID: fmt.Sprint(n), Fingerprint: fmt.Sprint(n), State: state})
		}
		for n := range maxTopics {
			record(n, topic.Opened)
		}
		record(7, topic.Resolved)
		record(maxTopics, topic.Opened)
		assert.Nil(t, l.Find("", "7"))
		assert.NotNil(t, l.Find("", "0"))
		record(maxTopics+1, topic.Opened)
		assert.Nil(t, l.Find("", "0"))
		assert.Len(t, slices.Collect(l.All()), maxTopics)

		time.Sleep(Memory + time.Second)
		l.Expire()
		assert.Empty(t, l.topics)
		assert.Empty(t, l.troubles)
	})
}
