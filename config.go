package logtopicsprocessor

import "github.com/logtopics/logtopicsprocessor/internal/host/config"

// Config is the processor's configuration, described in docs/settings.md. Start from the factory's CreateDefaultConfig.
type Config = config.Config

// Mute is an entry of Config.Mute.
type Mute = config.Mute
