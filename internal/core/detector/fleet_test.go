package detector_test

import (
	"bytes"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/klauspost/compress/snappy"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/digest"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/story"
)

// canaryStory has a fault in one version of a service, with a value that all users share and one that they do not.
func canaryStory(w *story.World) {
	broken := false
	w.Rate, w.Usual = 8, append(w.Usual, func(r *story.Request) {
		pod := story.Place{Service: "cart", Version: []string{"2.4.0", "2.4.1"}[r.IntN(2)]}
		r.Log(story.Line{Place: pod, Body: "INFO basket loaded"})
		if broken && pod.Version == "2.4.1" && r.Chance(0.4) {
			r.Log(story.Line{Place: pod, Body: fmt.Sprint("ERROR rule 'summer' broke basket ", r.IntN(1e6))})
		}
	})
	w.Run(12 * minute)
	broken = true
	w.Run(2 * minute)
	broken = false
	w.Run(5 * minute)
	w.Run(minute, redisDown)
	w.Run(15 * second)
}

func TestAnyNumberOfAgentsGivesTheSameTopics(t *testing.T) {
	tellWith(t, 4, func(t *testing.T, w *story.World) {
		seed, agents := w.Uint64(), 1+w.IntN(40)
		play := func(agents int) *story.World {
			world := story.New(seed, detector.Logs())
			world.Identity, world.Fleet = w.Identity, story.NewFleet(agents, detector.Logs())
			canaryStory(world)
			requireTopics(t, world, 2)
			return world
		}
		one, many := play(0), play(agents)
		for _, pair := range [][2]topic.Event{
			{one.In(topic.Resolved)[0], many.In(topic.Resolved)[0]}, {one.Detector.Open()[0], many.Detector.Open()[0]},
		} {
			want, got := pair[0], pair[1]
			assert.Equal(t, want.Fingerprint, got.Fingerprint)
			assert.Equal(t, want.Title, got.Title)
			assert.Equal(t, want.ConfinedTo, got.ConfinedTo)
			assert.Equal(t, want.FirstSeen, got.FirstSeen)
			assert.Equal(t, want.Users, got.Users)
			assert.Len(t, got.Examples, 1)
			assert.Len(t, got.TraceIDs, len(want.TraceIDs))
		}
		assert.Equal(t, "rule 'summer' broke basket <*>", many.Events[0].Title)
		assert.Equal(t, []string{"service.version=2.4.1"}, many.In(topic.Resolved)[0].ConfinedTo)
	}, anyUsers...)
}

func TestAFleetEstimatesManyUsersAsOneCollectorDoes(t *testing.T) {
	settings := detector.Logs()
	settings.LearningPeriod = minute
	w := story.New(0, settings)
	w.Fleet = story.NewFleet(7, settings)
	w.Run(2 * minute)
	for user := range 20_000 {
		w.NewRequest(user).Error("payment", "ledger checksum mismatch")
	}
	w.Run(15 * second)
	assert.InEpsilon(t, 20_000, theTopic(t, w).Users, 0.1)
}

func TestAgentsComeAndGoAndDigestsComeTwiceOrLate(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Fleet = story.NewFleet(6, detector.Logs())
		w.Fleet.Carry = func(agent int) (delays []time.Duration) {
			if agent == 0 {
				return []time.Duration{time.Duration(w.IntN(240)) * second}
			}
			return []time.Duration{0, time.Duration(w.IntN(60)) * second}
		}
		w.EverySecond = func() {
			if w.Chance(0.01) {
				w.Fleet.Restart(w.IntN(6))
			}
		}
		w.Run(30 * minute)
		requireTopics(t, w, 0)
		for user := range 60 {
			w.NewRequest(user).Error("payment", "ledger checksum mismatch")
		}
		w.Run(30 * second)
		restart(t, w, w.Detector.Snapshot())
		before := theTopic(t, w).Records
		w.Run(4 * minute)
		assert.Greater(t, before, 30)
		assert.LessOrEqual(t, theTopic(t, w).Records, 60, "none has counted twice")
		assert.Positive(t, w.Fleet.Repeated)
	}, anyUsers...)
}

func TestADigestNamesNoUserAndWithoutExamplesHoldsNoValue(t *testing.T) {
	for _, omit := range []bool{false, true} {
		settings := detector.Logs()
		settings.OmitExamples = omit
		w := story.New(0, settings)
		w.Identity, w.Fleet = story.Anonymous, story.NewFleet(1, settings)
		var plain []byte
		w.Fleet.Tap = func(data []byte) {
			unpacked, err := snappy.Decode(nil, data[4:len(data)-4])
			require.NoError(t, err)
			plain = append(plain, unpacked...)
		}
		w.Run(30*second, func(r *story.Request) {
			r.Error("web", "upload 7731 refused user_id=wilhelmina"+r.Name()+" password=tr0ubadour")
		})
		assert.Contains(t, string(plain), "refused")
		assert.NotContains(t, string(plain), "wilhelmina")
		assert.Equal(t, !omit, bytes.Contains(plain, []byte("7731")))
		if omit {
			assert.NotContains(t, string(plain), "tr0ubadour")
		}
	}
}

// The sample was written by a release, and must never be written again. It has ten users with one error.
func TestAStoredDigestCounts(t *testing.T) {
	w := story.New(0, detector.Logs())
	w.Run(15 * minute)
	if *newDigest != "" {
		require.NoFileExists(t, *newDigest)
		w.Fleet = story.NewFleet(1, detector.Logs())
		w.Fleet.Tap = func(data []byte) { require.NoError(t, os.WriteFile(*newDigest, data, 0o600)) }
		for user := range 10 {
			w.NewRequest(user).Error("payment", "connection refused: redis pool")
		}
		w.Run(12 * second)
		return
	}
	data, err := os.ReadFile("testdata/digest/v1.bin")
	require.NoError(t, err)
	stored, err := digest.Decode(data)
	require.NoError(t, err)
	_, err = w.Detector.ObserveDigest(stored, w.Now)
	require.NoError(t, err)
	// Five of these users are in the digest too, and must be known as the same.
	for user := range 10 {
		w.NewRequest(5+user).Error("payment", "connection refused: redis pool")
	}
	w.Run(11 * second)
	e := theTopic(t, w)
	assert.Equal(t, []int{15, 20}, []int{e.Users, e.Records})
	assert.Equal(t, "connection refused: redis pool", e.Title)

	_, err = w.Detector.ObserveDigest(stored, w.Now)
	require.ErrorIs(t, err, detector.ErrRepeated)
	stored.Quantum = minute
	_, err = w.Detector.ObserveDigest(stored, w.Now)
	require.ErrorIs(t, err, detector.ErrMisfit)
	assert.ErrorContains(t, err, "quantum 1m0s")
}
