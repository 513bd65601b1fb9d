package incident

import (
	"cmp"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/source"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
	"github.com/logtopics/logtopicsprocessor/internal/core/wording"
)

const (
	// In a storm, so many bursts are taken up in a round, and so many in all. The others wait, and the worst go first.
	maxNewBursts = 64
	maxBursts    = 384
	// thick is how many times another's users a burst must have to be far the larger of the two.
	thick = 4
	// freshQuanta is how long after the last sign of an incident its news is still worth telling.
	freshQuanta = 6
)

// Settings are a tracker's parameters.
type Settings struct {
	MinUsers int
	Graph    graph.Settings
	Mutes    []topic.Mute
}

// Tracker follows the incidents of one detector.
type Tracker struct {
	Graph *graph.Graph

	settings Settings
	table    *burst.Table
	sources  *source.Table
	teller   *topic.Teller

	incidents []*incident // the announced ones first, and the older first
	byKey     map[uint64]*incident
	pools     bool // byKey has a pool
	past      topic.Past
	now       topic.Moment
	active    map[[2]int64]int // remembers the active users of spans within a round
}

// NewTracker returns a tracker with no incidents, which reads table and sources and speaks through teller.
func NewTracker(settings Settings, table *burst.Table, sources *source.Table, teller *topic.Teller) *Tracker {
	k := &Tracker{Graph: graph.New(settings.Graph), settings: settings, table: table, sources: sources, teller: teller, active: map[[2]int64]int{}}
	teller.Body, teller.Related = wording.Body, k.related
	return k
}

// Follow takes all bursts as they stand, and tells what has happened to incidents.
func (k *Tracker) Follow(bursts []*burst.Burst, now topic.Moment) {
	k.now = now
	if k.takeUp(bursts); len(k.incidents) == 0 {
		k.Graph.Update(nil, nil)
		return
	}
	clear(k.active)
	for _, in := range k.incidents {
		in.all = nil
		for _, m := range in.members {
			k.look(m)
			in.Hot = max(in.Hot, m.Hot)
		}
	}
	k.cluster()
	k.mergeAlike()

	var ready []*topic.Topic
	for _, in := range k.incidents {
		if in.into == nil && !in.settled {
			if k.describe(in); k.isReady(in) {
				ready = append(ready, &in.Topic)
			}
		}
	}
	k.teller.Open(ready)
	over := map[*incident]bool{}
	for _, in := range k.incidents {
		over[in] = k.report(in)
	}
	k.incidents = slices.DeleteFunc(k.incidents, func(in *incident) bool { return over[in] })
	slices.SortStableFunc(k.incidents, func(a, b *incident) int { return cmp.Compare(len(b.Event.ID), len(a.Event.ID)) })
	k.index()
}

// takeUp makes an incident of each burst that has become news.
func (k *Tracker) takeUp(bursts []*burst.Burst) {
	var waiting []*burst.Burst
	for _, b := range bursts {
		if b.Why == burst.News && b.End == "" && b.Line != nil && k.byKey[b.Key] == nil {
			waiting = append(waiting, b)
		}
	}
	slices.SortStableFunc(waiting, func(a, b *burst.Burst) int {
		return cmp.Or(cmp.Compare(b.Line.Band, a.Line.Band), cmp.Compare(b.Peak(), a.Peak()))
	})
	// A full house still has room for the largest, or a flood would hide what begins after it.
	room := min(maxNewBursts, max(maxBursts-len(k.byKey), min(2, 2*maxBursts-len(k.byKey))))
	for _, b := range waiting[:max(0, min(len(waiting), room))] {
		in := cmp.Or(k.heirOf(b), k.poolOf(b))
		if in == nil {
			in = &incident{memo: memo{Since: b.Since, Grew: b.Hot}}
			in.Born, k.incidents = k.now.Tick, append(k.incidents, in)
		}
		in.members = append(in.members, &member{Burst: b})
	}
}

// poolOf returns the incident that has had a burst's line in a pool until now, or nil.
func (k *Tracker) poolOf(b *burst.Burst) *incident {
	if pool := k.table.Find(b.Template); pool != nil && b.Since <= pool.Hot+1 && k.byKey[pool.Key] != nil && !k.byKey[pool.Key].settled {
		return k.byKey[pool.Key]
	}
	return nil
}

func (k *Tracker) isReady(in *incident) bool {
	if in.IsOpen() || len(in.visible()) == 0 || in.Event.Fingerprint == "" || in.Event.Users < k.settings.MinUsers ||
		!slices.ContainsFunc(in.members, func(m *member) bool { return m.End == "" }) {
		return false
	}
	in.muted = slices.ContainsFunc(k.settings.Mutes, func(m topic.Mute) bool { return m.Covers(&in.Event, in.aliases) })
	return !in.muted
}

