package live

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// maxListed is the length of each list of a Sight.
const maxListed = 100

// silentAfter returns the time without records that is worth telling.
func silentAfter(quantum time.Duration) time.Duration { return max(time.Minute, 3*quantum) }

// Sight is what all partitions see, and have kept quiet about.
type Sight struct {
	Detectors []Detector
	Services  List[detector.ServiceSight] // the busiest first
	Sources   List[detector.SourceSight]  // those that have stopped first, then by lag
	Quiet     List[detector.Verdict]      // WARN and above first, then the latest
	// Learners are the partitions that still learn, by the time that they have left.
	Learners List[time.Duration]

	stopped int // among Sources
}

// Detector sums up the partitions of one source.
type Detector struct {
	Name     string
	Settings *detector.Settings
	// Ready and Learning count the partitions that have had a record.
	Ready, Learning int
	LearningLeft    time.Duration // the longest
	// Silence is the wall time since records were last judged, or since the start.
	Silence time.Duration
}

// List holds the first of Total items.
type List[T any] struct {
	Items []Item[T]
	Total int
}

// Item is a value from the partition that Where names. That is empty if there is only one.
type Item[T any] struct {
	Where string
	Value T
}

// More returns the number of items that the list had no room for.
func (l List[T]) More() int { return l.Total - len(l.Items) }

func (l *List[T]) add(where string, order func(a, b T) int, values ...T) {
	l.Total += len(values)
	for _, value := range values {
		// Equal items stay in the order in which they came.
		place, _ := slices.BinarySearchFunc(l.Items, value, func(item Item[T], value T) int { return cmp.Or(order(item.Value, value), -1) })
		if place < maxListed {
			l.Items = slices.Insert(l.Items[:min(len(l.Items), maxListed-1)], place, Item[T]{where, value})
		}
	}
}

// add takes in a partition of the last of the Detectors.
func (s *Sight) add(labels []string, sight *detector.Sight) {
	where, d := strings.Join(labels, ", "), &s.Detectors[len(s.Detectors)-1]
	switch {
	case sight.Now.IsZero():
	case sight.Learning:
		d.Learning, d.LearningLeft = d.Learning+1, max(d.LearningLeft, sight.LearningLeft)
		s.Learners.add(where, func(a, b time.Duration) int { return cmp.Compare(b, a) }, sight.LearningLeft)
	default:
		d.Ready++
	}
	s.Services.add(where, func(a, b detector.ServiceSight) int { return cmp.Compare(b.Records, a.Records) }, sight.Services...)
	s.Sources.add(where, func(a, b detector.SourceSight) int {
		return cmp.Or(recap.First(a.Stopped, b.Stopped), cmp.Compare(b.Lag, a.Lag))
	}, sight.Sources...)
	s.Quiet.add(where, func(a, b detector.Verdict) int {
		return cmp.Or(recap.First(a.Severity >= message.Warn, b.Severity >= message.Warn), b.Time.Compare(a.Time))
	}, sight.Quiet...)
	for _, source := range sight.Sources {
		if source.Stopped {
			s.stopped++
		}
	}
}

// Blindness says why the detector can open no topic now, or is empty if it can.
func (d *Detector) Blindness() string {
	switch {
	case d.Ready+d.Learning == 0:
		return "No record has come yet"
	case d.Silence > silentAfter(d.Settings.Quantum):
		return "No record for " + words.Duration(d.Silence)
	case d.Ready == 0:
		return "Learning what is normal, for " + words.Duration(d.LearningLeft) + " more"
	}
	return ""
}

// State says whether the detector can see.
func (d *Detector) State() string {
	if d.Ready+d.Learning > 1 {
		return cmp.Or(d.Blindness(), fmt.Sprintf("Ready in %s of %s", words.Number(d.Ready), words.Count(d.Ready+d.Learning, "partition")))
	}
	return cmp.Or(d.Blindness(), "Ready")
}

// Doubts returns the reasons why trouble might go unseen, the gravest first. With blind, no topic can open at all.
func (s *Sight) Doubts() (doubts []string, blind bool) {
	if len(s.Detectors) == 0 {
		return []string{"No log_topics processor or connector is detecting"}, true
	}
	learning := 0
	for i := range s.Detectors {
		switch d := &s.Detectors[i]; {
		case d.Blindness() == "":
			learning += d.Learning
		case len(s.Detectors) > 1:
			doubts = append(doubts, d.Blindness()+" in "+d.Name)
		default:
			doubts = append(doubts, d.Blindness())
		}
	}
	blind = len(doubts) == len(s.Detectors)
	for _, part := range []struct {
		count       int
		noun, state string
	}{{s.stopped, "source", "stopped"}, {s.Sources.Total - s.stopped, "source", "lagging"}, {learning, "partition", "still learning"}} {
		if part.count > 0 {
			doubts = append(doubts, words.Count(part.count, part.noun)+" "+part.state)
		}
	}
	return doubts, blind
}

// Headline says what is open. A detector that cannot see gives no all-clear.
func (s *Scene) Headline() string {
	doubts, blind := s.Doubts()
	switch {
	case s.Open > 0:
		return words.Count(s.Open, "open topic")
	case blind:
		return doubts[0]
	}
	return "No open topic"
}
