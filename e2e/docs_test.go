package e2e

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

func TestDocumentedConfigurationsAreValid(t *testing.T) {
	t.Parallel()
	rig.Default.ValidateDocumented(t, func(c rig.Config) bool { return !c.NeedsFleet() })
}

func TestTheConnectorsManifestEntriesAreThoseThatAreBuilt(t *testing.T) {
	t.Parallel()
	blocks := rig.Blocks(rig.Files(t, "docs/connector.md"), "yaml")
	at := slices.IndexFunc(blocks, rig.Block.IsManifest)
	require.GreaterOrEqual(t, at, 0)
	documented, built := rig.ParseConfig(t, blocks[at].Text), rig.ParseConfig(t, rig.Files(t, "builder-config.yaml")[0].Text)
	delete(documented, "dist")
	require.Contains(t, documented, "connectors")
	for section, entries := range documented {
		for _, entry := range entries.([]any) {
			if fields := entry.(map[string]any); fields["path"] != nil {
				fields["path"] = "." // the page's manifest lies beside the checkout
			}
			assert.Contains(t, built[section], entry)
		}
	}
}
