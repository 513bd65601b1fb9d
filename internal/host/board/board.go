// Package board is the seam between a component that detects and the extension that shows what it finds.
// It keeps the page, its templates and its server out of a collector that has no such extension.
package board

import (
	"go.opentelemetry.io/collector/component"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// Board is an extension that shows topics.
type Board interface {
	Attach(Source) Feed
}

// Source is a processor or connector, as a board knows it.
type Source struct {
	Name     string // such as "processors::log_topics"
	Settings detector.Settings
	// MaxBytes is the part of its memory limit that the board may fill.
	MaxBytes int
	Look     Look
}

// Look calls visit for each partition, with what its detector sees and has open.
// A partition's records wait during its visit, which must be short and may call a Feed.
type Look func(visit func(key partition.Key, sight detector.Sight, open []topic.Event))

// Feed takes what a Source finds. It is safe for concurrent use, and never waits for a reader.
type Feed interface {
	// Watch takes a closed quantum.
	Watch(partition.Key, detector.Quantum)
	// Report takes a partition's events, in order.
	Report(partition.Key, []topic.Event)
	// Size returns the bytes that the board holds for the Source.
	Size() int
	// Close takes the Source off the board.
	Close()
}

// Feeds is a Feed to any number of boards.
type Feeds []Feed

// Find returns the boards among a collector's extensions.
func Find(host component.Host) (boards []Board) {
	for _, extension := range host.GetExtensions() {
		if b, ok := extension.(Board); ok {
			boards = append(boards, b)
		}
	}
	return boards
}

// Attach puts a source on boards, which share its MaxBytes.
func Attach(boards []Board, source Source) (feeds Feeds) {
	source.MaxBytes /= max(len(boards), 1)
	for _, b := range boards {
		feeds = append(feeds, b.Attach(source))
	}
	return feeds
}

// Watch implements Feed.
func (feeds Feeds) Watch(key partition.Key, q detector.Quantum) {
	for _, f := range feeds {
		f.Watch(key, q)
	}
}

// Report implements Feed.
func (feeds Feeds) Report(key partition.Key, events []topic.Event) {
	for _, f := range feeds {
		f.Report(key, events)
	}
}

// Size implements Feed.
func (feeds Feeds) Size() (size int) {
	for _, f := range feeds {
		size += f.Size()
	}
	return size
}

// Close implements Feed.
func (feeds Feeds) Close() {
	for _, f := range feeds {
		f.Close()
	}
}
