package logtopicsprocessor

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/client"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

func TestNothingCrossesBetweenTenantsInOneRequest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cfg := testlogs.Config()
		cfg.PartitionBy = []string{"tenant"}
		p := start(t, cfg)
		shops := []testlogs.Shop{{Tenant: "a", Fault: testlogs.Fault}, {Tenant: "b", Fault: "disk quota exceeded"}, {Tenant: "c", Fault: testlogs.Fault}, {Tenant: "calm"}}
		for second := range testlogs.FaultOpen {
			logs := plog.NewLogs()
			for _, shop := range shops {
				shop.Second(second).ResourceLogs().MoveAndAppendTo(logs.ResourceLogs())
			}
			require.NoError(t, p.logs.ConsumeLogs(t.Context(), logs))
		}

		examples, ids := map[string]any{}, map[any]bool{}
		for _, logs := range p.out.AllLogs() {
			for _, e := range testlogs.Events(logs) {
				examples[fmt.Sprint(logs.ResourceLogs().At(0).Resource().Attributes().AsRaw())] = e["logtopics.examples"]
				ids[e["logtopics.id"]] = true
			}
		}
		assert.Equal(t, map[string]any{
			"map[service.name:logtopics tenant:a]": []any{testlogs.Fault},
			"map[service.name:logtopics tenant:b]": []any{"disk quota exceeded"},
			"map[service.name:logtopics tenant:c]": []any{testlogs.Fault},
		}, examples)
		assert.Len(t, ids, 3)

		hit := testlogs.Trace(testlogs.FaultOpen-1, 0)
		assert.Equal(t, 1, p.pass("a", hit).Len())
		assert.Zero(t, p.pass("calm", hit).Len())
		assert.Zero(t, p.pass("unknown", hit).Len())
	})
}

func TestEventsCarryTheirTenantsHeaderWhateverSendsThem(t *testing.T) {
	for name, cause := range map[string]func(*pipelines, context.Context){
		"a request": func(p *pipelines, ctx context.Context) {
			for logs := range faulty.Seconds(testlogs.FaultStart+9, testlogs.FaultOpen) {
				require.NoError(p.t, p.logs.ConsumeLogs(ctx, logs))
			}
		},
		"the timer": func(*pipelines, context.Context) { sleep(20 * time.Second) },
		"shutdown":  func(p *pipelines, _ context.Context) { p.stop() },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				cfg := testlogs.Config()
				cfg.MetadataKeys = []string{"X-Scope-OrgID"}
				p := start(t, cfg)
				p.gate = func(ctx context.Context, logs plog.Logs) error {
					if isEvents(logs) {
						assert.Equal(t, []string{"acme"}, client.FromContext(ctx).Metadata.Get("X-Scope-OrgID"))
					}
					return ctx.Err()
				}
				acme, other := testlogs.WithHeader(t.Context(), "x-scope-orgid", "acme"), testlogs.WithHeader(t.Context(), "x-scope-orgid", "other")
				for second := range testlogs.FaultStart + 9 {
					request, done := context.WithCancel(acme)
					require.NoError(t, p.logs.ConsumeLogs(request, faulty.Second(second)))
					done()
					require.NoError(t, p.logs.ConsumeLogs(other, testlogs.Shop{}.Second(second)))
				}
				require.Empty(t, p.events())
				cause(p, acme)
				assert.Equal(t, []string{"opened"}, p.life())
			})
		})
	}
}

func TestManyPartitionsPassWholeAndDoNotFloodTheLog(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cfg := testlogs.Config()
		cfg.PartitionBy, cfg.MaxPartitions = []string{"tenant"}, 200
		p := start(t, cfg)
		for tenant := range 300 {
			p.play(testlogs.Shop{Tenant: fmt.Sprint(tenant)}, 0, 1)
		}
		sleep(time.Minute)
		assert.Equal(t, 3000, p.out.LogRecordCount())
		assert.Equal(t, int64(1000), p.metric("records_skipped", "partition_limit"))
		assert.Positive(t, p.logged("too many partitions"))
		assert.Less(t, p.log.Len(), 30)
	})
}
