package traffic

import (
	"maps"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/wire"
)

// maxNameBytes is more than any reader gives a service's name.
const maxNameBytes = 1024

// Save writes the totals, and returns the place of each service among those written.
func (m *Meter) Save(w *wire.Writer) map[*Service]int {
	w.Count(m.time.total())
	w.Count(m.all.total())
	w.Len(len(m.services))
	places := make(map[*Service]int, len(m.services))
	for i, name := range slices.Sorted(maps.Keys(m.services)) {
		s := m.services[name]
		places[s] = i
		w.String(name)
		w.Int(s.LearnsUntil)
		w.Bool(s.LearnsErrors)
		w.Count(s.Unheard)
		w.Count(s.records.total())
	}
	return places
}

// Load fills an empty meter from what Save wrote, and returns the services in their order.
func (m *Meter) Load(r *wire.Reader) []*Service {
	m.time.base, m.all.base = r.Count(), r.Count()
	services := make([]*Service, r.Len(maxServices+1))
	for i := range services {
		s, _ := m.Service(r.String(maxNameBytes))
		s.LearnsUntil, s.LearnsErrors, s.Unheard, s.records.base = r.Int(), r.Bool(), r.Count(), r.Count()
		services[i] = s
	}
	return services
}
