package detector_test

import (
	"encoding/binary"
	"flag"
	"hash/crc32"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/story"
)

var newSample = flag.String("new-sample", "", "write a sample of the present format to this file, which must not exist")

func restart(t *testing.T, w *story.World, state []byte) {
	t.Helper()
	var err error
	w.Detector, err = detector.Restore(detector.Logs(), state)
	require.NoError(t, err)
}

func namedFault(r *story.Request) {
	if r.Chance(0.1) {
		r.Error("mailer", "mailbox "+r.Name()+" rejected the parcel notice")
	}
}

func TestATopicGoesOnAfterARestart(t *testing.T) {
	for name, fault := range map[string]story.Behavior{"of a shape": redisDown, "of terms": namedFault} {
		for _, down := range []time.Duration{0, hour} {
			t.Run(name+" after "+down.String(), func(t *testing.T) {
				tell(t, func(t *testing.T, w *story.World) {
					w.Run(15 * minute)
					w.Run(minute, fault)
					before := theTopic(t, w)

					w.Now = w.Now.Add(down)
					restart(t, w, w.Detector.Snapshot())
					assert.False(t, w.Detector.Stats().Learning)
					w.Run(10*minute, fault)
					after := theTopic(t, w)
					assert.Equal(t, before.ID, after.ID)
					assert.Equal(t, before.FirstSeen, after.FirstSeen)
					assert.NotEmpty(t, after.Examples)

					w.Run(3 * minute)
					assert.Equal(t, topic.Resolved, theTopic(t, w).State)
				}, anyUsers...)
			})
		}
	}
}

func TestATopicResolvesWhenNothingComesAfterARestart(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(minute, redisDown)
		restart(t, w, w.Detector.Snapshot())
		w.Rate = 0
		w.Run(3 * minute)
		e := theTopic(t, w)
		assert.Equal(t, topic.Resolved, e.State)
		assert.Contains(t, e.Body, "payment: connection refused redis pool, ended after")
	})
}

func TestTopicsThatCannotBeFollowedAnyMoreResolve(t *testing.T) {
	w := story.New(0, detector.Logs())
	w.Run(15 * minute)
	w.Run(minute, redisDown)
	picky := detector.Logs()
	picky.Reading = 1
	changed, err := detector.Restore(picky, w.Detector.Snapshot())
	require.ErrorContains(t, err, "does not fit")
	assert.True(t, changed.Stats().Learning)
	w.Detector.Abandon()

	for _, d := range []*detector.Detector{changed, w.Detector} {
		events := d.TakeEvents()
		require.Len(t, events, 1)
		assert.Equal(t, theTopic(t, w).ID, events[0].ID)
		assert.Equal(t, topic.Resolved, events[0].State)
		assert.Equal(t, topic.NoData, events[0].Reason)
		assert.Empty(t, d.Open())
	}
}

func TestTheStateNamesNoUser(t *testing.T) {
	w := story.New(0, detector.Logs())
	w.Identity = story.Anonymous
	w.Run(15 * minute)
	w.Run(minute, func(r *story.Request) { r.Error("web", "quota exceeded user_id=wilhelmina"+r.Name()) })
	require.Contains(t, theTopic(t, w).Examples[0], "wilhelmina")
	assert.NotContains(t, string(w.Detector.Snapshot()), "wilhelmina")
}

// sampleStory is the story behind the stored samples: an hourly job, a past topic and an open one.
func sampleStory() *story.World {
	w, accounts := story.New(0, detector.Logs()), 30
	w.Rate = 2
	job(w, hour, 15*minute, &accounts)
	w.Run(90 * minute)
	w.Run(2*minute, story.Fault(0.2, "search", "index shard unassigned"))
	w.Run(28 * minute)
	w.Run(2*minute, redisDown)
	return w
}

// Each file in testdata/state was written by a release, and must never be written again.
func TestStoredSamplesOpenWhole(t *testing.T) {
	if *newSample != "" {
		require.NoFileExists(t, *newSample)
		require.NoError(t, os.WriteFile(*newSample, sampleStory().Detector.Snapshot(), 0o600))
	}
	for _, name := range []string{"v1.bin"} {
		state, err := os.ReadFile("testdata/state/" + name)
		require.NoError(t, err)
		w := sampleStory()
		restart(t, w, state)
		require.Len(t, w.Detector.Open(), 1)
		open := w.Detector.Open()[0]
		assert.Contains(t, open.Body, "payment: connection refused redis pool")

		w.Events = nil
		w.Run(20*minute, redisDown)
		assert.Empty(t, w.In(topic.Opened), "routine errors, the job and the open topic are all known")
		assert.Equal(t, open.ID, w.Detector.Open()[0].ID)
		w.Run(2*minute, story.Fault(0.2, "search", "index shard unassigned"))
		requireTopics(t, w, 1)
		assert.Contains(t, string(state), w.In(topic.Opened)[0].Fingerprint)
	}
}

func sealed(body []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clone(body), crc32.Checksum(body, crc32.MakeTable(crc32.Castagnoli)))
}

func TestStateThatCannotBeUsedSaysWhy(t *testing.T) {
	state, err := os.ReadFile("testdata/state/v1.bin")
	require.NoError(t, err)
	flipped, newer := slices.Clone(state), slices.Clone(state)
	flipped[len(state)/2] ^= 1
	newer[len("logtopics state\n")] = 99
	slower := detector.Logs()
	slower.Quantum = minute
	picky := detector.Logs()
	picky.Reading = 1

	for want, c := range map[string]struct {
		settings detector.Settings
		state    []byte
	}{
		"does not begin as":          {detector.Logs(), []byte("{}")},
		"checksum does not match":    {detector.Logs(), flipped},
		"baseline makes no sense":    {detector.Logs(), sealed(state[:len(state)-9])},
		"version 99, from a newer":   {detector.Logs(), newer},
		"with other conditions":      {picky, state},
		"quantum 10s and does not":   {slower, state},
		"not fit preset microblog a": {detector.Microblog(), state},
	} {
		_, err := detector.Restore(c.settings, c.state)
		assert.ErrorContains(t, err, want)
	}
}

// The checksum is put right, so that the fuzzer gets past it.
func FuzzRestore(f *testing.F) {
	w := story.New(0, detector.Logs())
	w.Rate = 1
	w.Run(11 * minute)
	w.Run(minute, story.Fault(0.5, "web", "disk full"))
	state := w.Detector.Snapshot()
	f.Add(state[:len(state)-4])
	f.Fuzz(func(t *testing.T, body []byte) {
		d, err := detector.Restore(detector.Logs(), sealed(body))
		if err != nil {
			return
		}
		w := story.New(0, detector.Logs())
		w.Detector, w.Rate = d, 0.3
		w.Run(minute, story.Fault(0.9, "web", "disk full"))
		w.Run(3 * minute)
		_, err = detector.Restore(detector.Logs(), d.Snapshot())
		require.NoError(t, err)
	})
}