// report tells what has happened to an incident, and reports whether that was its end.
func (k *Tracker) report(in *incident) (over bool) {
	if in.into != nil {
		k.teller.Merge(&in.Topic, &in.survivor().Topic)
		return true
	}
	band := message.Routine
	for _, m := range in.members {
		band = max(band, m.Band())
	}
	reason, goingOn, endedPeak := topic.Ended, false, float32(0)
	in.members = slices.DeleteFunc(in.members, func(m *member) bool {
		// A routine line becomes normal long before the trouble that it came with.
		if m.End == topic.NoData && reason == topic.Ended || m.End == topic.BecameNormal && m.Band() >= band {
			reason = m.End
		}
		goingOn = goingOn || k.now.Tick-m.HotAt < freshQuanta
		if m.View = (burst.View{}); m.End != "" && m.Hot >= in.Hot-freshQuanta {
			endedPeak = max(endedPeak, m.Peak())
		}
		return m.End != "" || in.settled && in.dormant && !m.Dormant
	})
	over = len(in.members) == 0 && k.now.Tick >= in.V1Until
	// Thin bursts that stopped with a thick one are over with it. If they do go on, they begin a new incident.
	if !in.settled && endedPeak > 0 && len(in.members) > 0 {
		in.dormant = !slices.ContainsFunc(in.members, func(m *member) bool { return !m.Dormant || thick*m.Peak() > endedPeak })
	}
	if !in.settled && (over || in.dormant || reason == topic.BecameNormal) {
		k.resolve(in, reason)
	} else {
		k.teller.Update(&in.Topic, goingOn)
	}
	in.edges = nil
	return over
}

func (k *Tracker) resolve(in *incident, reason topic.Reason) {
	if !in.muted {
		k.past.Remember(&in.Topic)
	}
	// In logs a steady fault does not grow either, so a spurious one must also be brief.
	k.teller.Resolve(&in.Topic, reason, in.Hot-in.Since < 2)
	in.Event.ID, in.settled = "", true
}

// Shed gives up the smaller half of the incidents that are not open, and returns their bursts.
func (k *Tracker) Shed() (bursts []*burst.Burst) {
	open := k.Len()
	waiting := k.incidents[open:]
	slices.SortStableFunc(waiting, func(a, b *incident) int { return cmp.Compare(b.Event.Rank, a.Event.Rank) })
	kept := open + len(waiting)/2
	for _, in := range k.incidents[kept:] {
		for _, m := range in.members {
			bursts = append(bursts, m.Burst)
		}
	}
	k.incidents = slices.Delete(k.incidents, kept, len(k.incidents))
	k.Graph.Update(nil, nil)
	k.index()
	return bursts
}

// Abandon resolves all topics, as nothing more can be known of them.
func (k *Tracker) Abandon() {
	for _, in := range k.incidents {
		k.resolve(in, topic.NoData)
	}
	k.incidents = nil
	k.Graph.Update(nil, nil)
	k.index()
}

// related returns the other open topics that began with one or share users with it, as in the paper's section 1.1.
func (k *Tracker) related(t *topic.Topic) (ids []string) {
	in := k.incidents[slices.IndexFunc(k.incidents, func(in *incident) bool { return &in.Topic == t })]
	for _, other := range k.incidents {
		if other != in && other.IsOpen() && other.into == nil && (k.pairOf(in, other).apart() <= togetherQuanta || k.shareUsers(in, other)) {
			ids = topic.AppendNew(ids, other.Event.ID, topic.MaxRelated)
		}
	}
	return ids
}

func (k *Tracker) shareUsers(a, b *incident) bool {
	return a.all != nil && b.all != nil && overlapOf(a.all.reaches, b.all.reaches).beyond >= k.settings.Graph.MinCorrelation
}

func (k *Tracker) index() {
	k.byKey, k.pools = nil, false
	for _, in := range k.incidents {
		for _, m := range in.members {
			if k.byKey == nil {
				k.byKey = map[uint64]*incident{}
			}
			k.byKey[m.Key], k.pools = in, k.pools || m.IsPool()
		}
	}
}

// TopicOf returns the open topic that a line belongs to, or nil.
func (k *Tracker) TopicOf(l *message.Line) *topic.Event {
	in := k.byKey[l.Key]
	if in == nil && k.pools && l.Band != message.Routine {
		in = k.byKey[k.table.TemplateOf(l)]
	}
	if in == nil || !in.IsOpen() {
		return nil
	}
	return &in.Event
}

// Waiting is an incident that is not open.
type Waiting struct {
	Event           *topic.Event
	Key             uint64 // of its first burst
	Muted, HeldBack bool
}

// Waiting returns the incident of a burst, or false if it has none or that is open.
func (k *Tracker) Waiting(b *burst.Burst) (Waiting, bool) {
	in := k.byKey[b.Key]
	if in == nil || in.IsOpen() || in.settled {
		return Waiting{}, false
	}
	return Waiting{&in.Event, in.members[0].Key, in.muted, in.Waited}, true
}

// Open returns the announced topics as they stand.
func (k *Tracker) Open() (open []topic.Event) {
	for _, in := range k.incidents[:k.Len()] {
		open = append(open, in.Event)
	}
	return open
}

// Len returns the number of open topics.
func (k *Tracker) Len() (open int) {
	for open < len(k.incidents) && k.incidents[open].IsOpen() {
		open++
	}
	return open
}

// Size estimates the tracker's memory in bytes.
func (k *Tracker) Size() int {
	size := 256 + k.past.Size() + k.Graph.Size()
	for _, in := range k.incidents {
		size += in.Size()
		for _, m := range in.members {
			size += 192 + 8*min(cap(m.users.Users), userset.MaxExact)
		}
	}
	return size
}
