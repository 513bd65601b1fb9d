package detector

import "time"

// Sight says whether a detector can see, and what it has kept quiet about.
type Sight struct {
	Now          time.Time // by the records' clock; zero before the first
	Learning     bool
	LearningLeft time.Duration
	Services     []ServiceSight // by name
	Sources      []SourceSight  // only those that lag or have stopped, the worst first
	Quiet        []Verdict      // the latest first, and one for each line
}

// ServiceSight is a service that has sent records.
type ServiceSight struct {
	Name      string
	CountedBy string // what stands for a user in most of its records
	Records   int    // within the window
}

// SourceSight is a resource whose records come late, or no longer.
type SourceSight struct {
	Service string
	Name    string // the attribute that tells it from the service's others, as key=value, if any
	Last    time.Time
	Lag     time.Duration // how late its records come
	Stopped bool
}

// Why names the rule that kept a line from a topic.
type Why string

// The rules.
const (
	Muted    Why = "muted"
	Known    Why = "known from before"
	TooFew   Why = "too few users"
	Learning Why = "still learning"
	Usual    Why = "no more than usual"
	Unsure   Why = "too little evidence"
	Chatter  Why = "routine chatter"
	HeldBack Why = "held back in a storm"
)

// Verdict is how a line was read and judged. Its Title has only words that min_users users had, unless Settings.Explain asked for it,
// so it is empty where there were too few.
type Verdict struct {
	Time      time.Time
	Service   string
	Title     string
	Severity  int32
	CountedBy string
	Users     int // within the window
	Expected  float64
	Why       Why    // empty if the line is in an open topic
	Topic     string // that topic's id

	// Only in Quantum.Explained.
	Line    uint64 // tells lines apart
	Records int    // in this quantum
	Words   []string
	Example string
}

// Sight returns what the detector sees. Its lists are bounded.
func (d *Detector) Sight() Sight {
	s := Sight{Learning: d.learning(), LearningLeft: max(0, d.settings.LearningPeriod-d.age)}
	if now := d.clock.Now(); now > 0 {
		s.Now = time.Unix(0, now).UTC()
		d.judge.See(&s, max(0, d.wall-d.heardAt)/int64(d.settings.Quantum))
	}
	return s
}
