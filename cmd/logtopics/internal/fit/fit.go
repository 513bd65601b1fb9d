// Package fit chooses a quantum and a learning period for logs that are too short or too sparse for the defaults.
package fit

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/host/config"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

const (
	// leastRecords is the fewest records in an average quantum from which a share of the users can be told.
	leastRecords = 2
	// leastQuanta is the fewest quanta in a learning period. The baseline lags by a number of them, which short logs cannot spare.
	leastQuanta = 20
)

// quanta are the lengths to choose from.
var quanta = []time.Duration{
	100 * time.Millisecond, 200 * time.Millisecond, 500 * time.Millisecond,
	time.Second, 2 * time.Second, 5 * time.Second, 10 * time.Second, 30 * time.Second,
	time.Minute, 2 * time.Minute, 5 * time.Minute, 15 * time.Minute,
}

// Apply sets the quantum and the learning period of cfg, where they are not set and the defaults do not suit the records.
// It returns a note that says so, or "" if it changed nothing.
func (a *Ahead) Apply(cfg *config.Config) (note string) {
	usual := config.DetectorSettings(cfg)
	if usual.QuantumRecords > 0 || len(a.times.moments) < 2 {
		return ""
	}
	covered := func(quantum time.Duration) time.Duration {
		return a.times.covered(quantum * time.Duration(usual.Window))
	}
	quantum, learning := usual.Quantum, usual.LearningPeriod
	var faults []string

	if cfg.Quantum == nil {
		for _, longer := range quanta {
			if longer > quantum && a.times.records < leastRecords*int64(covered(quantum)/quantum) {
				quantum = longer
			}
		}
		if quantum > usual.Quantum {
			faults = append(faults, "sparse")
			if cfg.LearningPeriod == nil {
				learning = learning / usual.Quantum * quantum
			}
		}
	}

	// The survey stops early only where the records cover the usual learning period well.
	if length := covered(quantum); a.ended && cfg.LearningPeriod == nil && length < enoughFor(learning) {
		if learning = length / 3; length < enoughFor(usual.LearningPeriod) {
			faults = append(faults, "short")
		}
		if cfg.Quantum == nil {
			quantum = min(quantum, longestUpTo(max(learning/leastQuanta, a.times.resolution())))
		}
		learning = max(quantum, learning.Truncate(quantum))
	}

	var flags []string
	if quantum != usual.Quantum {
		cfg.Quantum, flags = &quantum, append(flags, "--quantum "+words.Duration(quantum))
	}
	if learning != usual.LearningPeriod {
		cfg.LearningPeriod, flags = &learning, append(flags, "--learning-period "+words.Duration(learning))
	}
	if len(flags) == 0 {
		return ""
	}
	return fmt.Sprintf("The logs are too %s for the default settings, so these apply: %s.", strings.Join(faults, " and "), strings.Join(flags, " "))
}

// enoughFor returns the least time that logs must cover to keep a learning period.
func enoughFor(learning time.Duration) time.Duration { return learning + learning/2 }

func longestUpTo(limit time.Duration) time.Duration {
	i, exact := slices.BinarySearch(quanta, limit)
	if !exact {
		i--
	}
	return quanta[max(i, 0)]
}
