package store

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/storetest"
)

func open(t *testing.T, memory *storetest.Memory, partitionBy ...string) (*Store, *observer.ObservedLogs) {
	t.Helper()
	core, log := observer.New(zap.WarnLevel)
	s, err := New(memory, storetest.ID, component.KindProcessor, component.MustNewID("log_topics"),
		partition.NewScheme(partitionBy, nil), zap.New(core))
	require.NoError(t, err)
	return s, log
}

func save(t *testing.T, s *Store, key partition.Key, hasOpen, release bool) {
	t.Helper()
	require.NoError(t, s.Save(t.Context(), key, []byte("state of "+key), hasOpen, 0))
	require.NoError(t, s.WriteIndex(t.Context(), release))
}

func loaded(s *Store, key partition.Key) (state string) {
	_ = s.Load(key, func(b []byte) error { state = string(b); return nil })
	return state
}

// carer notes what it is given.
type carer struct{ prepared, abandoned []partition.Key }

func (c *carer) Prepare(key partition.Key) { c.prepared = append(c.prepared, key) }

func (c *carer) Abandon(key partition.Key, state []byte) []byte {
	c.abandoned = append(c.abandoned, key)
	return append(state, ", resolved"...)
}

func orphans(t *testing.T, s *Store, starting bool) (c carer) {
	t.Helper()
	require.NoError(t, s.FindOrphans(t.Context(), starting, &c))
	return c
}

type host map[component.ID]component.Component

func (h host) GetExtensions() map[component.ID]component.Component { return h }

func TestNewSaysWhatIsWrongWithTheExtension(t *testing.T) {
	other := struct {
		component.StartFunc
		component.ShutdownFunc
	}{}
	for want, h := range map[string]host{"list it in service::extensions": {}, "no storage extension": {storetest.ID: other}} {
		_, err := New(h, storetest.ID, component.KindProcessor, storetest.ID, partition.Scheme{}, zap.NewNop())
		require.ErrorContains(t, err, `storage is "memory"`)
		require.ErrorContains(t, err, want)
	}
}

func TestStateOfAnotherSchemeIsAbandonedOnceAndKept(t *testing.T) {
	memory := storetest.New()
	before, _ := open(t, memory)
	save(t, before, "", true, true)
	save(t, before, "still running", true, false)

	after, log := open(t, memory, "tenant")
	assert.Equal(t, carer{abandoned: []partition.Key{""}}, orphans(t, after, true))
	assert.Equal(t, 1, log.FilterMessageSnippet("no longer fits partition_by").Len())
	assert.Zero(t, orphans(t, after, true))
	assert.Empty(t, loaded(after, ""))

	save(t, after, "", false, false)
	assert.Equal(t, "state of , resolved", loaded(before, ""))
}

func TestOpenTopicsAreOrphansOnceTheirCollectorIsGone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		memory := storetest.New()
		one, _ := open(t, memory)
		two, _ := open(t, memory)
		save(t, one, "stopped", true, true)
		save(t, two, "killed", true, false)
		save(t, one, "calm", false, true)
		assert.Equal(t, carer{prepared: []partition.Key{"stopped"}}, orphans(t, one, true))
		assert.Zero(t, orphans(t, two, false), "the other may be restarting")

		time.Sleep(3 * SaveInterval)
		save(t, one, "stopped", true, false)
		assert.Equal(t, carer{prepared: []partition.Key{"killed"}}, orphans(t, one, false))
	})
}

func TestAForgottenStateIsGoneAtOnce(t *testing.T) {
	memory := storetest.New()
	s, _ := open(t, memory)
	save(t, s, "a", true, true)
	s.Forget("a")
	assert.Empty(t, loaded(s, "a"))

	require.NoError(t, s.Purge(t.Context()))
	require.NoError(t, s.WriteIndex(t.Context(), true))
	assert.Empty(t, memory.WithPrefix("state."))
	assert.Zero(t, orphans(t, s, true))
	save(t, s, "a", false, false)
	assert.Equal(t, "state of a", loaded(s, "a"))
}

func TestUnusedStateIsDeletedAfterAWeek(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		memory := storetest.New()
		s, _ := open(t, memory)
		save(t, s, "gone", false, false)
		time.Sleep(6 * 24 * time.Hour)
		save(t, s, "here", false, false)
		assert.Equal(t, "state of gone", loaded(s, "gone"))
		time.Sleep(2 * 24 * time.Hour)
		save(t, s, "here", false, false)
		assert.Empty(t, loaded(s, "gone"))
		assert.Len(t, memory.WithPrefix("state."), 1)
	})
}

func TestAnUnusableIndexIsSetAside(t *testing.T) {
	for want, damage := range map[string]func([]byte) []byte{
		"damaged":   func(b []byte) []byte { return b[:len(b)/2] },
		"checksum":  func(b []byte) []byte { return bytes.Replace(b, []byte("true"), []byte("null"), 1) },
		"version 2": func(b []byte) []byte { return bytes.Replace(b, []byte(`"version":1`), []byte(`"version":2`), 1) },
	} {
		t.Run(want, func(t *testing.T) {
			memory := storetest.New()
			s, log := open(t, memory)
			save(t, s, "a", true, true)
			damaged := damage(memory.WithPrefix(indexName)[indexName])
			require.NoError(t, memory.Set(t.Context(), indexName, damaged))

			save(t, s, "b", true, true)
			require.Equal(t, 1, log.Len())
			assert.Contains(t, log.All()[0].ContextMap()["error"], want)
			assert.Equal(t, [][]byte{damaged}, slices.Collect(maps.Values(memory.WithPrefix("set_aside."))))
			assert.Equal(t, "state of a", loaded(s, "a"))
		})
	}
}

func TestHangingStorageDelaysOnePartitionOnly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		memory, stuck := storetest.New(), make(chan struct{})
		defer close(stuck)
		s, _ := open(t, memory)
		memory.Break(func() error { <-stuck; return errors.New("gone") })
		start := time.Now()
		for _, key := range []partition.Key{"a", "b", "c"} {
			require.Error(t, s.Load(key, nil))
		}
		assert.Equal(t, loadTimeout, time.Since(start))
	})
}
