// Package detector chains the stages from messages to events. It has no clock, goroutine, lock or I/O:
// the caller feeds it and collects what is ready, so any run can be replayed.
package detector

import (
	"math"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/clock"
	"github.com/logtopics/logtopicsprocessor/internal/core/cluster"
	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/core/window"
)

// Detector finds topics in one stream of messages. It is not safe for concurrent use.
type Detector struct {
	settings Settings
	clock    *clock.Clock
	table    *burst.Table
	window   *window.Window
	finder   *cluster.Finder
	tracker  *topic.Tracker
	traces   *traces // nil unless FollowTraces was called

	// age is the time that the closed quanta cover, less gaps.
	age     time.Duration
	lastEnd int64
	pending int // the messages in the open quantum
	events  []topic.Event
	stats   Stats
}

// New returns a detector that has learned nothing.
func New(s Settings) *Detector {
	d := &Detector{settings: s, clock: clock.New(s.Quantum, s.Window)}
	d.startLearning()
	return d
}

// startLearning gives the detector empty stages.
func (d *Detector) startLearning() {
	s := d.settings
	bursts := burst.Settings{NoBaseline: s.Microblog, MinUsers: s.MinUsers, Window: s.Window, Quantum: s.Quantum}
	graphs := graph.Settings{MinCorrelation: s.MinCorrelation}
	if s.MinHash {
		graphs.MinHashes = max(1, int(min(float64(s.MinUsers)/2, 1/s.MinCorrelation))) // the paper's p = min(γ/2, 1/λ)
	}
	topics := topic.Settings{
		Microblog: s.Microblog, MinUsers: s.MinUsers, MinCorrelation: s.MinCorrelation, Lull: bursts.Lull(),
		NormalAfter: s.NormalAfter, Quantum: s.Quantum, Mutes: s.Mutes, Partition: s.Partition,
	}
	if s.Microblog {
		topics.Lull = 1 // the window is the paper's only patience
	}

	d.age, d.table = 0, burst.NewTable(bursts)
	d.window = window.New(window.Settings{Quanta: s.Window, Microblog: s.Microblog, IgnoreTerms: s.IgnoreTerms, OmitExamples: s.OmitExamples}, d.table)
	d.finder = cluster.NewFinder(cluster.Settings{Microblog: s.Microblog, MinUsers: s.MinUsers, Graph: graphs}, d.table, d.window)
	d.tracker = topic.NewTracker(topics, d.table, d.window, d.finder)
	d.window.Tag = d.tracker.Tag
}

// Observe counts messages in order, closes quanta as their times say, and sets each message's Topic. now is the wall time.
// How a stream is cut into batches does not change its events.
func (d *Detector) Observe(b *message.Batch, now time.Time) {
	arrival, window := now.UnixNano(), int64(d.settings.Window)*int64(d.settings.Quantum)
	for i := range b.Messages {
		m := &b.Messages[i]
		t := m.Time
		if t == 0 {
			t = max(arrival, 1)
		}
		counts := d.clock.Observe(t, b.Sources[m.Source].Hash)
		if d.clock.Due() {
			d.closeDue()
		}
		if !counts && m.Time != 0 && d.settings.QuantumRecords == 0 {
			d.stats.Backfill++
			continue
		}
		if present := d.clock.Now(); t > present || t < present-window {
			t = present
		}
		d.count(b, i, t)
	}
	d.clock.Arrived(now)
}

func (d *Detector) count(b *message.Batch, i int, t int64) {
	if line := d.window.Add(b, i, t); line == nil {
		d.stats.Empty++
	} else {
		d.stats.Counted++
		if line.Tag != 0 {
			b.Messages[i].Topic = d.tracker.Tagged(line.Tag).ID
		}
		if d.traces != nil {
			d.noteTrace(b.Messages[i].Trace, line)
		}
	}
	if d.pending++; d.pending == d.settings.QuantumRecords {
		d.close(d.clock.Now())
	}
}

// Tick lets wall time move the detector's time while no message does. Call it several times a quantum.
func (d *Detector) Tick(now time.Time) {
	d.clock.Wall(now)
	d.closeDue()
}

// Flush closes the open quantum, if it has messages. It is for shutdown, and resolves no topic.
func (d *Detector) Flush() {
	if d.pending == 0 {
		return
	}
	d.tracker.KeepOpen = true
	if d.settings.QuantumRecords > 0 {
		d.close(d.clock.Now())
	} else {
		d.close(d.clock.End())
	}
	d.tracker.KeepOpen = false
}

func (d *Detector) closeDue() {
	for ; d.clock.Due(); d.clock.Step() {
		if d.settings.QuantumRecords == 0 {
			d.close(d.clock.End())
		}
	}
	// A backfill has another mix of lines than the live traffic beside it, which would all look new.
	if d.clock.Mistaken() && len(d.Open()) == 0 {
		d.startLearning()
	}
}

// close takes the open quantum through all stages.
func (d *Detector) close(end int64) {
	s := &d.settings
	learning, step, length := d.learning(), d.table.Quantum+1, s.Quantum
	if s.QuantumRecords == 0 {
		step = end / int64(s.Quantum)
	} else if length = 0; d.lastEnd != 0 {
		length = min(max(0, time.Duration(end-d.lastEnd)), time.Duration(s.Window)*s.Quantum)
	}
	d.age, d.lastEnd, d.pending = min(d.age+length, math.MaxInt64/2), end, 0

	summary := d.window.Close()
	candidates := d.table.Close(burst.Quantum{Step: step, Users: summary.Users, Volume: summary.Volume, Learning: learning})
	d.events = d.tracker.Advance(d.events, d.finder.Find(candidates), topic.Moment{Time: end, Age: d.age, Learning: learning})

	d.stats.Quanta++
	if summary.Records > 0 {
		d.stats.CountedBy = summary.CountedBy
	}
	if s.Watch != nil {
		s.Watch(Quantum{End: time.Unix(0, end).UTC(), Records: summary.Records, Users: int(summary.Users), Learning: learning, Open: d.Open(), Graph: d.graph})
	}
}

func (d *Detector) learning() bool { return d.age < d.settings.LearningPeriod }

func (d *Detector) graph() (users map[string]int, edges []topic.Edge) {
	nodes, all := d.finder.Graph.All()
	users = make(map[string]int, len(nodes))
	for _, node := range nodes {
		users[node.Term] = node.Users.Len()
	}
	for _, e := range all {
		edges = append(edges, topic.Edge{A: e.A.Term, B: e.B.Term, Correlation: e.Correlation})
	}
	return users, edges
}

// TakeEvents returns what has happened to topics since the last call.
func (d *Detector) TakeEvents() []topic.Event {
	events := d.events
	d.events = nil
	return events
}

// Open returns the open topics as of the last closed quantum.
func (d *Detector) Open() []topic.Event { return d.tracker.Open() }
