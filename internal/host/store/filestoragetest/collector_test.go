package filestoragetest

import (
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/open-telemetry/opentelemetry-collector-contrib/extension/storage/filestorage"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/component/componentstatus"
	"go.opentelemetry.io/collector/consumer/consumertest"
	"go.opentelemetry.io/collector/extension/extensiontest"
	"go.opentelemetry.io/collector/processor"
	"go.opentelemetry.io/collector/processor/processortest"

	"github.com/logtopics/logtopicsprocessor"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

var storageID = component.MustNewID("file_storage")

type options struct {
	name        string // of the processor
	partitionBy []string
	recreate    bool
}

// collector is the host of a processor and its storage.
type collector struct {
	t         *testing.T
	storage   component.Component
	processor processor.Logs
	out       consumertest.LogsSink

	mu      sync.Mutex
	trouble error
}

func newStorage(t *testing.T, folder string, recreate bool) component.Component {
	t.Helper()
	factory := filestorage.NewFactory()
	cfg := factory.CreateDefaultConfig().(*filestorage.Config)
	cfg.Directory, cfg.Recreate = folder, recreate
	storage, err := factory.Create(t.Context(), extensiontest.NewNopSettings(factory.Type()), cfg)
	require.NoError(t, err)
	return storage
}

func start(t *testing.T, folder string, o options) *collector {
	t.Helper()
	c := &collector{t: t, storage: newStorage(t, folder, o.recreate)}
	require.NoError(t, c.storage.Start(t.Context(), c))

	factory, cfg := logtopicsprocessor.NewFactory(), testlogs.Config()
	cfg.Storage, cfg.PartitionBy = &storageID, o.partitionBy
	set := processortest.NewNopSettings(factory.Type())
	set.ID = component.NewIDWithName(factory.Type(), o.name)
	var err error
	c.processor, err = factory.CreateLogs(t.Context(), set, cfg, &c.out)
	require.NoError(t, err)
	require.NoError(t, c.processor.Start(t.Context(), c))
	return c
}

func (c *collector) play(from, to int) {
	for logs := range (testlogs.Shop{Tenant: "acme", Fault: testlogs.Fault}).Seconds(from, to) {
		require.NoError(c.t, c.processor.ConsumeLogs(c.t.Context(), logs))
	}
}

func (c *collector) stop() {
	require.NoError(c.t, c.processor.Shutdown(c.t.Context()))
	require.NoError(c.t, c.storage.Shutdown(c.t.Context()))
}

func (c *collector) GetExtensions() map[component.ID]component.Component {
	return map[component.ID]component.Component{storageID: c.storage}
}

func (c *collector) Report(event *componentstatus.Event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.trouble = event.Err()
}

// status returns the error of the processor's latest status.
func (c *collector) status() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.trouble
}

func sleep(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}
