package logtopicsprocessor

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component/componenttest"
	"go.opentelemetry.io/collector/consumer/consumertest"
	"go.opentelemetry.io/collector/processor/processortest"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"github.com/logtopics/logtopicsprocessor/internal/metadata"
)

func TestASecondLogsPipelineIsRefusedUntilTheFirstIsGone(t *testing.T) {
	factory, set := NewFactory(), processortest.NewNopSettings(metadata.Type)
	cfg := factory.CreateDefaultConfig()
	first, err := factory.CreateLogs(t.Context(), set, cfg, consumertest.NewNop())
	require.NoError(t, err)

	_, err = factory.CreateLogs(t.Context(), set, cfg, consumertest.NewNop())
	require.ErrorContains(t, err, "a name of its own, such as log_topics/second")

	_, err = factory.CreateLogs(t.Context(), set, factory.CreateDefaultConfig(), consumertest.NewNop())
	require.NoError(t, err, "a reloaded configuration has the same id")

	require.NoError(t, first.Shutdown(t.Context()))
	_, err = factory.CreateLogs(t.Context(), set, cfg, consumertest.NewNop())
	require.NoError(t, err)
}

func TestAConfigThatWasNotValidatedIsRefused(t *testing.T) {
	factory := NewFactory()
	cfg := factory.CreateDefaultConfig().(*Config)
	cfg.Mute = []Mute{{Pattern: "("}}
	_, err := factory.CreateLogs(t.Context(), processortest.NewNopSettings(metadata.Type), cfg, consumertest.NewNop())
	require.ErrorContains(t, err, "mute[0]")
}

func TestAnAgentIsRefusedInATracesPipeline(t *testing.T) {
	_, err := NewFactory().CreateTraces(t.Context(), processortest.NewNopSettings(metadata.Type), agentConfig(), consumertest.NewNop())
	require.ErrorContains(t, err, "take it out of that pipeline, or use mode detect")
}

func TestATracesPipelineAloneGetsAWarning(t *testing.T) {
	factory, set := NewFactory(), processortest.NewNopSettings(metadata.Type)
	core, log := observer.New(zap.WarnLevel)
	set.Logger = zap.New(core)
	traces, err := factory.CreateTraces(t.Context(), set, factory.CreateDefaultConfig(), consumertest.NewNop())
	require.NoError(t, err)
	require.NoError(t, traces.Start(t.Context(), componenttest.NewNopHost()))
	assert.Equal(t, 1, log.FilterMessageSnippet("in no logs pipeline").Len())
	require.NoError(t, traces.Shutdown(t.Context()))
}
