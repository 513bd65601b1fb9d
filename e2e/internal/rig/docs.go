package rig

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// A Block is a fenced block of a Markdown page, or a whole file.
type Block struct {
	Place string // the file, and for a block the line
	Text  string
}

var manifestKey = regexp.MustCompile(`(?m)^dist:`)

// IsManifest reports whether a YAML block is for ocb rather than for a collector.
func (b Block) IsManifest() bool { return manifestKey.MatchString(b.Text) }

// Files returns the files of the checkout that match the patterns. Each pattern must have a match.
func Files(t *testing.T, patterns ...string) []Block {
	t.Helper()
	var files []Block
	for _, pattern := range patterns {
		paths, err := filepath.Glob(Path(pattern))
		require.NoError(t, err)
		require.NotEmpty(t, paths, pattern)
		for _, path := range paths {
			text, err := os.ReadFile(path)
			require.NoError(t, err)
			files = append(files, Block{strings.TrimPrefix(path, Path(".")+"/"), string(text)})
		}
	}
	return files
}

// Blocks returns the fenced blocks of Markdown pages whose language matches a regular expression.
func Blocks(pages []Block, language string) []Block {
	fence := regexp.MustCompile("(?ms)^( *)```(?:" + language + ") *\n(.*?)^ *```")
	var blocks []Block
	for _, page := range pages {
		for _, at := range fence.FindAllStringSubmatchIndex(page.Text, -1) {
			line := 1 + strings.Count(page.Text[:at[0]], "\n")
			indent, text := page.Text[at[2]:at[3]], page.Text[at[4]:at[5]]
			text = strings.ReplaceAll("\n"+text, "\n"+indent, "\n")[1:]
			blocks = append(blocks, Block{fmt.Sprintf("%s:%d", page.Place, line), text})
		}
	}
	return blocks
}
