package logtopicsextension

import (
	"context"
	"time"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/config/confighttp"
	"go.opentelemetry.io/collector/extension"

	"github.com/logtopics/logtopicsprocessor/internal/report/live"
	"github.com/logtopics/logtopicsprocessor/logtopicsextension/internal/metadata"
)

// NewFactory returns the factory of the log_topics extension.
func NewFactory() extension.Factory {
	return extension.NewFactory(metadata.Type, createDefaultConfig, create, metadata.ExtensionStability)
}

func createDefaultConfig() component.Config {
	server := confighttp.NewDefaultServerConfig()
	server.NetAddr.Endpoint = defaultEndpoint
	return &Config{ServerConfig: server}
}

func create(_ context.Context, set extension.Settings, cfg component.Config) (extension.Extension, error) {
	return &pageExtension{cfg: cfg.(*Config), set: set, wall: live.NewWall(time.Now)}, nil
}
