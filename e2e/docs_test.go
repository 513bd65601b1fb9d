package e2e

import (
	"testing"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

func TestDocumentedConfigurationsAreValid(t *testing.T) {
	t.Parallel()
	rig.Default.ValidateDocumented(t, func(c rig.Config) bool { return !c.NeedsFleet() })
}
