package detector

import (
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/incident"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/source"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/core/wire"
)

// logs is the logs preset: cells, bursts, incidents.
type logs struct {
	settings Settings
	sources  source.Table
	table    *burst.Table
	tracker  *incident.Tracker

	now   topic.Moment
	quiet []quietLine // the latest first
	usual map[uint64]float64
	crowd int
}

func newLogs(s Settings, graphs graph.Settings, teller *topic.Teller) *logs {
	l := &logs{settings: s}
	l.table = burst.NewTable(burst.Settings{
		MinUsers: s.MinUsers, Window: s.Window, Quantum: s.Quantum, LearningPeriod: s.LearningPeriod, NormalAfter: s.NormalAfter,
	}, &l.sources)
	l.tracker = incident.NewTracker(incident.Settings{MinUsers: s.MinUsers, Graph: graphs, Mutes: s.Mutes}, l.table, &l.sources, teller)
	return l
}

func (l *logs) Judge(cells []*cell.Cell, now topic.Moment) {
	l.now, l.usual = now, nil
	l.sources.Add(cells, now.Step, now.Tick)
	bursts := l.table.Judge(cells, now)
	l.tracker.Follow(bursts, now)
	l.noteQuiet(bursts)
}

func (l *logs) Abandon() {
	l.table.Abandon()
	l.tracker.Abandon()
}

func (l *logs) Open() []topic.Event                     { return l.tracker.Open() }
func (l *logs) Len() int                                { return l.tracker.Len() }
func (l *logs) TopicOf(line *message.Line) *topic.Event { return l.tracker.TopicOf(line) }
func (l *logs) Terms() int                              { return l.table.Len() }
func (l *logs) ActiveGraph() *graph.Graph               { return l.tracker.Graph }

func (l *logs) Users([]*cell.Cell) int { return l.table.Traffic.Active(nil, l.now.Step, l.now.Step) }

// Usual is asked for every record while traces are followed, so it is worked out once in a round.
func (l *logs) Usual(line *message.Line) float64 {
	if l.usual == nil {
		l.usual, l.crowd = map[uint64]float64{}, max(1, l.Users(nil))
	}
	share, ok := l.usual[line.Key]
	if !ok {
		share = min(1, l.table.Usual(line)/float64(l.crowd))
		l.usual[line.Key] = share
	}
	return share
}

func (l *logs) Save(baseline *wire.Writer) []byte {
	l.table.Save(baseline)
	return l.tracker.Save()
}

func (l *logs) Load(topics []byte, baseline *wire.Reader, now topic.Moment) bool {
	l.table.Load(baseline)
	return !baseline.Failed && l.tracker.Load(topics, now, false)
}

func (l *logs) Upgrade(topics []byte, old v1Baseline, now topic.Moment) bool {
	l.table.Upgrade(old.features, now, old.quanta, old.records)
	return l.tracker.Load(topics, now, true)
}

func (l *logs) Size() int {
	return l.sources.Size() + l.table.Size() + l.tracker.Size() + quietBytes*cap(l.quiet) + 32*len(l.usual)
}

// Shrink forgets the lines that fewest users have had, and then ever more of the recent past, until only the open topics are left.
func (l *logs) Shrink(bytes int) (forgotten int) {
	target := l.Size() - bytes
	l.usual, l.quiet = nil, slices.Clone(l.quiet[:min(len(l.quiet), max(0, target/16/quietBytes))])
	if l.sources.Size() > target/4 {
		l.sources.Forget()
	}
	for worth := 2.0; l.Size() > target && worth < 1<<40; worth *= 4 {
		// The graph is rebuilt in the next round.
		if worth >= 16 && l.tracker.Graph.Size() > target/4 {
			l.tracker.Graph.Update(nil, nil)
			continue
		}
		if worth >= 1024 { // a storm must not cost the baseline
			l.table.Drop(l.tracker.Shed())
		}
		forgotten += l.table.Shrink(worth, l.Size()-target)
	}
	return forgotten
}
