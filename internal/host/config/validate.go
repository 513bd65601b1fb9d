package config

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"go.opentelemetry.io/collector/component"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/host/filter"
)

const (
	minQuantum        = 100 * time.Millisecond
	maxQuantum        = 24 * time.Hour
	maxWindow         = 1000
	maxMemoryLimitMiB = min(1<<20, math.MaxInt>>20)
)

// Validate reports every wrong setting with its value and the way out.
func (c *Config) Validate() error {
	var p problems
	c.checkMode(&p)
	c.checkInput(&p)
	c.checkTime(&p)
	c.checkDetection(&p)
	c.checkLimits(&p)
	return errors.Join(p...)
}

// checkMode refuses in mode digest the settings that promise what only a detector can do.
func (c *Config) checkMode(p *problems) {
	if c.Mode != ModeDigest {
		if c.Mode != ModeDetect && c.Mode != "" {
			p.addf("mode is %q; it must be %s or %s", c.Mode, ModeDetect, ModeDigest)
		}
		return
	}
	if c.TagRecords {
		p.addf("tag_records is set, but mode digest knows no topic to tag a record with; remove it, or use mode detect")
	}
	if len(c.Mute) > 0 {
		p.addf("mute is set, but mode digest opens no topic; move it to the detector")
	}
	if c.Storage != nil {
		p.addf("storage is %q, but mode digest has nothing to store; move it to the detector, "+
			"and to keep digests over a restart set sending_queue::storage in their exporter", c.Storage)
	}
	if c.QuantumRecords != nil || c.Preset == presetMicroblog && c.Quantum == nil {
		p.addf("a quantum is a number of records, by quantum_records or preset microblog, but in mode digest it must be a time, " +
			"as no agent knows what the others have counted; set quantum instead, here and in the detector")
	}
}

func (c *Config) checkInput(p *problems) {
	if _, err := filter.New(c.Conditions, component.TelemetrySettings{Logger: zap.NewNop()}); err != nil {
		*p = append(*p, err)
	}
	p.checkNoBlank("user_attributes", c.UserAttributes)
	p.checkNoBlank("text_attributes", c.TextAttributes)
	p.checkNoBlank("ignore_terms", c.IgnoreTerms)
	for i, term := range c.IgnoreTerms {
		if len(strings.Fields(term)) > 1 {
			p.addf("ignore_terms[%d] is %q; a term is one word, so list each by itself, or use mute with a pattern for a phrase", i, term)
		}
	}
}

func (c *Config) checkTime(p *problems) {
	if c.Quantum != nil && c.QuantumRecords != nil {
		p.addf("quantum is %v and quantum_records is %d; a quantum is either a time or a number of records, so remove one", *c.Quantum, *c.QuantumRecords)
	}
	if q := c.Quantum; q != nil && (*q < minQuantum || *q > maxQuantum) {
		p.addf("quantum is %v; it must be from 100ms to 24h, written with its unit (10s)", *q)
	}
	if n := c.QuantumRecords; n != nil && *n < 1 {
		p.addf("quantum_records is %d; it must be at least 1, or left out to let quanta follow time", *n)
	}
	if c.Window < 2 || c.Window > maxWindow {
		p.addf("window is %d; it must be from 2 to %d, a number of quanta (30 quanta of 10s are five minutes)", c.Window, maxWindow)
	}
	// A number without a unit is read as nanoseconds, which nobody means.
	if d := c.LearningPeriod; d != nil && *d != 0 && *d < time.Millisecond {
		p.addf("learning_period is %v; it must be a positive time with its unit (10m), or 0s for no learning", *d)
	}
	if c.NormalAfter < time.Second {
		p.addf("normal_after is %v; it must be at least 1s, written with its unit (6h)", c.NormalAfter)
	}
}

func (c *Config) checkDetection(p *problems) {
	if c.Preset != presetLogs && c.Preset != presetMicroblog {
		p.addf("preset is %q; it must be %s or %s", c.Preset, presetLogs, presetMicroblog)
	}
	if c.MinUsers < 2 {
		p.addf("min_users is %d; it must be at least 2, as one user alone makes no topic", c.MinUsers)
	}
	if inRange := c.MinCorrelation > 0 && c.MinCorrelation <= 1; !inRange {
		p.addf("min_correlation is %v; it must be above 0 and at most 1 (at 0.2, two terms are joined when they have a fifth of their users in common)", c.MinCorrelation)
	}
	if c.Correlation != correlationExact && c.Correlation != correlationMinHash {
		p.addf("correlation is %q; it must be %s or %s", c.Correlation, correlationExact, correlationMinHash)
	}
	for i := range c.Mute {
		if err := c.Mute[i].check(); err != nil {
			p.addf("mute[%d]: %w", i, err)
		}
	}
}

func (c *Config) checkLimits(p *problems) {
	p.checkNoBlank("partition_by", c.PartitionBy)
	p.checkNoBlank("metadata_keys", c.MetadataKeys)
	p.checkDistinct("partition_by", c.PartitionBy, func(a, b string) bool { return a == b })
	p.checkDistinct("metadata_keys", c.MetadataKeys, strings.EqualFold)
	if c.MaxPartitions < 1 {
		p.addf("max_partitions is %d; it must be at least 1 (the default is 1000)", c.MaxPartitions)
	}
	if c.MemoryLimitMiB < 1 || c.MemoryLimitMiB > maxMemoryLimitMiB {
		p.addf("memory_limit_mib is %d; it must be from 1 to %d, in MiB (the default is 256)", c.MemoryLimitMiB, maxMemoryLimitMiB)
	}
}

type problems []error

func (p *problems) addf(format string, args ...any) {
	*p = append(*p, fmt.Errorf(format, args...))
}

func (p *problems) checkNoBlank(setting string, entries []string) {
	for i, entry := range entries {
		if strings.TrimSpace(entry) == "" {
			p.addf("%s[%d] is %q; fill it in or remove it", setting, i, entry)
		}
	}
}

func (p *problems) checkDistinct(setting string, entries []string, same func(a, b string) bool) {
	for i, entry := range entries {
		if slices.ContainsFunc(entries[:i], func(earlier string) bool { return same(earlier, entry) }) {
			p.addf("%s[%d] is %q, which the list already has; remove it", setting, i, entry)
		}
	}
}
