package topic

import (
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/cluster"
	"github.com/logtopics/logtopicsprocessor/internal/core/window"
)

// maxRoutineAge is the age at which a topic with no trouble in it becomes the baseline, unless Settings.NormalAfter is less.
const maxRoutineAge = 30 * time.Minute

// Settings are a tracker's parameters.
type Settings struct {
	Microblog      bool
	MinUsers       int
	MinCorrelation float64
	Lull           int64 // the quanta without a sign of a topic that end it
	NormalAfter    time.Duration
	Quantum        time.Duration
	Mutes          []Mute
	Partition      string
}

// Moment is the end of a quantum.
type Moment struct {
	Time     int64         // Unix nanoseconds
	Age      time.Duration // the detector's own time, which never jumps
	Learning bool
}

// Tracker follows the topics of one detector.
type Tracker struct {
	// KeepOpen keeps Advance from resolving topics, for a quantum that was cut short.
	KeepOpen bool

	settings Settings
	table    *burst.Table
	window   *window.Window
	finder   *cluster.Finder

	topics   []*topic // the announced ones first, and the older first
	now      Moment
	events   []Event
	opened   []time.Duration // the ages at which the last topics opened
	heldBack int64
	past     []pastTopic
	tags     []tag
	tagged   []*burst.Feature
	bytes    int
}

// NewTracker returns a tracker with no topics.
func NewTracker(settings Settings, table *burst.Table, w *window.Window, finder *cluster.Finder) *Tracker {
	return &Tracker{settings: settings, table: table, window: w, finder: finder}
}

// Advance takes the clusters of the quantum that has just closed, and appends what happened to topics to events.
func (k *Tracker) Advance(events []Event, clusters []*cluster.Cluster, now Moment) []Event {
	k.now, k.events = now, events
	k.adoptStrays()
	if len(clusters) == 0 && len(k.topics) == 0 {
		return events
	}
	if k.settings.Microblog {
		k.followPosts(clusters)
	} else {
		k.followLines(clusters)
		k.mergeAlike()
	}
	for _, t := range k.topics {
		if t.absorbedBy == nil {
			k.refresh(t)
		}
	}
	k.open()
	for _, t := range k.topics {
		t.over = k.report(t)
	}
	k.topics = slices.DeleteFunc(k.topics, func(t *topic) bool { return t.over })
	k.retag()

	k.bytes = 0
	for _, t := range k.topics {
		t.clusters, t.view = nil, nil
		k.bytes += t.size()
	}
	events, k.events = k.events, nil
	return events
}

// Abandon resolves every topic for want of data, and appends the events to events.
func (k *Tracker) Abandon(events []Event, now Moment) []Event {
	k.now, k.events = now, events
	for _, t := range k.topics {
		k.tellResolved(t, NoData)
	}
	k.topics, k.bytes = nil, 0
	k.retag()
	events, k.events = k.events, nil
	return events
}

// refresh brings what a topic remembers up to date with its clusters.
func (k *Tracker) refresh(t *topic) {
	if len(t.clusters) == 0 {
		return
	}
	v := k.viewOf(t)
	t.Shapes, t.Keys, t.Phrases, t.reach = t.Shapes[:0], t.Keys[:0], v.phrases, v.Reach
	t.Trouble, t.Since = t.Trouble || v.Trouble, min(t.Since, v.Since)
	size, hot := 0, t.Hot
	for _, c := range t.clusters {
		for _, shape := range c.Shapes {
			t.Shapes = append(t.Shapes, shape.Key)
		}
		t.Keys, size, hot = append(t.Keys, c.Keys...), size+len(c.Nodes), max(hot, c.Hot)
	}
	// One user who goes on when the others have stopped keeps no topic open.
	if hot > t.Hot && v.Users.Len() >= 2 {
		t.Hot, t.LastSeen = hot, k.now.Time-(k.table.Quantum-hot)*int64(k.settings.Quantum)
	}
	k.describe(t, v)
	for _, mark := range k.marks(t) {
		t.Marks = appendNew(t.Marks, mark, maxMarks)
	}

	// A single burst may straddle two quanta, so growth counts from the second on.
	if k.table.Quantum > t.Born+1 && (size > t.PeakSize || t.event.Rank > 1.1*t.PeakRank) {
		t.Evolved = true
	}
	t.PeakUsers, t.PeakRank, t.PeakSize = max(t.PeakUsers, t.event.Users), max(t.PeakRank, t.event.Rank), max(t.PeakSize, size)
}

// report sends what has happened to a topic, and reports whether that was its end.
func (k *Tracker) report(t *topic) bool {
	normalAfter := k.settings.NormalAfter
	if !t.Trouble {
		normalAfter = min(normalAfter, maxRoutineAge)
	}
	switch {
	case t.absorbedBy != nil:
		k.tellMerged(t)
	case k.KeepOpen:
		k.tellChange(t)
		return false
	case k.table.Quantum-t.Hot >= k.settings.Lull, t.ID == "" && len(t.clusters) == 0:
		k.tellResolved(t, Ended)
	case !k.settings.Microblog && k.now.Age-time.Duration(t.BornAt) >= normalAfter && t.Hot == k.table.Quantum:
		k.adopt(t)
		k.tellResolved(t, BecameNormal)
	default:
		k.tellChange(t)
		return false
	}
	return true
}

// adopt makes a topic's lines the baseline: their shapes, and every term of theirs that is above its own.
func (k *Tracker) adopt(t *topic) {
	for _, c := range t.clusters {
		share := c.Seen / float64(len(c.Shapes)+len(c.Terms)) / max(1, k.table.ExposureSince(c.Since))
		for _, feature := range slices.Concat(c.Shapes, c.Terms) {
			k.table.Adopt(feature, share)
		}
		for _, s := range c.Strands {
			for _, term := range s.Terms {
				if term.Feature.Bursting {
					k.table.Adopt(term.Feature, 0)
				}
			}
		}
	}
}

// adoptStrays ends the bursts that never made a topic, when a topic would long have become the baseline.
func (k *Tracker) adoptStrays() {
	quanta := 2 * int64(k.settings.NormalAfter/k.settings.Quantum+burst.Lag)
	for _, feature := range k.table.Bursting() {
		if !k.settings.Microblog && feature.Tag == 0 && k.table.Quantum-feature.Since > quanta {
			k.table.Adopt(feature, 0)
		}
	}
}

// Open returns the announced topics as they stand.
func (k *Tracker) Open() (open []Event) {
	for _, t := range k.topics {
		if t.ID != "" {
			open = append(open, t.event)
		}
	}
	return open
}

// Counts returns the number of open topics, and of all that a storm has ever held back.
func (k *Tracker) Counts() (open int, heldBack int64) {
	for open < len(k.topics) && k.topics[open].ID != "" {
		open++
	}
	return open, k.heldBack
}

// Size estimates the tracker's memory in bytes.
func (k *Tracker) Size() int { return 512 + k.bytes + len(k.past)*pastBytes + 8*cap(k.tagged) }

func (t *topic) size() int {
	size := 2048 + 8*(cap(t.Shapes)+cap(t.Keys)) + 256*len(t.Phrases) + 4*cap(t.reach.Users.Users) + 32*len(t.firsts) + 40*cap(t.event.Edges)
	for _, example := range t.event.Examples {
		size += len(example)
	}
	return size
}
