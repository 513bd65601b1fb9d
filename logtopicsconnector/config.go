package logtopicsconnector

import "github.com/logtopics/logtopicsprocessor/internal/host/config"

// Config is the connector's configuration, the same as the processor's. Start from the factory's CreateDefaultConfig.
type Config = config.Config

// Mute is an entry of Config.Mute.
type Mute = config.Mute
