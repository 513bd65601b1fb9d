package detector_test

import (
	"flag"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/story"
)

var seeds = flag.Uint64("seeds", 1, "tell each story with this many seeds")

const (
	second = time.Second
	minute = time.Minute
	hour   = time.Hour
)

// tell plays a story on the default settings, once for each seed and each of identities. With none, users have ids.
func tell(t *testing.T, play func(*testing.T, *story.World), identities ...story.Identity) {
	t.Helper()
	tellWith(t, 1, play, identities...)
}

// tellWith is tell for a property, which takes at least so many seeds.
func tellWith(t *testing.T, least uint64, play func(*testing.T, *story.World), identities ...story.Identity) {
	t.Helper()
	t.Parallel()
	if len(identities) == 0 {
		identities = []story.Identity{story.UserIDs}
	}
	for _, identity := range identities {
		for seed := range max(least, *seeds) {
			t.Run(fmt.Sprint(identity, " ", seed), func(t *testing.T) {
				w := story.New(seed, detector.Logs())
				w.Identity = identity
				defer func() { t.Log(w) }()
				play(t, w)
			})
		}
	}
}

var (
	knownUsers = []story.Identity{story.UserIDs, story.Traces}
	anyUsers   = []story.Identity{story.UserIDs, story.Traces, story.Anonymous}
)

// theTopic requires that exactly one topic has opened, and returns it as it stands or as it ended.
func theTopic(t *testing.T, w *story.World) topic.Event {
	t.Helper()
	requireTopics(t, w, 1)
	if open := w.Detector.Open(); len(open) > 0 {
		return open[0]
	}
	return w.Events[len(w.Events)-1]
}

func requireTopics(t *testing.T, w *story.World, want int) {
	t.Helper()
	if got := len(w.In(topic.Opened)); got != want {
		require.Failf(t, "wrong number of topics", "%d opened, not %d", got, want)
	}
}

var redisDown = story.Fault(0.1, "payment", "connection refused: redis pool")
