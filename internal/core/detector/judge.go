package detector

import (
	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/microblog"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/core/wire"
)

// judge takes cells to topics, and tells of them through a topic.Teller. Each preset is one.
type judge interface {
	Judge(cells []*cell.Cell, now topic.Moment)
	Abandon()

	Open() []topic.Event
	Len() int
	TopicOf(*message.Line) *topic.Event
	// Usual returns the share of the active users who usually have a line.
	Usual(*message.Line) float64
	// Users and Explain tell about the cells that have just been judged.
	Users([]*cell.Cell) int
	Explain([]*cell.Cell) []Verdict
	See(s *Sight, idleQuanta int64)
	Terms() int
	ActiveGraph() *graph.Graph

	// Save returns the topics as JSON, and writes the baseline. Load reads both, and Upgrade what state version 1 had instead.
	Save(baseline *wire.Writer) (topics []byte)
	Load(topics []byte, baseline *wire.Reader, now topic.Moment) bool
	Upgrade(topics []byte, baseline v1Baseline, now topic.Moment) bool

	Size() int
	// Shrink frees about so many bytes, and returns the number of things that it forgot.
	Shrink(bytes int) int
}

// newJudge is the one place where the preset is chosen.
func newJudge(s Settings, teller *topic.Teller) judge {
	graphs := graph.Settings{MinCorrelation: s.MinCorrelation}
	if s.MinHash {
		graphs.MinHashes = max(1, int(min(float64(s.MinUsers)/2, 1/s.MinCorrelation))) // the paper's p = min(γ/2, 1/λ)
	}
	if s.Microblog {
		return posts{microblog.New(microblog.Settings{Window: s.Window, MinUsers: s.MinUsers, Graph: graphs, Mutes: s.Mutes}, teller)}
	}
	return newLogs(s, graphs, teller)
}

// posts is the microblog preset. It has no baseline, so there is none to save or to explain by.
type posts struct{ paper *microblog.Judge }

func (p posts) Judge(cells []*cell.Cell, now topic.Moment) { p.paper.Judge(cells, now) }
func (p posts) Abandon()                                   { p.paper.Abandon() }
func (p posts) Open() []topic.Event                        { return p.paper.Open() }
func (p posts) Len() int                                   { return p.paper.Len() }
func (p posts) TopicOf(l *message.Line) *topic.Event       { return p.paper.TopicOf(l) }
func (posts) Usual(*message.Line) float64                  { return 0 }
func (posts) Users(cells []*cell.Cell) int                 { return cell.UsersOf(cells).Len() }
func (posts) Explain([]*cell.Cell) []Verdict               { return nil }
func (posts) See(*Sight, int64)                            {}
func (p posts) Terms() int                                 { return p.paper.Keywords() }
func (p posts) ActiveGraph() *graph.Graph                  { return p.paper.Graph }
func (p posts) Save(*wire.Writer) []byte                   { return p.paper.Save() }
func (p posts) Size() int                                  { return p.paper.Size() }
func (p posts) Shrink(bytes int) int                       { return p.paper.Shrink(bytes) }

func (p posts) Load(topics []byte, _ *wire.Reader, _ topic.Moment) bool { return p.paper.Load(topics) }

func (p posts) Upgrade(topics []byte, _ v1Baseline, _ topic.Moment) bool { return p.paper.Load(topics) }
