package topic

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/cluster"
	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/term"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// MaxOpensPerMinute is the most topics that one detector opens in a minute. The others wait, and the highest ranks go first.
const MaxOpensPerMinute = 10

const (
	signOfLife = 15 * time.Minute
	// growth is how many times the users last told a topic must have for an update.
	growth = 5
	// freshQuanta is how long after the last sign of a topic its news is still worth telling.
	freshQuanta = 6
	maxRelated  = 5
)

// told is what the events so far have said about a topic. Its JSON form is part of the stored format.
type told struct {
	At       int64    `json:"at"`    // on the detector's own time
	Next     int64    `json:"next"`  // the first quantum in which a change may be told
	Pause    int64    `json:"pause"` // the quanta before the change after that
	Users    int      `json:"users"`
	Severity int32    `json:"severity"`
	Services []string `json:"services"`
	Lines    []uint64 `json:"lines"`
	Terms    []string `json:"terms"`
	Confined bool     `json:"confined"`
}

// open announces the topics that are ready for it.
func (k *Tracker) open() {
	var ready []*topic
	for _, t := range k.topics {
		if t.ID == "" && k.isReady(t) {
			ready = append(ready, t)
		}
	}
	if len(ready) == 0 {
		return
	}
	slices.SortStableFunc(ready, func(a, b *topic) int {
		return cmp.Or(cmp.Compare(min(b.event.Severity, term.Warn), min(a.event.Severity, term.Warn)), cmp.Compare(b.event.Rank, a.event.Rank))
	})
	k.opened = slices.DeleteFunc(k.opened, func(age time.Duration) bool { return k.now.Age-age >= time.Minute })
	room := len(ready)
	if !k.settings.Microblog { // its quanta may pass in no time at all
		room = min(room, MaxOpensPerMinute-len(k.opened))
	}
	for _, t := range ready[room:] {
		if !t.Waited {
			t.Waited = true
			k.heldBack++
		}
	}
	announced, _ := k.Counts()
	for _, t := range ready[:room] {
		t.ID = fmt.Sprintf("%016x", xxhash.Sum64(fmt.Appendf(nil, "%s %s %d %d %d", k.settings.Partition, t.Fingerprint, t.FirstSeen, k.now.Time, t.Keys[0])))
		t.Born, t.Evolved, t.event.ID = k.table.Quantum, false, t.ID
		i := slices.Index(k.topics, t)
		k.topics = slices.Insert(slices.Delete(k.topics, i, i+1), announced, t)
		announced++
		if !k.settings.Microblog {
			k.opened = append(k.opened, k.now.Age)
		}
	}
	for _, t := range ready[:room] {
		k.tell(t, func(e *Event) { e.State, e.SplitFrom, e.HeldBack = Opened, t.SplitFrom, len(ready)-room })
		t.Told.Next, t.Told.Pause = k.table.Quantum+1, 1
	}
}

func (k *Tracker) isReady(t *topic) bool {
	if k.now.Learning || len(t.clusters) == 0 || t.event.Users < k.settings.MinUsers || k.table.Quantum-t.Hot >= k.settings.Lull {
		return false
	}
	if k.settings.Microblog && !k.passesFilters(t.clusters[0]) {
		return false
	}
	if t.Fingerprint == "" {
		t.Fingerprint = k.fingerprint(t)
		t.event.Fingerprint = t.Fingerprint
	}
	return !slices.ContainsFunc(k.settings.Mutes, func(m Mute) bool { return m.covers(&t.event) })
}

// passesFilters applies the paper's section 7.2.2: a cluster needs some rank, and a noun.
func (k *Tracker) passesFilters(c *cluster.Cluster) bool {
	return c.Rank >= cluster.LeastRankFactor*cluster.LeastRank(len(c.Nodes), k.settings.MinUsers, k.settings.MinCorrelation) &&
		slices.ContainsFunc(c.Nodes, func(n *graph.Node) bool { return term.MayBeNoun(n.Term) })
}

