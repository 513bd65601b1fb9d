package window

import (
	"cmp"
	"slices"
	"sync"

	"github.com/logtopics/logtopicsprocessor/internal/userset"
)

// maxRecordsPerUser caps what the users of one line add to a quantum's volume, so that a flood adds little.
const maxRecordsPerUser = 32

// Summary describes a closed quantum.
type Summary struct {
	Records   int
	Users     float64
	Volume    float64 // the records of routine lines that are in no topic, less floods
	CountedBy string  // what stood for a user in most records
}

// Close ends the open quantum, and counts its users for each feature in the table. The table must be closed next.
func (w *Window) Close() Summary {
	quantum := w.table.Quantum + 1
	summary := w.summarize()
	summary.Users = w.spread(&w.active[quantum%int64(len(w.active))])
	for _, l := range w.open {
		l.cells, l.open = append(l.cells, l.open), Cell{}
	}
	clear(w.open)
	w.open = w.open[:0]
	w.pairs.clear()

	oldest := quantum - int64(w.settings.Quanta) + 1
	w.drop(func(l *Line) bool {
		l.expire(oldest)
		w.lineBytes += l.resize()
		return len(l.cells) == 0
	})
	w.sources.close(w.settings.Quanta)
	return summary
}

func (w *Window) summarize() (s Summary) {
	var countedBy Majority
	for _, l := range w.open {
		records := int(l.open.Records)
		s.Records += records
		countedBy.Add(l.CountedBy, records)
		if !l.Trouble && l.Tag == 0 {
			s.Volume += float64(min(records, maxRecordsPerUser*int(l.open.count)*l.open.Level.Weight()))
		}
	}
	s.CountedBy = countedBy.Leader()
	return s
}

// Majority finds the name with the most weight among a few.
type Majority []weighted

type weighted struct {
	name   string
	weight int
}

// Add adds weight to a name.
func (m *Majority) Add(name string, weight int) {
	for i := range *m {
		if (*m)[i].name == name {
			(*m)[i].weight += weight
			return
		}
	}
	*m = append(*m, weighted{name, weight})
}

// Leader returns the name with the most weight, or "" if there is none.
func (m Majority) Leader() string {
	if len(m) == 0 {
		return ""
	}
	return slices.MaxFunc(m, func(a, b weighted) int { return cmp.Compare(a.weight, b.weight) }).name
}

// spread counts each user once for every feature of their lines. It returns the number of users, and fills active with a sample.
//
// Where lines are sampled, a user counts for a feature with the weight of the fullest sample in which they have it.
// That is the inverse of their chance to be seen with it at all, so the count is unbiased, and exact for rare lines.
func (w *Window) spread(active *userset.Set) (users float64) {
	slices.SortStableFunc(w.open, func(a, b *Line) int { return cmp.Compare(b.open.Level, a.open.Level) })
	byUser := userLists.Get().(*lists)
	defer userLists.Put(byUser)
	byUser.fill(w.open)

	*active = userset.Set{Users: active.Users[:0]}
	if len(w.open) > 0 {
		active.Level = w.open[0].open.Level
	}
	for len(byUser.heads)>>active.Level > routineSample {
		active.Level++
	}
	for i, head := range byUser.heads {
		if head.user <= active.Level.Max() {
			active.Users = append(active.Users, head.user)
		}
		users += float64(w.open[byUser.links[head.first].line].open.Level.Weight())
		for at := head.first; at >= 0; at = byUser.links[at].next {
			l := w.open[byUser.links[at].line]
			weight := float32(l.open.Level.Weight())
			for t := range l.Terms {
				w.table.Count(l.Terms[t].Feature, uint32(i+1), weight)
			}
			if l.Shape != nil {
				w.table.Count(l.Shape, uint32(i+1), weight)
			}
		}
	}
	return users
}

// lists holds the lines of each user, in the reverse of the order in which they were added.
type lists struct {
	slots []int32 // an open-addressed table of indexes into heads, plus one
	heads []head
	links []link
}

type head struct {
	user  uint32
	first int32
}

type link struct{ line, next int32 }

var userLists = sync.Pool{New: func() any { return new(lists) }}

func (s *lists) fill(lines []*Line) {
	pairs := 0
	for _, l := range lines {
		pairs += int(l.open.count)
	}
	size := tableSize(pairs)
	s.slots, s.heads, s.links = slices.Grow(s.slots[:0], size)[:size], s.heads[:0], s.links[:0]
	clear(s.slots)
	for line, l := range lines {
		for _, user := range l.openUsers() {
			i := slotOf(uint64(user), size)
			for s.slots[i] != 0 && s.heads[s.slots[i]-1].user != user {
				i = (i + 1) & (size - 1)
			}
			if s.slots[i] == 0 {
				s.heads = append(s.heads, head{user, -1})
				s.slots[i] = int32(len(s.heads))
			}
			h := &s.heads[s.slots[i]-1]
			s.links = append(s.links, link{int32(line), h.first})
			h.first = int32(len(s.links) - 1)
		}
	}
}
