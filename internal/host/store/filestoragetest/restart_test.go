// Package filestoragetest restarts the processor on the real file_storage extension.
// It is a module of its own, to keep that extension out of the processor's dependencies.
package filestoragetest

import (
	"os"
	"testing"
	"testing/synctest"
	"time"

	"github.com/open-telemetry/opentelemetry-collector-contrib/extension/storage/filestorage"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/consumer/consumertest"
	"go.opentelemetry.io/collector/extension/extensiontest"
	"go.opentelemetry.io/collector/processor/processortest"

	"github.com/logtopics/logtopicsprocessor"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

type host map[component.ID]component.Component

func (h host) GetExtensions() map[component.ID]component.Component { return h }

// run plays some seconds through a new processor whose storage is in folder, and returns its events.
// It also returns a copy of the folder from before the shutdown, which is what kill -9 would have left.
func run(t *testing.T, folder string, partitionBy []string, from, to int) (events []map[string]any, killed string) {
	t.Helper()
	storages := filestorage.NewFactory()
	storageID, storageCfg := component.NewID(storages.Type()), storages.CreateDefaultConfig().(*filestorage.Config)
	storageCfg.Directory = folder
	storage, err := storages.Create(t.Context(), extensiontest.NewNopSettings(storages.Type()), storageCfg)
	require.NoError(t, err)
	h := host{storageID: storage}
	require.NoError(t, storage.Start(t.Context(), h))

	factory, cfg, out := logtopicsprocessor.NewFactory(), testlogs.Config(), &consumertest.LogsSink{}
	cfg.Storage, cfg.PartitionBy = &storageID, partitionBy
	set := processortest.NewNopSettings(factory.Type())
	set.ID = component.NewID(factory.Type())
	p, err := factory.CreateLogs(t.Context(), set, cfg, out)
	require.NoError(t, err)
	require.NoError(t, p.Start(t.Context(), h))
	for logs := range (testlogs.Shop{Tenant: "acme", Fault: testlogs.Fault}).Seconds(from, to) {
		require.NoError(t, p.ConsumeLogs(t.Context(), logs))
	}

	time.Sleep(time.Second)
	synctest.Wait()
	killed = t.TempDir()
	require.NoError(t, os.CopyFS(killed, os.DirFS(folder)))
	require.NoError(t, p.Shutdown(t.Context()))
	require.NoError(t, storage.Shutdown(t.Context()))
	return testlogs.Events(out.AllLogs()...), killed
}

func TestTheBaselineAndAnOpenTopicOutliveTheCollector(t *testing.T) {
	for name, partitionBy := range map[string][]string{"one detector": nil, "partitions": {"tenant"}} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				stopped := t.TempDir()
				learning, _ := run(t, stopped, partitionBy, 0, testlogs.FaultStart-10)
				require.Empty(t, learning)

				opening, killed := run(t, stopped, partitionBy, testlogs.FaultStart-10, testlogs.FaultOpen)
				require.Equal(t, []string{"opened"}, testlogs.Life(opening))

				for _, folder := range []string{stopped, killed} {
					ending, _ := run(t, folder, partitionBy, testlogs.FaultOpen, testlogs.Calm)
					require.Equal(t, []string{"resolved"}, testlogs.Life(ending))
					assert.Equal(t, opening[0]["logtopics.id"], ending[0]["logtopics.id"])
				}
			})
		})
	}
}
