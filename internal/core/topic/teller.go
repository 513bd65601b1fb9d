package topic

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

// MaxOpensPerMinute is the most topics that one detector opens in a minute. The others wait, and the highest ranks go first.
const MaxOpensPerMinute = 10

const (
	signOfLife = 15 * time.Minute
	// growth is how many times the users last told a topic must have for an update.
	growth = 5
	// MaxRelated is the most related topics that an event names.
	MaxRelated = 5
)

// told is what the events so far have said about a topic. Its JSON form is part of the stored format.
type told struct {
	At       int64    `json:"at"` // an age
	Time     int64    `json:"time"`
	Next     int64    `json:"next"`  // the first tick at which a change may be told
	Pause    int64    `json:"pause"` // the ticks before the change after that
	Users    int      `json:"users"`
	Severity int32    `json:"severity"`
	Services []string `json:"services"`
	Shown    []uint64 `json:"lines"`
	Confined bool     `json:"confined"`
}

// Teller turns what happens to topics into events.
type Teller struct {
	// Partition tells the ids of these topics from those of other detectors.
	Partition string
	// Unlimited lifts MaxOpensPerMinute, for quanta that may pass in no time at all.
	Unlimited bool
	// Body words an event, and Related returns the ids of the other open topics that may be about the same thing.
	Body    func(*Event) string
	Related func(*Topic) []string
	// Now is set by the caller.
	Now Moment
	// HeldBack counts the topics that a storm has ever kept waiting.
	HeldBack int64

	events []Event
	opened []time.Duration // the ages at which the last topics opened
}

// Take returns the events since the last call.
func (k *Teller) Take() []Event {
	events := k.events
	k.events = nil
	return events
}

// Refresh dates a topic's event, never before a record that it counts or an earlier event, and words it.
func (k *Teller) Refresh(t *Topic) {
	e := &t.Event
	e.Time, e.State = TimeOf(max(k.Now.Time, t.LastSeen, t.Told.Time)), Updated
	e.Body = k.Body(e)
}

// Open announces as many of the topics that are ready as a storm allows: WARN and above first, and then by rank.
func (k *Teller) Open(ready []*Topic) {
	slices.SortStableFunc(ready, func(a, b *Topic) int {
		return cmp.Or(cmp.Compare(min(b.Event.Severity, message.Warn), min(a.Event.Severity, message.Warn)), cmp.Compare(b.Event.Rank, a.Event.Rank))
	})
	k.opened = slices.DeleteFunc(k.opened, func(age time.Duration) bool { return k.Unlimited || k.Now.Age-age >= time.Minute })
	room := len(ready)
	if !k.Unlimited {
		room = min(room, MaxOpensPerMinute-len(k.opened))
	}
	for _, t := range ready[room:] {
		if !t.Waited {
			t.Waited = true
			k.HeldBack++
		}
	}
	for i, t := range ready[:room] {
		e := &t.Event
		e.ID = fmt.Sprintf("%016x", xxhash.Sum64(fmt.Appendf(nil, "%s %s %q %d %d %d", k.Partition, e.Fingerprint, e.Services, e.FirstSeen.UnixNano(), k.Now.Time, i)))
		t.Born, t.Evolved, k.opened = k.Now.Tick, false, append(k.opened, k.Now.Age)
	}
	for _, t := range ready[:room] {
		k.tell(t, func(e *Event) { e.State, e.SplitFrom, e.HeldBack = Opened, t.SplitFrom, len(ready)-room })
		t.Told.Next, t.Told.Pause = k.Now.Tick+1, 1
	}
}

// Update sends an update if a topic that is still going on has news, or none has gone out for long.
// Each piece of news triples the pause before the next, so that a topic that keeps changing does not keep talking.
func (k *Teller) Update(t *Topic, goingOn bool) {
	if !t.IsOpen() {
		return
	}
	e, told := &t.Event, &t.Told
	news := e.Users >= growth*max(1, told.Users) || len(e.ConfinedTo) > 0 && !told.Confined || hasNew(e.Services, told.Services) || hasNew(t.Shown, told.Shown)
	worse := e.Severity >= message.Warn && (e.Severity-1)/4 > (told.Severity-1)/4
	if news && goingOn && k.Now.Tick >= told.Next || worse {
		told.Pause = 3 * min(max(told.Pause, 1), 1<<20)
		told.Next = k.Now.Tick + told.Pause
	} else if k.Now.Age-time.Duration(told.At) < signOfLife {
		return
	}
	k.tell(t, func(*Event) {})
}

func hasNew[T comparable](now, before []T) bool {
	return slices.ContainsFunc(now, func(item T) bool { return !slices.Contains(before, item) })
}

// Merge ends a topic that has become part of another.
func (k *Teller) Merge(t, into *Topic) {
	if t.IsOpen() {
		k.tell(t, func(e *Event) { e.State, e.MergedInto = Merged, into.Event.ID })
	}
}

// Resolve ends a topic. Only one that never grew can be spurious, the paper's mark for a burst that only faded.
func (k *Teller) Resolve(t *Topic, reason Reason, mayBeSpurious bool) {
	if t.IsOpen() {
		k.tell(t, func(e *Event) {
			e.State, e.Reason, e.PeakUsers, e.Spurious = Resolved, reason, t.PeakUsers, mayBeSpurious && !t.Evolved
			e.Duration = max(0, TimeOf(t.LastSeen).Sub(e.FirstSeen))
		})
	}
}

// tell sends the topic as it stands, in the state that set gives it.
func (k *Teller) tell(t *Topic, set func(*Event)) {
	k.Refresh(t)
	t.Event.Related = k.Related(t)
	e := t.Event
	set(&e)
	e.Body = k.Body(&e)
	k.events = append(k.events, e)

	const remembered = 64
	told := &t.Told
	told.At, told.Users, told.Severity = int64(k.Now.Age), max(told.Users, e.Users), max(told.Severity, e.Severity)
	told.Time, told.Confined = e.Time.UnixNano(), told.Confined || len(e.ConfinedTo) > 0
	for _, service := range e.Services {
		told.Services = AppendNew(told.Services, service, remembered)
	}
	for _, key := range t.Shown {
		told.Shown = AppendNew(told.Shown, key, remembered)
	}
}

// AppendNew appends an item to a list that does not have it, and has fewer than limit.
func AppendNew[T comparable](list []T, item T, limit int) []T {
	if len(list) >= limit || slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// Keep adds the events of another teller to those that Take returns.
func (k *Teller) Keep(events []Event) { k.events = append(k.events, events...) }
