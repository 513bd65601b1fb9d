// Package incident decides which bursts are one incident, so that a person is woken once for it.
//
// Each burst that is news begins as an incident of its own. Its terms go into the active graph, and the bursts that a cluster ties
// together are one (graph.go). While an incident is young, it also joins another by their users, their wording or their timing (alike.go).
package incident

import (
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
	"github.com/logtopics/logtopicsprocessor/internal/core/wording"
)

// incident is a topic and the bursts that it consists of.
type incident struct {
	topic.Topic
	memo
	members []*member

	into    *incident // that it has become part of
	muted   bool
	settled bool // it has resolved, and only keeps its last bursts from opening another
	dormant bool // those are all dormant
	aliases topic.Aliases

	// Of the present round.
	all, core *sum
	edges     []graph.Edge
}

// memo is what an incident remembers beside its topic. Its JSON form is part of the stored format.
type memo struct {
	Lead wording.Lead `json:"lead"`
	// The steps in which it began, last took up a burst, and was last seen to go on.
	Since int64 `json:"since_step"`
	Grew  int64 `json:"grew_step"`
	Hot   int64 `json:"hot_step"`
	// V1Shapes are the lines of a topic of state version 1, which takes up their bursts until the tick V1Until.
	V1Shapes []uint64 `json:"shapes,omitempty"`
	V1Until  int64    `json:"v1_until,omitempty"`
}

// member is a burst of an incident, and its cells within the window.
type member struct {
	*burst.Burst
	burst.View
	users     userset.Set
	countedBy string
	// byTiming says that only its timing ties it to the incident, which is too little to know the incident by.
	byTiming bool
}

// family is the same for the bursts of one template, which are one thing to a reader.
func (m *member) family() uint64 {
	if m.Template != 0 {
		return m.Template
	}
	return m.Key
}

// sum is some members taken together.
type sum struct {
	members  []*member
	vague    bool    // all of them are
	pace     float64 // users in a quantum
	band     message.Band
	severity int32
	services []string
	reaches  []reach // one for each unit that their users are counted in
}

// survivor returns the incident that in has become part of, or in.
func (in *incident) survivor() *incident {
	for in.into != nil {
		in = in.into
	}
	return in
}

// visible returns the members that have cells. Just after a restart, or long after their last record, they have none.
func (in *incident) visible() []*member {
	return slices.DeleteFunc(slices.Clone(in.members), func(m *member) bool { return len(m.Cells) == 0 })
}

// sums returns all members, and the core of them. That leaves out the vague lines, if there are others:
// those come with any incident, and must not tie two together.
func (k *Tracker) sums(in *incident) (all, core *sum) {
	if in.all == nil {
		// A member that has had cells still says what the incident is, while it waits for its end.
		in.all = k.sumOf(slices.DeleteFunc(slices.Clone(in.members), func(m *member) bool { return m.countedBy == "" }))
		in.core = in.all
		specific := slices.DeleteFunc(slices.Clone(in.all.members), func(m *member) bool { return wording.IsVague(m.Line) || m.Line.Band < in.all.band })
		if len(specific) > 0 && len(specific) < len(in.all.members) {
			in.core = k.sumOf(specific)
		}
	}
	return in.all, in.core
}

func (k *Tracker) sumOf(members []*member) *sum {
	s := &sum{members: members, vague: true}
	for _, m := range members {
		l := m.Line
		s.vague, s.band, s.severity = s.vague && wording.IsVague(l), max(s.band, l.Band), max(s.severity, l.Severity)
		s.pace += m.Pace()
		s.services = topic.AppendNew(s.services, l.Service, len(members))
	}
	s.reaches = k.reachesOf(members)
	return s
}

func (k *Tracker) look(m *member) {
	m.View = k.table.View(m.Burst)
	if m.users = (userset.Set{}); len(m.Cells) > 0 {
		m.users, m.countedBy = cell.UsersOf(m.Cells), cell.CountedBy(m.Cells)
	}
}
