package manifest

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

// commands matches the README's two lines: one builds from a manifest, and the next runs the result.
var commands = regexp.MustCompile(`(?m)^ *(go run \S+/cmd/builder@\S+ --config (\S+))\n *(\S+) --config \S+$`)

func TestReadmeBuildsACollectorOutsideTheCheckout(t *testing.T) {
	readme := rig.Files(t, "README.md")
	match := commands.FindStringSubmatch(readme[0].Text)
	require.NotNil(t, match, "the README has no commands that match %s", commands)
	build, manifestName, binary := strings.Fields(match[1]), match[2], match[3]
	blocks := rig.Blocks(readme, "yaml")
	at := slices.IndexFunc(blocks, rig.Block.IsManifest)
	require.True(t, at >= 0 && at+1 < len(blocks), "the README needs a manifest, followed by a configuration")

	parent := t.TempDir()
	folder := filepath.Join(parent, "mine")
	require.NoError(t, os.Symlink(rig.Path("."), filepath.Join(parent, "logtopics")))
	require.NoError(t, os.Mkdir(folder, 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(folder, manifestName), []byte(blocks[at].Text), 0o600))
	builder := exec.CommandContext(t.Context(), build[0], build[1:]...)
	builder.Dir = folder
	output, err := builder.CombinedOutput()
	require.NoError(t, err, "%s", output)

	// The port is the only departure from the README.
	config := rig.ParseConfig(t, blocks[at+1].Text)
	config.Section("receivers").Section("otlp").Section("protocols").Section("http")["endpoint"] = "127.0.0.1:0"
	collector, site := rig.Build(filepath.Join(folder, binary)).Start(t, config.Write(t)), rig.NewSite()
	collector.Send(site.Healthy(rig.ToLearn)...)
	collector.AwaitOutput("Learning is over", 1)
	collector.Send(site.Failing(rig.ToOpen, rig.PaymentFault)...)
	collector.AwaitOutput(`certificate expired.*logtopics\.state=opened`, 1)
	collector.Stop()
}
