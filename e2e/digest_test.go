package e2e

import (
	"maps"
	"testing"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/digests"
	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

func TestDigestsOverOTLP(t *testing.T) {
	t.Parallel()
	digests.Test(t, func(t *testing.T) digests.Carrier {
		t.Helper()
		return otlp{t, [2]string{rig.FreeAddress(t), rig.FreeAddress(t)}}
	})
}

// otlp carries digests to detectors at fixed addresses.
type otlp struct {
	t         *testing.T
	addresses [2]string
}

func (o otlp) StartAgent(detectors int, env ...string) *rig.Collector {
	config := rig.ParseConfig(o.t, rig.Files(o.t, "examples/digest-agent.yaml")[0].Text)
	if detectors > 1 {
		second := config.Section("exporters").Section("otlp_http/second")
		maps.Copy(second, config.Section("exporters").Section("otlp_http/detector"))
		second["endpoint"] = "http://" + o.addresses[1]
		config.Section("service").Section("pipelines").Section("logs/digests")["exporters"] = []any{"otlp_http/detector", "otlp_http/second"}
	}
	return rig.Default.Start(o.t, config.Write(o.t), append(env, "DETECTOR=http://"+o.addresses[0])...)
}

func (o otlp) StartDetector(n int, env ...string) *rig.Collector {
	return rig.Default.Start(o.t, rig.Path("examples/digest-detector.yaml"), append(env, "OTLP_HTTP="+o.addresses[n])...)
}
