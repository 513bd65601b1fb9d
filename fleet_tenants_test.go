package logtopicsprocessor

import (
	"context"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/client"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

func partitioned(cfg *Config, attributes, metadata []string) *Config {
	cfg.PartitionBy, cfg.MetadataKeys = attributes, metadata
	return cfg
}

func TestADigestSpeaksForTheTenantOfItsRequest(t *testing.T) {
	for name, c := range map[string]struct {
		hop  func(context.Context) context.Context
		want string
	}{
		"the agent's header goes on": {func(ctx context.Context) context.Context { return ctx }, "acme"},
		"a proxy sets its own":       {func(ctx context.Context) context.Context { return testlogs.WithHeader(ctx, "x-org", "other") }, "other"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				agent := start(t, partitioned(agentConfig(), []string{"tenant"}, []string{"X-Org"}))
				detector := start(t, partitioned(testlogs.Config(), []string{"tenant"}, []string{"x-org"}))
				agent.gate = func(ctx context.Context, logs plog.Logs) error {
					if isDigests(logs) {
						detector.take(c.hop(ctx), logs)
					}
					return nil
				}
				var told []any
				detector.gate = func(ctx context.Context, logs plog.Logs) error {
					if isEvents(logs) {
						told = []any{client.FromContext(ctx).Metadata.Get("x-org"), logs.ResourceLogs().At(0).Resource().Attributes().AsRaw()["tenant"]}
					}
					return nil
				}
				for second := range testlogs.Calm {
					agent.take(testlogs.WithHeader(t.Context(), "x-org", "acme"),
						testlogs.Shop{Tenant: "red", Fault: testlogs.Fault}.Second(second), testlogs.Shop{Tenant: "blue"}.Second(second))
				}
				assert.Equal(t, []string{"opened", "resolved"}, detector.life())
				assert.Equal(t, []any{[]string{c.want}, "red"}, told)
				assert.Equal(t, int64(2), detector.metric("partitions"))
			})
		})
	}
}

func TestPartitionSettingsThatDoNotFitAreTold(t *testing.T) {
	tenant, org := []string{"tenant"}, []string{"x-org"}
	for name, c := range map[string]struct {
		agent, detector *Config
		tenant          string
		header          string // of the request to the detector
		outcome, told   string
	}{
		"the agent mixes tenants": {
			agentConfig(), partitioned(testlogs.Config(), tenant, nil), "red", "",
			"misfit", `the detector has "tenant" in partition_by, and the agent has not`,
		},
		"the header is not sent on": {
			partitioned(agentConfig(), nil, org), partitioned(testlogs.Config(), nil, org), "", "",
			"misfit", `has lost its value for "x-org" of metadata_keys`,
		},
		"the detector mixes tenants": {
			partitioned(agentConfig(), tenant, nil), testlogs.Config(), "red", "",
			"counted", "partition_by: tenant",
		},
		"the records have no tenant": {
			partitioned(agentConfig(), tenant, nil), partitioned(testlogs.Config(), tenant, nil), "", "",
			"counted", "",
		},
		"a tenant's own agent sets the header": {
			agentConfig(), partitioned(testlogs.Config(), nil, org), "", "acme",
			"counted", "",
		},
	} {
		t.Run(name, func(t *testing.T) {
			agent, detector, ctx := start(t, c.agent), start(t, c.detector), t.Context()
			agent.take(testlogs.WithHeader(ctx, "x-org", "acme"), testlogs.Shop{Tenant: c.tenant}.Second(0))
			agent.stop()
			if c.header != "" {
				ctx = testlogs.WithHeader(ctx, "x-org", c.header)
			}
			detector.take(ctx, agent.digests()...)

			assert.Equal(t, int64(1), detector.metric("digests_received", c.outcome))
			lines := detector.log.FilterMessageSnippet("agent").All()
			if c.told == "" {
				assert.Empty(t, lines)
				return
			}
			require.Len(t, lines, 1)
			detail := lines[0].Context[0]
			assert.Contains(t, lines[0].ContextMap()[detail.Key], c.told)
		})
	}
}

func TestADigestBeyondTheLimitOnPartitionsIsCountedAsUnplaced(t *testing.T) {
	cfg := partitioned(testlogs.Config(), []string{"tenant"}, nil)
	cfg.MaxPartitions = 1
	detector := start(t, cfg)
	for _, tenant := range []string{"red", "blue"} {
		detector.take(t.Context(), digestsOf(t, partitioned(agentConfig(), cfg.PartitionBy, nil), testlogs.Shop{Tenant: tenant}, 1)...)
	}
	assert.Equal(t, int64(1), detector.metric("digests_received", "counted"))
	assert.Equal(t, int64(1), detector.metric("digests_received", "unplaced"))
	assert.Equal(t, 1, detector.logged("too many partitions"))
}
