package logtopicsextension

import (
	"encoding/json"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/connector/connectortest"
	"go.opentelemetry.io/collector/consumer"
	"go.opentelemetry.io/collector/consumer/consumertest"
	"go.opentelemetry.io/collector/processor/processortest"

	logtopicsprocessor "github.com/logtopics/logtopicsprocessor"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
	"github.com/logtopics/logtopicsprocessor/logtopicsconnector"
)

func (s *site) topics() []map[string]any {
	s.t.Helper()
	var answer struct{ Topics []map[string]any }
	require.NoError(s.t, json.Unmarshal([]byte(s.get("api/topics").body), &answer))
	return answer.Topics
}

func (s *site) asHost() host { return host{component.MustNewID("log_topics"): s.pageExtension} }

func play(t *testing.T, next consumer.Logs, from, to int, shops ...testlogs.Shop) {
	for second := from; second < to; second++ {
		for _, shop := range shops {
			assert.NoError(t, next.ConsumeLogs(t.Context(), shop.Second(second)))
		}
	}
}

func TestTheAPIHasTheProcessorsLatestEvent(t *testing.T) {
	s, factory, sink := serve(t, nil, nil), logtopicsprocessor.NewFactory(), new(consumertest.LogsSink)
	p, err := factory.CreateLogs(t.Context(), processortest.NewNopSettings(factory.Type()), testlogs.Config(), sink)
	require.NoError(t, err)
	require.NoError(t, p.Start(t.Context(), s.asHost()))
	expect := func(headline string) {
		t.Helper()
		require.Len(t, s.topics(), 1)
		got := s.topics()[0]
		require.EventuallyWithT(t, func(t *assert.CollectT) {
			events := testlogs.Events(sink.AllLogs()...)
			require.NotEmpty(t, events)
			for name, value := range events[len(events)-1] {
				want, _ := json.Marshal(value)
				have, _ := json.Marshal(got[strings.TrimPrefix(name, "logtopics.")])
				assert.JSONEq(t, string(want), string(have), name)
			}
		}, time.Minute, 10*time.Millisecond)
		assert.Equal(t, "ERROR", got["severity_text"])
		page := s.get("").body
		assert.Contains(t, page, "<h1>"+headline+"</h1>")
		assert.Contains(t, page, `id="topic-`+got["id"].(string))
	}

	shop := testlogs.Shop{Fault: testlogs.Fault}
	play(t, p, 0, 60, shop)
	assert.Contains(t, s.get("").body, "<h1>Learning what is normal")
	play(t, p, 60, testlogs.FaultOpen, shop)
	expect("1 open topic")
	play(t, p, testlogs.FaultOpen, testlogs.Calm, shop)
	expect("No open topic")

	require.NoError(t, p.Shutdown(t.Context()))
	assert.Empty(t, s.topics())
}

func TestAConnectorsTenantsAreReadWhileRecordsCome(t *testing.T) {
	s, factory, cfg := serve(t, nil, nil), logtopicsconnector.NewFactory(), testlogs.Config()
	cfg.PartitionBy = []string{"tenant"}
	c, err := factory.CreateLogsToLogs(t.Context(), connectortest.NewNopSettings(factory.Type()), cfg, consumertest.NewNop())
	require.NoError(t, err)
	require.NoError(t, c.Start(t.Context(), s.asHost()))
	defer func() { require.NoError(t, c.Shutdown(t.Context())) }()

	var senders sync.WaitGroup
	for _, tenant := range []string{"north", "south"} {
		senders.Go(func() { play(t, c, 0, testlogs.FaultOpen, testlogs.Shop{Tenant: tenant, Fault: testlogs.Fault}) })
	}
	for range 5 {
		assert.Contains(t, s.get("?span=day").body, "</html>")
	}
	senders.Wait()

	var partitions []any
	for _, event := range s.topics() {
		partitions = append(partitions, event["partition"])
	}
	assert.ElementsMatch(t, []any{map[string]any{"tenant": "north"}, map[string]any{"tenant": "south"}}, partitions)
	page := s.get("").body
	assert.Contains(t, page, "<h1>2 open topics</h1>")
	assert.Contains(t, page, "Ready in 2 of 2 partitions")
	assert.Equal(t, 1, strings.Count(page, "<article"), "one fingerprint has one row")
}
