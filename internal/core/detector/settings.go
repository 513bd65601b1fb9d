package detector

import (
	"regexp"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

// Settings are a detector's parameters. The caller validates them.
type Settings struct {
	// Microblog selects the paper as written: no baseline, and no rule about logs.
	Microblog bool
	// Quantum is the step of time (the paper's δ), unless QuantumRecords is above 0: then a quantum is that many messages.
	Quantum        time.Duration
	QuantumRecords int
	// Window is the number of quanta that user sets cover (w).
	Window int
	// MinUsers is the least number of users for a burst (γ).
	MinUsers int
	// MinCorrelation is the least Jaccard index for an edge (λ).
	MinCorrelation float64
	// MinHash decides on edges by the smallest user hashes alone.
	MinHash bool
	// LearningPeriod is the time after the first message in which no topic opens.
	LearningPeriod time.Duration
	// NormalAfter is the age at which a topic becomes the baseline. Topics below WARN take 30 minutes at most.
	NormalAfter time.Duration

	// Mutes keep known topics from opening.
	Mutes []topic.Mute
	// OmitExamples keeps bodies out of the state and the events.
	OmitExamples bool

	// Reading is a hash of the settings that choose records, users and terms, or 0 for the defaults.
	// What was learned under others would make known lines look new.
	Reading uint64
	// Partition tells this detector's topic ids from those of others.
	Partition string
	// Explain, if set, chooses by their examples the lines that Quantum.Explained tells about.
	Explain *regexp.Regexp
	// Watch, if set, is called whenever cells have been judged: as a quantum closes, and in between if many come late.
	// It must not call the detector.
	Watch func(Quantum)
}

// Quantum is what Settings.Watch learns about a closed quantum.
type Quantum struct {
	End     time.Time
	Records int
	Users   int
	// Learning says that no topic could open yet.
	Learning bool
	// Explained has an entry for each line that Settings.Explain chooses and that had records in the quantum.
	Explained []Verdict
	// Open describes every open topic as it stands.
	Open []topic.Event
	// Graph returns the active graph: the users of each term, and the edges. It is valid during the call only.
	Graph func() (users map[string]int, edges []topic.Edge)
}

// samples returns the number of users whose values a cell keeps for a title. Posts have no title of their own.
func (s Settings) samples() int {
	if s.Microblog {
		return 0
	}
	return s.MinUsers
}

// Logs returns the settings of the logs preset.
func Logs() Settings {
	return Settings{
		Quantum:        10 * time.Second,
		Window:         30,
		MinUsers:       4,
		MinCorrelation: 0.2,
		LearningPeriod: 10 * time.Minute,
		NormalAfter:    6 * time.Hour,
	}
}

// Microblog returns the settings of the microblog preset, the nominal values in the paper's Table 2.
func Microblog() Settings {
	s := Logs()
	s.Microblog, s.QuantumRecords, s.LearningPeriod = true, 160, 0
	return s
}
