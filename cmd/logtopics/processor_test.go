package main

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component/componenttest"
	"go.opentelemetry.io/collector/confmap/confmaptest"
	"go.opentelemetry.io/collector/consumer/consumertest"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.opentelemetry.io/collector/processor/processortest"

	logtopicsprocessor "github.com/logtopics/logtopicsprocessor"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

func TestEventsEqualThoseOfTheProcessor(t *testing.T) {
	for name, c := range map[string]struct {
		settings string
		seconds  int
	}{
		"resolved":   {"{learning_period: 3m}", testlogs.Calm},
		"still open": {"{learning_period: 3m, include_examples: false}", testlogs.FaultOpen + 3},
		"tuned":      {"{learning_period: 2m, quantum: 5s, window: 20, correlation: minhash, ignore_terms: [pool], user_attributes: []}", testlogs.Calm},
		"partitions": {"{learning_period: 3m, partition_by: [tenant]}", testlogs.Calm},
		"microblog":  {"{preset: microblog}", testlogs.FaultEnd},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			config := writeFile(t, "collector.yaml", "processors:\n  log_topics: "+c.settings)
			batches := twoShops(c.seconds)
			got, _ := command(otlpJSON(t, batches), "--json", "--config", config).lines(t)
			want := processorEvents(t, config, batches)
			require.NotEmpty(t, want)
			assert.Equal(t, byPartition(want), byPartition(got))
		})
	}
}

func TestUserFieldNamesAnAttributeOfOTLP(t *testing.T) {
	logs := strings.ReplaceAll(otlpJSON(t, twoShops(testlogs.FaultOpen)), `"user.id"`, `"shopper"`)
	events, _ := command(logs, "--json", "--user-field", "shopper").lines(t)
	require.NotEmpty(t, events)
	assert.Equal(t, "shopper", events[0]["counted_by"])
}

func twoShops(seconds int) (batches []plog.Logs) {
	for second := range seconds {
		batches = append(batches,
			testlogs.Shop{Tenant: "north", Fault: testlogs.Fault}.Second(second),
			testlogs.Shop{Tenant: "south", Fault: "certificate of the card gateway has expired"}.Second(second))
	}
	return batches
}

func otlpJSON(t *testing.T, batches []plog.Logs) string {
	t.Helper()
	var file strings.Builder
	for _, logs := range batches {
		line, err := new(plog.JSONMarshaler).MarshalLogs(logs)
		require.NoError(t, err)
		file.WriteString(string(line) + "\n")
	}
	return file.String()
}

// processorEvents runs the processor, and returns its events as the manual says that --json writes them.
func processorEvents(t *testing.T, configFile string, batches []plog.Logs) (events []map[string]any) {
	t.Helper()
	factory, sink := logtopicsprocessor.NewFactory(), new(consumertest.LogsSink)
	conf, err := confmaptest.LoadConf(configFile)
	require.NoError(t, err)
	conf, err = conf.Sub("processors::log_topics")
	require.NoError(t, err)
	cfg := factory.CreateDefaultConfig()
	require.NoError(t, conf.Unmarshal(cfg))
	p, err := factory.CreateLogs(t.Context(), processortest.NewNopSettings(factory.Type()), cfg, sink)
	require.NoError(t, err)
	require.NoError(t, p.Start(t.Context(), componenttest.NewNopHost()))
	for _, logs := range batches {
		require.NoError(t, p.ConsumeLogs(t.Context(), logs))
	}
	require.NoError(t, p.Shutdown(t.Context()))

	for _, logs := range sink.AllLogs() {
		for lr := range testlogs.Records(logs) {
			if lr.EventName() != emit.EventName {
				continue
			}
			event := map[string]any{"time": lr.Timestamp().AsTime().Format(time.RFC3339Nano), "body": lr.Body().Str()}
			event["severity"], event["severity_text"] = int(lr.SeverityNumber()), lr.SeverityText()
			for name, value := range lr.Attributes().AsRaw() {
				event[strings.TrimPrefix(name, "logtopics.")] = value
			}
			resource := logs.ResourceLogs().At(0).Resource().Attributes().AsRaw()
			if resource["service.name"] == "logtopics" { // it stands in for a partition's own
				delete(resource, "service.name")
			}
			if len(resource) > 0 {
				event["partition"] = resource
			}
			events = append(events, event)
		}
	}
	return events
}

// byPartition spells events as JSON. They are in order within a partition, but not across partitions.
func byPartition(events []map[string]any) (lines []string) {
	spell := func(value any) string {
		text, _ := json.Marshal(value)
		return string(text)
	}
	slices.SortStableFunc(events, func(a, b map[string]any) int { return strings.Compare(spell(a["partition"]), spell(b["partition"])) })
	for _, event := range events {
		lines = append(lines, spell(event))
	}
	return lines
}
