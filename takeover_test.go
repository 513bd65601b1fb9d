package logtopicsprocessor

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/testkit/storetest"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

// playLive sends each second's records in that second.
func (p *pipelines) playLive(shop testlogs.Shop, from, to int) {
	for second := from; second < to; second++ {
		p.play(shop, second, second+1)
		sleep(time.Second)
	}
}

func TestACollectorTakesAPartitionOverAndTheFormerLetsGo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		disk := storetest.New()
		one, two := startOn(t, stored("tenant"), disk), startOn(t, stored("tenant"), disk)
		one.playLive(faultyTenant, 0, testlogs.FaultOpen)
		two.playLive(faultyTenant, testlogs.FaultOpen, testlogs.Calm)
		sleep(time.Hour)
		requireSameTopicEnds(t, one, two)
		assert.Equal(t, []string{"opened"}, one.life())
		assert.Equal(t, 1, one.logged("taken the partition over"))
	})
}

func TestAGatewayLeavesTheTopicsOfOneThatRestartsAlone(t *testing.T) {
	for name, c := range map[string]struct {
		down      time.Duration
		alongside bool
	}{
		"briefly":                     {down: 90 * time.Second},
		"until the other has adopted": {down: 3 * time.Minute},
		"while the other starts":      {down: 10 * time.Second, alongside: true},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				disk := storetest.New()
				before, other := startOn(t, stored("tenant"), disk), startOn(t, stored("tenant"), disk)
				before.play(faultyTenant, 0, testlogs.FaultOpen)
				sleep(time.Second)
				before.stop()
				if c.alongside {
					other = startOn(t, stored("tenant"), disk)
				}
				sleep(c.down)

				after := startOn(t, stored("tenant"), disk)
				after.playLive(faultyTenant, testlogs.FaultOpen, testlogs.Calm)
				sleep(time.Hour)
				requireSameTopicEnds(t, before, after)
				assert.Empty(t, other.events())
			})
		})
	}
}

func TestAGatewayResolvesTheTopicsOfOneThatStaysAway(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		disk := storetest.New()
		gone, other := startOn(t, stored("tenant"), disk), startOn(t, stored("tenant"), disk)
		gone.play(faultyTenant, 0, testlogs.FaultOpen)
		gone.stop()
		sleep(time.Hour)
		requireSameTopicEnds(t, gone, other)
	})
}

func TestCollectorsThatBothGetAPartitionsRecordsBothKeepIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		disk := storetest.New()
		one, two := startOn(t, stored(), disk), startOn(t, stored(), disk)
		for second := range testlogs.Calm {
			one.play(faulty, second, second+1)
			two.playLive(faulty, second, second+1)
		}
		for _, p := range []*pipelines{one, two} {
			require.Equal(t, []string{"opened", "resolved"}, p.life())
			assert.Zero(t, p.logged("taken the partition over"))
		}
	})
}
