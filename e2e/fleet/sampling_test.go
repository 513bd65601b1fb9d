package fleet

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

func TestASamplerPassesEventsOnlyIfItFailsOpen(t *testing.T) {
	t.Parallel()
	example := rig.Files(t, "examples/sampling.yaml")[0].Text
	for text, opened := range map[string]int{example: 1, strings.Replace(example, "fail_closed: false", "", 1): 0} {
		backend, site := rig.NewBackend(t), rig.NewSite()
		collector := rig.Fleet.Start(t, rig.ParseConfig(t, text).Write(t), "BACKEND="+backend.URL)
		sent := slices.Concat(site.Healthy(rig.ToLearn), site.Failing(rig.ToOpen, rig.PaymentFault))
		collector.Send(sent...)
		collector.Stop()

		assert.Len(t, backend.Events("opened"), opened)
		assert.InDelta(t, 0.1, float64(len(backend.Records()))/float64(len(rig.Records(sent...))), 0.05)
	}
}
