package fleet

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

var tenants = []string{"acme", "globex", "initech", "umbrella"}

// A fleet is an agent, a broker and two gateways, with a site for each tenant.
type fleet struct {
	*broker
	agent    *rig.Collector
	gateways [2]*rig.Collector
	envs     [2][]string
	sites    map[string]*rig.Site
}

func newFleet(t *testing.T, gatewayEnv ...string) *fleet {
	t.Helper()
	f := &fleet{broker: newBroker(t), sites: map[string]*rig.Site{}}
	f.agent = rig.Fleet.Start(t, rig.Path("examples/kafka-agent.yaml"), "KAFKA_BROKER="+f.address)
	for i, name := range []string{"gateway-0", "gateway-1"} {
		f.envs[i] = append([]string{"KAFKA_BROKER=" + f.address, "GATEWAY_NAME=" + name, "STATE_DIR=" + t.TempDir()}, gatewayEnv...)
		f.startGateway(i)
	}
	f.awaitMembers(2)
	for _, tenant := range tenants {
		f.sites[tenant] = rig.NewSite()
	}
	return f
}

func (f *fleet) startGateway(i int) {
	f.t.Helper()
	f.gateways[i] = rig.Fleet.Start(f.t, rig.Path("examples/kafka-gateway.yaml"), f.envs[i]...)
}

// play sends the next stretch of all tenants' logs, side by side, to the agent and any other collectors.
func (f *fleet) play(length time.Duration, fault string, others ...*rig.Collector) {
	f.t.Helper()
	for range length / rig.Quantum {
		for _, tenant := range tenants {
			logs := f.sites[tenant].Failing(rig.Quantum, fault)
			for _, collector := range append(others, f.agent) {
				collector.SendAs(tenant, logs...)
			}
		}
	}
}

// tenantsOf returns the tenants for which a gateway has started a detector.
func (f *fleet) tenantsOf(gateway int) []string {
	output := f.gateways[gateway].Output()
	return slices.DeleteFunc(slices.Clone(tenants), func(tenant string) bool { return !strings.Contains(output, `"`+tenant+`"`) })
}

func TestAgentSplitsALargeRequestWithinOnePartition(t *testing.T) {
	t.Parallel()
	b := newBroker(t)
	agent := rig.Fleet.Start(t, rig.Path("examples/kafka-agent.yaml"), "KAFKA_BROKER="+b.address)
	request := plog.NewLogs()
	for _, logs := range rig.NewSite().Healthy(2 * time.Hour) { // 1.6 MB, from several hosts
		logs.ResourceLogs().MoveAndAppendTo(request.ResourceLogs())
	}
	agent.SendAs("acme", request)

	ends, err := b.admin.ListEndOffsets(t.Context(), logsTopic)
	require.NoError(t, err)
	assert.ElementsMatch(t, []int64{0, 2}, []int64{ends[logsTopic][0].Offset, ends[logsTopic][1].Offset}, "messages in each partition")
}

func TestTwoGatewaysFindWhatOneCollectorFinds(t *testing.T) {
	t.Parallel()
	f, backend := newFleet(t), rig.NewBackend(t)
	alone := rig.Fleet.Start(t, rig.Path("examples/tenants.yaml"), "BACKEND="+backend.URL)
	f.play(rig.ToLearn, "", alone)
	f.play(rig.ToOpen, rig.PaymentFault, alone)
	f.play(rig.ToResolve, "", alone)
	alone.Stop()
	f.awaitDrained()

	want := map[string][]rig.Record{}
	for _, event := range backend.Events() {
		tenant := event.Resource["tenant"].(string)
		delete(event.Resource, "tenant")
		want[tenant] = append(want[tenant], event)
	}
	require.Len(t, backend.Events("resolved"), len(tenants))
	assert.Equal(t, want, f.events())

	assert.NotEmpty(t, f.tenantsOf(0))
	assert.NotEmpty(t, f.tenantsOf(1))
	assert.ElementsMatch(t, tenants, append(f.tenantsOf(0), f.tenantsOf(1)...), "each tenant is on one gateway")
}

func TestGatewayReadsOnAfterARefusal(t *testing.T) {
	t.Parallel()
	b, backend := newBroker(t), rig.NewBackend(t)
	agent := rig.Fleet.Start(t, rig.Path("examples/kafka-agent.yaml"), "KAFKA_BROKER="+b.address)

	// An exporter that passes its back end's refusals on stands in for memory_limiter, which cannot be told when to refuse.
	config := rig.ParseConfig(t, rig.Files(t, "examples/kafka-gateway.yaml")[0].Text)
	off := map[string]any{"enabled": false}
	config.Section("exporters")["otlp_http"] = map[string]any{"endpoint": backend.URL, "sending_queue": off, "retry_on_failure": off}
	config.Section("service").Section("pipelines").Section("logs")["exporters"] = []any{"log_topics", "otlp_http"}
	backend.Busy.Store(true)
	rig.Fleet.Start(t, config.Write(t), "KAFKA_BROKER="+b.address, "STATE_DIR="+t.TempDir())

	sent := rig.NewSite().Healthy(time.Minute)
	agent.SendAs("acme", sent...)
	rig.Await(t, "a refusal", func() bool { return backend.Refused.Load() > 0 })
	backend.Busy.Store(false)
	b.awaitDrained()
	assert.Equal(t, rig.Records(sent...), backend.Records())
}

func TestGatewayTakesOverAndLearnsAnew(t *testing.T) {
	t.Parallel()
	f := newFleet(t, "SESSION_TIMEOUT=10s")
	f.play(rig.ToLearn, "")
	f.awaitDrained()
	require.NotEmpty(t, f.tenantsOf(0))
	stayed := f.tenantsOf(1)

	f.gateways[0].Kill()
	f.play(rig.ToOpen, rig.PaymentFault)
	f.play(rig.ToLearn, "")
	f.awaitDrained()
	assert.Equal(t, tenants, f.tenantsOf(1))
	assert.ElementsMatch(t, stayed, slices.Collect(maps.Keys(f.events("opened"))), "the tenants that moved were learning")

	f.play(rig.ToOpen, rig.DiskFault)
	f.awaitDrained()
	for _, tenant := range tenants {
		opened := f.events("opened")[tenant]
		require.NotEmpty(t, opened, tenant)
		assert.Contains(t, opened[len(opened)-1].Attributes["logtopics.examples"], rig.DiskFault, tenant)
	}
}

func TestRestartedGatewayKeepsItsTenantsAndTopics(t *testing.T) {
	t.Parallel()
	f := newFleet(t)
	f.play(rig.ToLearn, "")
	f.play(rig.ToOpen, rig.PaymentFault)
	f.awaitDrained()
	want := [][]string{f.tenantsOf(0), f.tenantsOf(1)}
	require.NotEmpty(t, want[0])

	f.gateways[0].Stop()
	f.startGateway(0)
	f.play(rig.ToOpen, rig.PaymentFault)
	f.play(rig.ToResolve, "")
	f.awaitDrained()

	assert.Equal(t, want, [][]string{f.tenantsOf(0), f.tenantsOf(1)})
	for _, tenant := range tenants {
		opened, resolved := f.events("opened")[tenant], f.events("resolved")[tenant]
		require.Len(t, opened, 1, tenant)
		require.Len(t, resolved, 1, tenant)
		assert.Equal(t, opened[0].ID(), resolved[0].ID(), tenant)
	}
}
