package incident

import (
	"cmp"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/core/wording"
)

// describe brings an incident's event up to date with its bursts.
func (k *Tracker) describe(in *incident) {
	defer k.teller.Refresh(&in.Topic)
	members, e := in.visible(), &in.Event
	if len(members) == 0 {
		if slices.ContainsFunc(in.members, func(m *member) bool { return m.Line != nil && m.End == "" }) { // else it is over, or just restored
			e.Users, e.Records, e.ExpectedUsers = 0, 0, 0
		}
		return
	}
	var (
		cells          []*cell.Cell
		seen, expected float64
		changed        bool
	)
	e.Records = 0
	for _, m := range members {
		cells, seen, expected, changed = append(cells, m.Cells...), seen+m.Seen, expected+m.Expected, changed || m.Changed
		in.Saw(m.Burst.First, m.Burst.Last)
		for _, c := range m.Cells {
			e.Records += c.Records
			in.Saw(c.First, c.Last)
		}
	}
	e.Users, e.CountedBy = k.countUsers(members)
	e.ExpectedUsers = float64(e.Users) * expected / max(seen, 1)
	in.Measure(k.now.Tick, len(members))

	// As an incident fades its lines drop out one by one. Its last events should still say what it was.
	lines := slices.DeleteFunc(linesOf(members), func(l wording.Line) bool { return !l.Sure && l.Users < k.settings.MinUsers })
	if len(lines) > 0 && (changed || !in.IsOpen()) {
		said := wording.Describe(&in.Topic, &in.Lead, lines, k.settings.MinUsers)
		e.Edges, e.ConfinedTo = wording.EdgesAmong(in.edges, e.Terms), wording.ConfinedTo(e, cells, k.sources)
		k.identify(in, lines, said)
	}
}

// linesOf puts the bursts of each template together.
func linesOf(members []*member) (lines []wording.Line) {
	index := map[uint64]int{}
	for _, m := range members {
		i, known := index[m.family()]
		if !known {
			index[m.family()] = len(lines)
			lines = append(lines, wording.Line{Key: m.family(), Cells: m.Cells, First: m.Burst.First, Users: m.users.Len(), Sure: !m.IsPool()})
			continue
		}
		l := &lines[i]
		l.Cells, l.First, l.Users, l.Sure = slices.Concat(l.Cells, m.Cells), min(l.First, m.Burst.First), l.Users+m.users.Len(), false
	}
	for _, l := range lines {
		slices.SortStableFunc(l.Cells, func(a, b *cell.Cell) int { return cmp.Compare(b.Step, a.Step) })
	}
	return lines
}

// countUsers counts in one unit. Where some lines name users and others only clients, requests or nothing, the sum would count a user
// many times, so the most exact unit that enough lines have is taken.
func (k *Tracker) countUsers(members []*member) (users int, countedBy string) {
	most := slices.MaxFunc(members, func(a, b *member) int { return cmp.Compare(a.users.Len(), b.users.Len()) })
	for exactness := range unitOf(message.ByRecord) + 1 {
		var cells []*cell.Cell
		for _, m := range members {
			if unitOf(m.countedBy) == exactness {
				cells = append(cells, m.Cells...)
			}
		}
		if len(cells) == 0 {
			continue
		}
		if users, countedBy = cell.UsersOf(cells).Len(), cell.CountedBy(cells); countedBy == message.ByRecord {
			users = 0
			for _, c := range cells {
				users += c.Records
			}
		}
		if exactness == unitOf(most.countedBy) || users >= k.settings.MinUsers && 10*users >= most.users.Len() {
			break
		}
	}
	return users, countedBy
}

func unitOf(countedBy string) int {
	return slices.Index([]string{message.ByClient, message.ByTrace, message.ByRecord}, countedBy) + 1
}

// identify notes what the incident is known by. Until it opens, that decides its fingerprint: the one of a past topic with
// most of its lines, or else that of its first line, so that collectors that have never met agree on it.
func (k *Tracker) identify(in *incident, lines []wording.Line, said []wording.Said) {
	var marks, v1Marks []uint64
	for i, s := range said {
		own := slices.ContainsFunc(in.members, func(m *member) bool { return m.family() == lines[i].Key && !m.byTiming })
		if i == 0 || own && !wording.IsVague(s.Cell.Line) && s.Cell.Line.Band == said[0].Cell.Line.Band {
			marks, v1Marks = append(marks, s.Fingerprint), append(v1Marks, s.Cell.Line.V1.Shape)
			in.Marks = topic.AppendNew(in.Marks, s.Fingerprint, topic.MaxMarks)
		}
	}
	e := &in.Event
	for _, m := range in.members {
		if m.family() == in.Lead.Key {
			e.Recurrences = max(e.Recurrences, m.Recurrences)
		}
	}
	if in.IsOpen() {
		return
	}
	e.Fingerprint = cmp.Or(k.past.Recall(marks), k.past.Recall(v1Marks), topic.Fingerprint(marks[0]))
	if len(k.settings.Mutes) > 0 {
		in.aliases = wording.Aliases(*e, said[0])
	}
}