// tellChange sends an update if there is news, or none has gone out for long. Each piece of news triples the pause
// before the next, so that a topic that keeps changing does not keep talking.
func (k *Tracker) tellChange(t *topic) {
	if t.ID == "" {
		return
	}
	e, told := &t.event, &t.Told
	news := e.Users >= growth*told.Users || len(e.ConfinedTo) > 0 && !told.Confined ||
		hasNew(e.Services, told.Services) || hasNew(t.lines, told.Lines) || k.settings.Microblog && hasNew(e.Terms, told.Terms)
	worse := e.Severity >= term.Warn && (e.Severity-1)/4 > (told.Severity-1)/4
	if news && k.table.Quantum >= told.Next && k.table.Quantum-t.Hot < freshQuanta || worse {
		told.Pause = min(3*told.Pause, 1<<20)
		told.Next = k.table.Quantum + told.Pause
	} else if k.now.Age-time.Duration(told.At) < signOfLife {
		return
	}
	k.tell(t, func(e *Event) { e.State = Updated })
}

func hasNew[T comparable](now, before []T) bool {
	return slices.ContainsFunc(now, func(item T) bool { return !slices.Contains(before, item) })
}

func (k *Tracker) tellMerged(t *topic) {
	if t.ID != "" {
		k.tell(t, func(e *Event) { e.State, e.MergedInto = Merged, t.survivor().ID })
	}
}

func (k *Tracker) tellResolved(t *topic, reason Reason) {
	k.remember(t)
	if t.ID == "" {
		return
	}
	k.tell(t, func(e *Event) {
		e.State, e.Reason, e.PeakUsers, e.Duration = Resolved, reason, t.PeakUsers, time.Duration(max(0, t.LastSeen-t.FirstSeen))
		// The paper's mark for a burst that only ever faded. In logs a steady fault does not grow either, so it must also be brief.
		e.Spurious = !t.Evolved && (k.settings.Microblog || t.Hot-t.Since < 2)
	})
}

// tell sends the topic as it stands, in the state that set gives it.
func (k *Tracker) tell(t *topic, set func(*Event)) {
	t.event.Time, t.event.Related = timeOf(k.now.Time), k.related(t)
	t.event.Title = t.Headline
	e := t.event
	set(&e)
	e.Body = k.body(t, &e)
	k.events = append(k.events, e)

	const remembered = 64
	told := &t.Told
	told.At, told.Users, told.Severity = int64(k.now.Age), max(told.Users, e.Users), max(told.Severity, e.Severity)
	told.Terms, told.Confined = e.Terms, told.Confined || len(e.ConfinedTo) > 0
	for _, service := range e.Services {
		told.Services = appendNew(told.Services, service, remembered)
	}
	for _, line := range t.lines {
		told.Lines = appendNew(told.Lines, line, remembered)
	}
}

// related returns the other open topics that may be about the same thing, as in the paper's section 1.1.
// Log topics are related by beginning together or by their users. Posts are about many things at once, so there it takes users or a term.
func (k *Tracker) related(t *topic) (ids []string) {
	for _, other := range k.topics {
		if other == t || other.ID == "" || other.absorbedBy != nil {
			continue
		}
		found, tried := userset.Overlap(t.reach.Users, other.reach.Users)
		related := found >= 2 && float64(found) >= k.settings.MinCorrelation*float64(tried)
		if k.settings.Microblog {
			related = related || slices.ContainsFunc(t.event.Terms, func(term string) bool { return slices.Contains(other.event.Terms, term) })
		} else {
			related = related && max(t.reach.Share, other.reach.Share) < 0.5 || cluster.Reach{Since: t.Since}.BeganWith(cluster.Reach{Since: other.Since})
		}
		if related {
			ids = appendNew(ids, other.ID, maxRelated)
		}
	}
	return ids
}
