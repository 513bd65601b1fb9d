package rig

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"
)

// A Config is a whole or partial configuration of a collector.
type Config map[string]any

// ParseConfig reads a configuration from YAML.
func ParseConfig(t *testing.T, text string) Config {
	t.Helper()
	var config map[string]any
	require.NoError(t, yaml.Unmarshal([]byte(text), &config))
	require.NotEmpty(t, config)
	return config
}

// ValidateDocumented has a build validate each example, and each configuration in the docs, that the filter selects.
func (b Build) ValidateDocumented(t *testing.T, selects func(Config) bool) {
	t.Helper()
	blocks := slices.DeleteFunc(Blocks(Files(t, "*.md", "docs/*.md"), "ya?ml"), Block.IsManifest)
	require.NotEmpty(t, blocks)
	check := func(block Block, prepare func(*testing.T, Config)) {
		t.Run(block.Place, func(t *testing.T) {
			if config := ParseConfig(t, block.Text); selects(config) {
				prepare(t, config)
				output, err := b.Command(t, nil, "validate", "--config", config.Write(t)).CombinedOutput()
				require.NoError(t, err, "%s", output)
			} else {
				t.Skip("for the other build")
			}
		})
	}
	for _, block := range blocks {
		check(block, func(t *testing.T, c Config) { t.Helper(); c.Complete(t) })
	}
	for _, file := range Files(t, "examples/*.yaml") {
		check(file, func(*testing.T, Config) {})
	}
}

// NeedsFleet reports whether the configuration has a component that only the second manifest builds.
func (c Config) NeedsFleet() bool {
	return slices.ContainsFunc(slices.Concat(c.IDs("receivers"), c.IDs("processors"), c.IDs("exporters")), func(id string) bool {
		return typeOf(id) == "kafka" || typeOf(id) == "prometheus" || typeOf(id) == "probabilistic_sampler"
	})
}

// IDs returns the ids in a section such as "processors".
func (c Config) IDs(section string) []string {
	components, _ := c[section].(map[string]any)
	return slices.Sorted(maps.Keys(components))
}

// Complete adds what a page may leave out: pipelines for its components, and stock components for its pipelines.
func (c Config) Complete(t *testing.T) {
	t.Helper()
	pipelines := c.Section("service").Section("pipelines")
	if len(pipelines) == 0 {
		c.addPipelines(pipelines)
	}
	for name := range pipelines {
		pipeline := pipelines.Section(name)
		for section, stock := range map[string]string{"receivers": "otlp", "exporters": "nop"} {
			if pipeline[section] == nil {
				pipeline[section] = []any{stock}
			}
			ids, _ := pipeline[section].([]any)
			for _, id := range ids {
				c.addStock(section, id.(string))
			}
		}
	}
	for _, id := range c.IDs("extensions") {
		if typeOf(id) == "file_storage" { // The page's directory need not exist here.
			c.Section("extensions").Section(id)["directory"] = t.TempDir()
		}
	}
}

func (c Config) addPipelines(pipelines Config) {
	list := func(section string, more ...any) []any {
		for _, id := range c.IDs(section) {
			more = append(more, id)
		}
		return more
	}
	pipelines["logs"] = map[string]any{
		"receivers":  []any{"otlp"},
		"processors": list("processors"),
		"exporters":  list("connectors", "nop"),
	}
	if connectors := list("connectors"); len(connectors) > 0 {
		pipelines["logs/topics"] = map[string]any{"receivers": connectors}
	}
}

// addStock defines a receiver or exporter that is not defined, if it is one that needs no explaining.
func (c Config) addStock(section, id string) {
	if slices.Contains(c.IDs(section), id) {
		return
	}
	switch kind := typeOf(id); {
	case section == "receivers" && kind == "otlp":
		c.Section(section).Section(id).Section("protocols").Section("http")["endpoint"] = "127.0.0.1:0"
	case kind == "otlp_http" || kind == "otlp_grpc":
		c.Section(section).Section(id)["endpoint"] = "http://127.0.0.1:1"
	case kind == "debug" || kind == "nop":
		c.Section(section).Section(id)
	}
}

// Section returns the map under a key, which it adds if need be.
func (c Config) Section(key string) Config {
	section, ok := c[key].(map[string]any)
	if !ok {
		section = map[string]any{}
		c[key] = section
	}
	return section
}

// Write puts the configuration in a temporary file, and returns its path.
func (c Config) Write(t *testing.T) string {
	t.Helper()
	text, err := yaml.Marshal(c)
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "config.yaml")
	require.NoError(t, os.WriteFile(path, text, 0o600))
	return path
}

func typeOf(id string) string {
	kind, _, _ := strings.Cut(id, "/")
	return kind
}
