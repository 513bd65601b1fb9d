// Package topic is the life of a topic: when it opens, what is worth an update, and how it ends. What it is about is for its judge to say.
package topic

import (
	"encoding/hex"
	"math"
	"time"
)

// Moment is when cells are judged. That is at the end of a quantum, and in between when many records come late.
type Moment struct {
	Time int64 // Unix nanoseconds
	Step int64 // the quantum of the present, by the records' clock
	// Tick and Age are the detector's own time, in quanta and as such. They never go back, and a long silence adds little to them.
	Tick int64
	Age  time.Duration

	Learning bool
	// Partial says that more records of the quantum may come, so that nothing can be said to have ended.
	Partial bool
	// JustStarted says that the records are live, and that by the wall clock the detector is still within its learning period.
	JustStarted bool
}

// Topic is one incident. It has no id while it is muted, held back or too weak.
type Topic struct {
	// Event is the topic as it stands.
	Event Event
	// Shown tells apart what the event says, such as its lines. Something new among it is worth an update.
	Shown []uint64
	Life
}

// Life is what a topic remembers beside its event. Its JSON form is part of the stored format.
type Life struct {
	SplitFrom string `json:"split_from"`
	Born      int64  `json:"born"`      // a tick
	LastSeen  int64  `json:"last_seen"` // Unix nanoseconds

	PeakUsers int     `json:"peak_users"`
	PeakRank  float64 `json:"peak_rank"`
	PeakSize  int     `json:"peak_size"`
	Evolved   bool    `json:"evolved"` // it has gained terms or rank since it opened
	Waited    bool    `json:"waited"`  // a storm held it back

	Marks []uint64 `json:"marks"` // all that it has been known by; see Past
	Told  told     `json:"told"`
}

// IsOpen reports whether the topic has been announced.
func (t *Topic) IsOpen() bool { return t.Event.ID != "" }

// Measure notes the users and rank that the event has at a tick, and the number of the topic's nodes.
func (t *Topic) Measure(tick int64, size int) {
	e := &t.Event
	// Rounded, so that the last bits of a sum do not differ between machines.
	e.Rank, e.ExpectedUsers = round(e.Rank), round(e.ExpectedUsers)
	// A single burst may straddle two quanta, so growth counts from the second on.
	if tick > t.Born+1 && (size > t.PeakSize || e.Rank > 1.1*t.PeakRank) {
		t.Evolved = true
	}
	t.PeakUsers, t.PeakRank, t.PeakSize = max(t.PeakUsers, e.Users), max(t.PeakRank, e.Rank), max(t.PeakSize, size)
}

func round(f float64) float64 {
	if !(f > 0) {
		return 0
	}
	return math.Round(min(f, 1e15)*100) / 100
}

// Saw widens the time of the topic's records.
func (t *Topic) Saw(first, last int64) {
	if e := &t.Event; e.FirstSeen.IsZero() || first < e.FirstSeen.UnixNano() {
		e.FirstSeen = TimeOf(first)
	}
	t.LastSeen = max(t.LastSeen, last)
}

// Size estimates the topic's memory in bytes.
func (t *Topic) Size() int {
	size := 2048 + 40*cap(t.Event.Edges)
	for _, example := range t.Event.Examples {
		size += len(example)
	}
	return size
}

// TimeOf returns a time in Unix nanoseconds as an event has it.
func TimeOf(nanoseconds int64) time.Time { return time.Unix(0, nanoseconds).UTC() }

// Stored is an open topic in the stored format. It leaves out examples and trace ids, which may name users.
type Stored struct {
	Life
	ID            string   `json:"id"`
	Fingerprint   string   `json:"fingerprint"`
	Title         string   `json:"headline"`
	FirstSeen     int64    `json:"first_seen"`
	Severity      int32    `json:"severity"`
	Terms         []string `json:"terms"`
	Services      []string `json:"services"`
	ConfinedTo    []string `json:"confined_to"`
	CountedBy     string   `json:"counted_by"`
	Users         int      `json:"users"`
	ExpectedUsers float64  `json:"expected_users"`
	Records       int      `json:"records"`
	Rank          float64  `json:"rank"`
	Recurrences   int      `json:"recurrences"`
}

// Store returns the stored form of an open topic.
func (t *Topic) Store() Stored {
	e := &t.Event
	return Stored{
		t.Life, e.ID, e.Fingerprint, e.Title, e.FirstSeen.UnixNano(), e.Severity, e.Terms, e.Services, e.ConfinedTo,
		e.CountedBy, e.Users, e.ExpectedUsers, e.Records, e.Rank, e.Recurrences,
	}
}

// Topic returns the topic that was stored, or false if it makes no sense.
func (s *Stored) Topic() (Topic, bool) {
	id, err := hex.DecodeString(s.ID)
	return Topic{Life: s.Life, Event: Event{
		ID: s.ID, Fingerprint: s.Fingerprint, State: Updated, Title: s.Title, Severity: s.Severity, Terms: s.Terms,
		Services: s.Services, ConfinedTo: s.ConfinedTo, CountedBy: s.CountedBy, FirstSeen: TimeOf(s.FirstSeen),
		Users: s.Users, ExpectedUsers: s.ExpectedUsers, Records: s.Records, Rank: s.Rank, Recurrences: s.Recurrences,
	}}, err == nil && len(id) == 8 && s.Severity > 0
}
