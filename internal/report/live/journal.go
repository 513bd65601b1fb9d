package live

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"time"
	"unsafe"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/board"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
)

const (
	// A topic that has closed is kept for recentFor, while it is among the last maxRecent.
	recentFor = 24 * time.Hour
	maxRecent = 100

	// patience is how long a topic that its detector no longer has may wait for its last event.
	patience = time.Minute
)

// journal is the board.Feed of one source.
type journal struct {
	wall   *Wall
	source board.Source

	mu      sync.Mutex
	open    map[string]*entry
	recent  []*entry // in the order in which they closed
	size    int      // of open and recent
	traffic [spans]ring
	users   tally
	heard   time.Time // the wall time at which records were last judged, or else at which the source came
}

type entry struct {
	Topic
	size    int
	touched time.Time // by the wall clock
}

func newJournal(w *Wall, source board.Source) *journal {
	j := &journal{wall: w, source: source, open: map[string]*entry{}, heard: w.now()}
	for span := range spans {
		j.traffic[span].step = span.step(source.Settings.Quantum)
	}
	return j
}

func (j *journal) Watch(key partition.Key, q detector.Quantum) {
	now := j.wall.now()
	j.mu.Lock()
	defer j.mu.Unlock()
	if q.Records > 0 {
		j.heard, q.Users = now, j.users.more(key, &q)
		for span := range spans {
			j.traffic[span].add(&q, now)
		}
	}
	for i := range q.Open {
		e := j.entryOf(key, &q.Open[i], now)
		e.Observe(&q.Open[i])
		j.weigh(e)
	}
	j.trim(now)
}

func (j *journal) Report(key partition.Key, events []topic.Event) {
	now := j.wall.now()
	j.mu.Lock()
	defer j.mu.Unlock()
	for i := range events {
		e := j.entryOf(key, &events[i], now)
		if events[i].State == topic.Opened {
			e.OpenedAt = events[i].Time
		}
		if e.Tell(&events[i]); e.IsOpen() {
			e.Title, e.Fingerprint = e.Last.Title, e.Last.Fingerprint // as in the alert that leads here
		} else {
			delete(j.open, e.ID)
			j.recent = append(j.recent, e)
		}
		j.weigh(e)
	}
	j.trim(now)
}

func (j *journal) Size() int {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.size
}

func (j *journal) Close() { j.wall.detach(j) }

func (j *journal) entryOf(key partition.Key, event *topic.Event, now time.Time) *entry {
	e := j.open[event.ID]
	if e == nil {
		e = &entry{Topic: Topic{recap.NewTopic(&j.source.Settings, key, event), key}}
		e.OpenedAt = time.Time{} // unknown, if it opened before a restart or while there was no room
		e.Last.State = cmp.Or(event.State, topic.Updated)
		j.open[event.ID] = e
	}
	e.touched = now
	return e
}

// weigh brings the size of an entry, and so of the journal, up to date.
func (j *journal) weigh(e *entry) {
	const overhead = 256 // the entry, its place in the map, and what the allocator rounds up
	size := overhead + int(unsafe.Sizeof(*e.Topic.Topic)) + 2*len(e.Key) + cap(e.Series)*int(unsafe.Sizeof(recap.Sample{}))
	for _, event := range []*topic.Event{&e.Event, &e.Last} {
		size += len(event.Title) + len(event.Body) + 16*cap(event.TraceIDs) + cap(event.Edges)*int(unsafe.Sizeof(topic.Edge{}))
		for _, text := range slices.Concat(event.Terms, event.Examples, event.Services, event.ConfinedTo, event.Related) {
			size += 32 + len(text)
		}
	}
	j.size, e.size = j.size+size-e.size, size
}

// trim forgets the topics that closed longest ago and, if the memory asks for more, the open ones of least weight.
func (j *journal) trim(now time.Time) {
	for len(j.recent) > 0 && (j.size > j.source.MaxBytes || len(j.recent) > maxRecent || now.Sub(j.recent[0].touched) > recentFor) {
		j.size -= j.recent[0].size
		j.recent = slices.Delete(j.recent, 0, 1)
	}
	if j.size <= j.source.MaxBytes {
		return
	}
	// Making a tenth more room than is needed keeps a storm from sorting for every partition.
	for _, e := range slices.SortedFunc(maps.Values(j.open), func(a, b *entry) int { return recap.ByWeight(b.Topic.Topic, a.Topic.Topic) }) {
		if j.size <= j.source.MaxBytes/10*9 {
			break
		}
		j.forget(e)
	}
}

func (j *journal) forget(e *entry) {
	j.size -= e.size
	delete(j.open, e.ID)
}

// look adds the source to a scene. With named, its name goes before those of its partitions.
func (j *journal) look(s *Scene, named bool) {
	began := j.wall.now()
	s.Detectors = append(s.Detectors, Detector{Name: j.source.Name, Settings: &j.source.Settings})
	j.source.Look(func(key partition.Key, sight detector.Sight, open []topic.Event) {
		j.confirm(key, open)
		s.Open += len(open)
		if sight.Now.After(s.Now) {
			s.Now = sight.Now
		}
		where := recap.Labels(key)
		if named {
			where = slices.Insert(where, 0, j.source.Name)
		}
		s.add(where, &sight)
	})

	j.mu.Lock()
	defer j.mu.Unlock()
	s.Detectors[len(s.Detectors)-1].Silence = began.Sub(j.heard)
	for _, e := range j.open {
		if began.Sub(e.touched) > patience {
			j.forget(e)
		}
	}
	j.trim(began)
	for _, e := range slices.AppendSeq(slices.Clone(j.recent), maps.Values(j.open)) {
		t := *e.Topic.Topic
		t.Series = slices.Clone(t.Series)
		s.Topics = append(s.Topics, Topic{&t, e.Key})
	}
}

// confirm notes that topics are open. After a restart they are so before any quantum has closed.
func (j *journal) confirm(key partition.Key, open []topic.Event) {
	now := j.wall.now()
	j.mu.Lock()
	defer j.mu.Unlock()
	for i := range open {
		j.weigh(j.entryOf(key, &open[i], now))
	}
	j.trim(now)
}
