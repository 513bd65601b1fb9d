// Package settings reads a log_topics component's settings the way a collector does.
package settings

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"go.opentelemetry.io/collector/confmap"
	"go.opentelemetry.io/collector/confmap/provider/envprovider"
	"go.opentelemetry.io/collector/confmap/provider/fileprovider"
	"go.opentelemetry.io/collector/confmap/provider/yamlprovider"
	"go.yaml.in/yaml/v3"

	"github.com/logtopics/logtopicsprocessor/internal/host/config"
	"github.com/logtopics/logtopicsprocessor/internal/metadata"
)

// Sources says where settings come from. The zero Sources gives the defaults.
type Sources struct {
	// File is a collector's configuration. Component picks one of its log_topics components, if it has several.
	File, Component string
	// Overrides are key=value, with the value in YAML. They win over the file, and a later one over an earlier.
	Overrides []string
}

// Load returns valid settings. An agent's give what a detector with the same settings would find.
func Load(from Sources) (*config.Config, error) {
	var section any
	if from.File != "" {
		var err error
		if section, err = readSection(from.File, from.Component); err != nil {
			return nil, fmt.Errorf("--config %s: %w", from.File, err)
		}
	} else if from.Component != "" {
		return nil, errors.New("--component picks a component of a collector's configuration; name that file with --config")
	}
	conf, err := resolve(section)
	if err != nil {
		return nil, fmt.Errorf("--config %s: %w", from.File, err)
	}
	for _, override := range from.Overrides {
		if err := apply(conf, override); err != nil {
			return nil, fmt.Errorf("--set is %q: %w", override, err)
		}
	}
	cfg := config.Default()
	if err := conf.Unmarshal(cfg); err != nil {
		return nil, fmt.Errorf("cannot read the settings, which docs/settings.md lists: %w", err)
	}
	if cfg.Mode == config.ModeDigest {
		cfg.Mode = config.ModeDetect
	}
	return cfg, cfg.Validate()
}

// readSection returns the part of a collector's configuration that belongs to a log_topics component.
func readSection(path, wanted string) (any, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var file struct{ Processors, Connectors map[string]any }
	if err := yaml.Unmarshal(content, &file); err != nil {
		return nil, fmt.Errorf("it is not a collector's configuration: %w", err)
	}
	all, chosen := map[string]any{}, []string{}
	for kind, components := range map[string]map[string]any{"processors": file.Processors, "connectors": file.Connectors} {
		for id, section := range components {
			if componentType, _, _ := strings.Cut(id, "/"); componentType == metadata.Type.String() {
				name := kind + confmap.KeyDelimiter + id
				if all[name] = section; wanted == "" || wanted == id || wanted == name {
					chosen = append(chosen, name)
				}
			}
		}
	}
	switch {
	case len(all) == 0:
		return nil, fmt.Errorf("it has no %s under processors or connectors; add one, or leave out --config", metadata.Type)
	case len(chosen) != 1:
		return nil, fmt.Errorf("set --component to one of %s", strings.Join(slices.Sorted(maps.Keys(all)), ", "))
	}
	return all[chosen[0]], nil
}

// resolve expands ${env:NAME} and ${file:PATH} in a section. The rest of the file may refer to what only the collector can reach.
func resolve(section any) (*confmap.Conf, error) {
	content, err := yaml.Marshal(section)
	if err != nil {
		return nil, err
	}
	resolver, err := confmap.NewResolver(confmap.ResolverSettings{
		URIs:              []string{"yaml:" + string(content)},
		ProviderFactories: []confmap.ProviderFactory{yamlprovider.NewFactory(), envprovider.NewFactory(), fileprovider.NewFactory()},
		DefaultScheme:     "env",
	})
	if err != nil {
		return nil, err
	}
	conf, err := resolver.Resolve(context.Background())
	return conf, errors.Join(err, resolver.Shutdown(context.Background()))
}

func apply(conf *confmap.Conf, override string) error {
	key, text, ok := strings.Cut(override, "=")
	if key = strings.TrimSpace(key); !ok || key == "" || strings.TrimSpace(text) == "" {
		return errors.New("it must be key=value, such as window=60")
	}
	var value any
	if err := yaml.Unmarshal([]byte(text), &value); err != nil {
		return err
	}
	if key == "mode" && value != config.ModeDetect {
		return errors.New("the command always detects, and only a collector makes digests; leave it out")
	}
	// A quantum is a time or a number of records, so the one takes the other's place.
	switch key {
	case "quantum":
		conf.Delete("quantum_records")
	case "quantum_records":
		conf.Delete("quantum")
	}
	return conf.Merge(confmap.NewFromStringMap(map[string]any{key: value}))
}
