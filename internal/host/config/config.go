// Package config holds the settings that the processor, the connector and the command share.
package config

import (
	"regexp"
	"strconv"
	"time"

	"github.com/cespare/xxhash/v2"
	"go.opentelemetry.io/collector/component"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/record"
)

// The values of Config.Mode.
const (
	ModeDetect = "detect"
	ModeDigest = "digest"
)

const (
	presetLogs      = "logs"
	presetMicroblog = "microblog"

	correlationExact   = "exact"
	correlationMinHash = "minhash"
)

// Config is the configuration of a log_topics component.
// The settings on which the presets differ are pointers: nil leaves the choice to the preset.
type Config struct {
	// Mode is "detect", or "digest" to only count, and send digests on to a component that detects.
	Mode string `mapstructure:"mode"`
	// Preset is "logs", or "microblog" for the paper as written.
	Preset string `mapstructure:"preset"`

	// Conditions are OTTL log conditions. If there are any, only a record that meets one of them is read.
	Conditions []string `mapstructure:"conditions"`
	// UserAttributes name what stands for a user. The first one that a record has wins.
	UserAttributes []string `mapstructure:"user_attributes"`
	// TextAttributes name attributes whose text is read beside the body.
	TextAttributes []string `mapstructure:"text_attributes"`
	// IgnoreTerms are words that never become terms.
	IgnoreTerms []string `mapstructure:"ignore_terms"`

	// Quantum is the step in which time advances.
	Quantum *time.Duration `mapstructure:"quantum"`
	// QuantumRecords makes a quantum a number of records instead.
	QuantumRecords *int `mapstructure:"quantum_records"`
	// Window is the number of quanta over which users are counted.
	Window int `mapstructure:"window"`
	// MinUsers is the least number of users for a burst.
	MinUsers int `mapstructure:"min_users"`
	// MinCorrelation is the least Jaccard index of two terms' users that joins the terms.
	MinCorrelation float64 `mapstructure:"min_correlation"`
	// Correlation is "exact" or "minhash".
	Correlation string `mapstructure:"correlation"`
	// LearningPeriod is the time after the first record in which no topic opens.
	LearningPeriod *time.Duration `mapstructure:"learning_period"`
	// NormalAfter is the age at which a topic becomes the baseline.
	NormalAfter time.Duration `mapstructure:"normal_after"`

	// Mute keeps known topics from opening.
	Mute []Mute `mapstructure:"mute"`
	// IncludeExamples lets events quote bodies.
	IncludeExamples bool `mapstructure:"include_examples"`
	// TagRecords puts logtopics.id on the passing records of open topics.
	TagRecords bool `mapstructure:"tag_records"`
	// TitleSpans adds the topic's title to the names of the connector's spans.
	TitleSpans bool `mapstructure:"title_spans"`

	// PartitionBy names the resource attributes whose values get a detector each.
	PartitionBy []string `mapstructure:"partition_by"`
	// MetadataKeys names the request metadata whose values get a detector each.
	MetadataKeys []string `mapstructure:"metadata_keys"`
	// MaxPartitions is the most detectors that exist at a time.
	MaxPartitions int `mapstructure:"max_partitions"`

	// Storage is the id of the storage extension that keeps the state over restarts.
	Storage *component.ID `mapstructure:"storage"`
	// MemoryLimitMiB bounds the state of all partitions and the queues together.
	MemoryLimitMiB int `mapstructure:"memory_limit_mib"`

	_ struct{} // prevents unkeyed literals
}

// Default returns the configuration of `log_topics: {}`.
func Default() *Config {
	preset := detector.Logs()
	return &Config{
		Mode:            ModeDetect,
		Preset:          presetLogs,
		UserAttributes:  record.DefaultUserAttributes(),
		Window:          preset.Window,
		MinUsers:        preset.MinUsers,
		MinCorrelation:  preset.MinCorrelation,
		Correlation:     correlationExact,
		NormalAfter:     preset.NormalAfter,
		IncludeExamples: true,
		MaxPartitions:   1000,
		MemoryLimitMiB:  256,
	}
}

// DetectorSettings returns the preset of a valid configuration, overridden by the keys that are set.
func DetectorSettings(c *Config) detector.Settings {
	s := detector.Logs()
	if c.Preset == presetMicroblog {
		s = detector.Microblog()
	}
	if c.Quantum != nil {
		s.Quantum, s.QuantumRecords = *c.Quantum, 0
	}
	if c.QuantumRecords != nil {
		s.QuantumRecords = *c.QuantumRecords
	}
	if c.LearningPeriod != nil {
		s.LearningPeriod = *c.LearningPeriod
	}
	s.Window = c.Window
	s.MinUsers = c.MinUsers
	s.MinCorrelation = c.MinCorrelation
	s.MinHash = c.Correlation == correlationMinHash
	s.NormalAfter = c.NormalAfter
	s.Reading = c.reading()
	s.OmitExamples = !c.IncludeExamples
	for _, m := range c.Mute {
		mute := topic.Mute{Fingerprint: m.Fingerprint, Until: m.Until}
		if m.Pattern != "" {
			mute.Pattern = regexp.MustCompile(m.Pattern)
		}
		s.Mutes = append(s.Mutes, mute)
	}
	return s
}

// ReadOptions returns how the configuration has records read.
func ReadOptions(c *Config) record.Options {
	return record.Options{
		UserAttributes: c.UserAttributes,
		TextAttributes: c.TextAttributes,
		IgnoreTerms:    c.IgnoreTerms,
		Microblog:      c.Preset == presetMicroblog,
	}
}

// MemoryLimit returns memory_limit_mib in bytes.
func MemoryLimit(c *Config) int {
	return c.MemoryLimitMiB << 20
}

// reading returns detector.Settings.Reading. Stored state depends on it, so a default counts as nothing: it may grow.
func (c *Config) reading() (hash uint64) {
	users := c.UserAttributes
	if record.IsDefaultUserAttributes(users) {
		users = nil
	}
	for i, values := range [][]string{c.Conditions, users, c.TextAttributes, c.IgnoreTerms} {
		for _, value := range values {
			hash += xxhash.Sum64String(strconv.Itoa(i) + value)
		}
	}
	return hash
}
