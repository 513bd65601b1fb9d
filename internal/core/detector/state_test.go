package detector_test

import (
	"encoding/binary"
	"flag"
	"hash/crc32"
	"os"
	"regexp"
	"slices"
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

var (
	newSample = flag.String("new-sample", "", "write a sample of the present state to this file, which must not exist")
	newDigest = flag.String("new-digest", "", "write a sample of the present digest to this file, which must not exist")
)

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
		w.Run(31 * minute)
		e := theTopic(t, w)
		assert.Equal(t, topic.NoData, e.Reason)
		assert.Contains(t, e.Body, "payment: connection refused: redis pool, no more data after")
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
	for _, name := range []string{"v1.bin", "v2.bin"} {
		state, err := os.ReadFile("testdata/state/" + name)
		require.NoError(t, err)
		w := sampleStory()
		restart(t, w, state)
		require.Len(t, w.Detector.Open(), 1)
		open := w.Detector.Open()[0]
		assert.Regexp(t, "payment: connection refused:? redis pool", open.Body)

		w.Events = nil
		w.Run(20*minute, redisDown)
		assert.Empty(t, w.In(topic.Opened), "routine errors, the job and the open topic are all known")
		assert.Equal(t, open.ID, w.Detector.Open()[0].ID)
		w.Run(2*minute, story.Fault(0.2, "search", "index shard unassigned"))
		requireTopics(t, w, 1)
		assert.Contains(t, string(state), w.In(topic.Opened)[0].Fingerprint)
	}
}

func TestAFaultAMinuteAfterAnUpgradeIsFound(t *testing.T) {
	state, err := os.ReadFile("testdata/state/v1.bin")
	require.NoError(t, err)
	for name, fault := range map[string]story.Behavior{
		"a new error":   story.Fault(0.2, "web", "disk quota exceeded"),
		"a known error": story.Fault(0.3, "catalog", "thumbnail could not be rendered"),
	} {
		t.Run(name, func(t *testing.T) {
			w := story.New(1, detector.Logs())
			w.Rate, w.Now = 2, story.Start.Add(122*minute)
			restart(t, w, state)
			w.Run(minute, redisDown)
			restart(t, w, w.Detector.Snapshot()) // what has not been taken over yet outlasts the next restart too
			w.Run(minute, redisDown, fault)
			requireTopics(t, w, 1)
			require.Len(t, w.Detector.Open(), 2)
			assert.Equal(t, "connection refused: redis pool", w.Detector.Open()[0].Title)
		})
	}
}

// The bodies and fingerprints are those that the first release gave these lines.
func TestMutesOfTheFirstReleaseStillMute(t *testing.T) {
	const prefixed = "2026-03-30 09:12:00,120 ERROR [pool-worker] c.shop.Ledger - The ledger's lease has expired on node 7"
	for name, c := range map[string]struct {
		fault story.Behavior
		mute  topic.Mute
	}{
		"a body":                    {redisDown, topic.Mute{Pattern: regexp.MustCompile(`^payment: connection refused redis pool, \d+ users`)}},
		"a fingerprint":             {redisDown, topic.Mute{Fingerprint: "fc5b7d4800fb3c16"}},
		"a body with a name":        {namedFault, topic.Mute{Pattern: regexp.MustCompile(`^mailer: mailbox rejected parcel, `)}},
		"a name's fingerprint":      {namedFault, topic.Mute{Fingerprint: "e7760da6cfa0e579"}},
		"a body with a prefix":      {story.Fault(0.1, "web", prefixed), topic.Mute{Pattern: regexp.MustCompile(`: pool worker ledger lease expired node, `)}},
		"a fingerprint of a prefix": {story.Fault(0.1, "web", prefixed), topic.Mute{Fingerprint: "68e6f5cf2bbb22b2"}},
	} {
		t.Run(name, func(t *testing.T) {
			settings := detector.Logs()
			settings.Mutes, settings.OmitExamples = []topic.Mute{c.mute}, true
			w := story.New(0, settings)
			w.Run(12 * minute)
			w.Run(2*minute, c.fault)
			requireTopics(t, w, 0)
			require.NotEmpty(t, w.Detector.Sight().Quiet)
			assert.Equal(t, detector.Muted, w.Detector.Sight().Quiet[0].Why)
		})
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
		"baseline make no sense":     {detector.Logs(), sealed(state[:len(state)-9])},
		"version 99, from a newer":   {detector.Logs(), newer},
		"with other conditions":      {picky, state},
		"quantum 10s and does not":   {slower, state},
		"not fit preset microblog a": {detector.Microblog(), state},
	} {
		_, err := detector.Restore(c.settings, c.state)
		assert.ErrorContains(t, err, want)
	}
}

// The checksum is put right, so that the fuzzer gets past it. The seeds are small and the story short, so that it runs many inputs.
func FuzzRestore(f *testing.F) {
	settings := detector.Logs()
	settings.LearningPeriod = minute
	w := story.New(0, settings)
	w.Rate, w.Usual = 1, []story.Behavior{func(r *story.Request) { r.Info("web", "served") }}
	w.Run(3 * minute)
	w.Run(20*second, story.Fault(0.9, "web", "disk full"), namedFault)
	v1, err := os.ReadFile("testdata/state/v1.bin")
	require.NoError(f, err)
	for _, state := range [][]byte{w.Detector.Snapshot(), v1} {
		f.Add(state[:len(state)-4])
	}

	reader := record.New(record.Options{})
	for i := range 24 {
		lr := plog.NewLogRecord()
		lr.SetTimestamp(pcommon.NewTimestampFromTime(w.Now.Add(time.Duration(i*i) * second)))
		lr.Body().SetStr([]string{"ERROR disk full", "INFO served"}[min(1, i/8)])
		reader.Add(lr)
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		d, _ := detector.Restore(settings, sealed(body))
		if d == nil {
			return
		}
		for range 2 {
			_, err := detector.Restore(settings, d.Snapshot())
			require.NoError(t, err)
			d.Observe(reader.Batch(), w.Now)
			d.Tick(w.Now.Add(hour))
			d.Shrink(4096)
		}
	})
}
