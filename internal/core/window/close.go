package window

import (
	"cmp"
	"slices"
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
	seen := scratches.Get().(*scratch)
	defer scratches.Put(seen)
	for _, l := range w.open {
		l.settle(seen)
	}
	summary := w.summarize()
	summary.Users = w.spread(seen, &w.active[quantum%int64(len(w.active))])
	for _, l := range w.open {
		l.cells, l.open = append(l.cells, l.open), Cell{}
	}
	clear(w.open)
	w.open = w.open[:0]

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
