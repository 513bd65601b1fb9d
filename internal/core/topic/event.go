package topic

import "time"

// State is the step of a topic's life that an event reports.
type State string

// The states of a topic. Merged and Resolved are final.
const (
	Opened   State = "opened"
	Updated  State = "updated"
	Merged   State = "merged"
	Resolved State = "resolved"
)

// Reason says why a topic was resolved.
type Reason string

// The reasons for resolving a topic.
const (
	Ended        Reason = "ended"
	BecameNormal Reason = "became_normal"
	NoData       Reason = "no_data"
)

// Event is one report about a topic. Its strings are valid UTF-8, and nothing changes it once it is handed out.
type Event struct {
	Time        time.Time // the end of the quantum
	ID          string    // 16 hex digits
	Fingerprint string    // 16 hex digits
	State       State
	Title       string // what is wrong, in the words of a line
	Body        string
	Severity    int32 // an OpenTelemetry severity number, never 0

	Terms    []string
	Examples []string
	Edges    []Edge // the graph among Terms

	Users         int
	ExpectedUsers float64
	Records       int
	CountedBy     string
	Rank          float64
	Recurrences   int // how often its trouble has burst before, of late

	Services   []string
	FirstSeen  time.Time
	TraceIDs   [][16]byte
	ConfinedTo []string // each as key=value
	Related    []string

	MergedInto string // on Merged
	SplitFrom  string // on Opened, for a part that split off
	HeldBack   int    // on Opened: the topics that a storm keeps waiting

	// On Resolved.
	Duration  time.Duration
	PeakUsers int
	Reason    Reason
	Spurious  bool
}

// Edge joins two terms whose user sets are correlated.
type Edge struct {
	A, B        string
	Correlation float64
}
