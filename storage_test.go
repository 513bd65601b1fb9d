package logtopicsprocessor

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component/componentstatus"

	"github.com/logtopics/logtopicsprocessor/internal/testkit/storetest"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

func TestBrokenStorageDoesNotTouchTheDataPath(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		disk := storetest.New()
		before := startOn(t, stored(), disk)
		disk.Break(func() error { time.Sleep(20 * time.Second); return errBusy })
		for second := range testlogs.FaultOpen {
			began := time.Now()
			before.play(faulty, second, second+1)
			require.Zero(t, time.Since(began))
			sleep(time.Second)
		}
		assert.Positive(t, before.logged("Storage failed"))

		disk.Break(nil)
		before.stop()
		after := startOn(t, stored(), disk)
		after.play(faulty, testlogs.FaultOpen, testlogs.Calm)
		requireSameTopicEnds(t, before, after)
	})
}

var failures = map[string]func() error{
	"error": func() error { return errBusy },
	"panic": func() error { panic("page 3 is not where it was") },
	"delay": func() error { time.Sleep(10 * time.Second); return errBusy },
}

func TestStorageThatFailsAtStartIsToldAndUsedOnceItWorks(t *testing.T) {
	for name, fail := range failures {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				disk := storetest.New()
				before := startOn(t, stored(), disk)
				before.play(faulty, 0, testlogs.FaultOpen)
				before.stop()

				disk.Break(fail)
				began := time.Now()
				after := startOn(t, stored(), disk)
				assert.Less(t, time.Since(began), 10*time.Second)
				after.play(testlogs.Shop{}, testlogs.FaultOpen, testlogs.Calm)
				sleep(5 * time.Minute)
				assert.Equal(t, 10*(testlogs.Calm-testlogs.FaultOpen), after.out.LogRecordCount())
				assert.Positive(t, after.logged("Storage failed"))
				assert.Equal(t, []componentstatus.Status{componentstatus.StatusRecoverableError}, disk.Statuses())

				disk.Break(nil)
				sleep(2 * time.Minute)
				assert.Equal(t, []componentstatus.Status{componentstatus.StatusRecoverableError, componentstatus.StatusOK}, disk.Statuses())
				requireSameTopicEnds(t, before, after)
				assert.Len(t, disk.WithPrefix("set_aside."), 1)
			})
		})
	}
}

func TestStorageThatFailsLaterFailsNeitherRecordsNorTheShutdown(t *testing.T) {
	for name, fail := range failures {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				disk := storetest.New()
				p := startOn(t, stored("tenant"), disk)
				p.play(faultyTenant, 0, 1)
				disk.Break(fail)
				p.play(faultyTenant, 1, testlogs.FaultOpen)
				sleep(15 * time.Second)
				p.stop()
				assert.Equal(t, []string{"opened"}, p.life())
				assert.Equal(t, []componentstatus.Status{componentstatus.StatusRecoverableError}, disk.Statuses())
				assert.Equal(t, 1, p.logged("Storage failed at shutdown"))
			})
		})
	}
}
