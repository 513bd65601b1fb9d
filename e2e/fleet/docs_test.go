package fleet

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

func TestDocumentedConfigurationsAreValid(t *testing.T) {
	t.Parallel()
	rig.Fleet.ValidateDocumented(t, rig.Config.NeedsFleet)
}

func TestManifestHasAllOfTheDefault(t *testing.T) {
	t.Parallel()
	manifests := rig.Files(t, "builder-config.yaml", "builder-config-fleet.yaml")
	standard, fleet := rig.ParseConfig(t, manifests[0].Text), rig.ParseConfig(t, manifests[1].Text)
	delete(standard, "dist")
	for section, components := range standard {
		assert.Subset(t, fleet[section], components, section)
	}
}
