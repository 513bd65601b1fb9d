// Package live keeps what the detectors of a running collector have found of late, for the page to show.
//
// Locks are taken in this order: a partition's in the engine, then a journal's. None is held while anything is drawn or sent.
package live

import (
	"cmp"
	"iter"
	"slices"
	"sync"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/board"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
)

// Wall is a board.Board. It is safe for concurrent use.
type Wall struct {
	now func() time.Time

	mu       sync.Mutex
	journals []*journal // by name
}

// NewWall returns a wall with no source, whose wall clock is now.
func NewWall(now func() time.Time) *Wall {
	return &Wall{now: now}
}

// Attach implements board.Board.
func (w *Wall) Attach(source board.Source) board.Feed {
	j := newJournal(w, source)
	w.mu.Lock()
	defer w.mu.Unlock()
	w.journals = append(w.journals, j)
	slices.SortStableFunc(w.journals, func(a, b *journal) int { return cmp.Compare(a.source.Name, b.source.Name) })
	return j
}

func (w *Wall) detach(j *journal) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.journals = slices.DeleteFunc(w.journals, func(other *journal) bool { return other == j })
}

// Scene is a copy of all that a wall holds. Its strings may hold anything that the logs did.
type Scene struct {
	// Now is the latest time of any detector, by the records' clock, or zero before the first record.
	Now time.Time
	// Topics are the open ones by weight, and then the others, the latest first.
	Topics []Topic
	// Open counts the open topics, also those for which there was no room among Topics.
	Open    int
	Traffic Traffic
	Sight
}

// Topic is a topic with its partition.
type Topic struct {
	*recap.Topic
	Key partition.Key
}

// Look asks every source what it sees, and returns that with the topics and the traffic of a span.
func (w *Wall) Look(span Span) *Scene {
	w.mu.Lock()
	journals := slices.Clone(w.journals)
	w.mu.Unlock()

	s := &Scene{}
	for _, j := range journals {
		j.look(s, len(journals) > 1)
	}
	s.Traffic = trafficOf(journals, span, s.Now)
	slices.SortFunc(s.Topics, func(a, b Topic) int { return byUrgency(a.Topic, b.Topic) })
	return s
}

func byUrgency(a, b *recap.Topic) int {
	if a.IsOpen() || b.IsOpen() {
		return cmp.Or(recap.First(a.IsOpen(), b.IsOpen()), recap.ByWeight(a, b))
	}
	return cmp.Or(b.To.Compare(a.To), recap.ByWeight(a, b))
}

// Rows returns the scene's topics by fingerprint.
func (s *Scene) Rows() []*recap.Row {
	topics := make([]*recap.Topic, len(s.Topics))
	for i, t := range s.Topics {
		topics[i] = t.Topic
	}
	rows := recap.Group(topics)
	recap.Arrange(rows, time.UTC)
	return rows
}

// Events yields the latest event of each topic, with its partition.
func (s *Scene) Events() iter.Seq2[partition.Key, *topic.Event] {
	return func(yield func(partition.Key, *topic.Event) bool) {
		for _, t := range s.Topics {
			if !yield(t.Key, &t.Last) {
				return
			}
		}
	}
}

// Omitted returns the number of open topics that are not among Topics.
func (s *Scene) Omitted() int {
	omitted := s.Open
	for _, t := range s.Topics {
		if t.IsOpen() {
			omitted--
		}
	}
	return max(omitted, 0)
}
