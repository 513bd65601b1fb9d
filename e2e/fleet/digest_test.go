package fleet

import (
	"fmt"
	"testing"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/digests"
	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

func TestDigestsOverKafka(t *testing.T) {
	t.Parallel()
	digests.Test(t, func(t *testing.T) digests.Carrier {
		t.Helper()
		return newBroker(t)
	})
}

func (b *broker) StartAgent(_ int, env ...string) *rig.Collector {
	return rig.Fleet.Start(b.t, rig.Path("examples/digest-kafka-agent.yaml"), append(env, "KAFKA_BROKER="+b.address)...)
}

func (b *broker) StartDetector(n int, env ...string) *rig.Collector {
	return rig.Fleet.Start(b.t, rig.Path("examples/digest-kafka-detector.yaml"), append(env, "KAFKA_BROKER="+b.address, fmt.Sprint("DETECTOR_NAME=detector-", n))...)
}
