// Package traffic measures how much there was to go wrong: time, routine records and active users, by when they were written.
package traffic

import (
	"iter"
	"maps"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

const (
	// maxRecordsPerUser caps what the users of one line add to a quantum's traffic, so that a flood adds little.
	maxRecordsPerUser = 32
	// maxServices bounds the services that are told apart. Further ones count as the one with no name.
	maxServices = 4096
	// activeSample is the most users that a service keeps of each quantum.
	activeSample = 256
	// steadyRecords is the least traffic from which a change in it can be told.
	steadyRecords = 30
	// MaxSurge bounds how far a rise in traffic explains anything where that traffic may be the fault's own.
	MaxSurge = 8
)

// Volume is the size of a stretch of time.
type Volume struct {
	Quanta   float64 // in which records came, with a window at most for each silence
	All, Own float64 // the routine records of all services, and of one
}

// Less returns the volume without an earlier part of it.
func (v Volume) Less(w Volume) Volume {
	return Volume{max(0, v.Quanta-w.Quanta), max(0, v.All-w.All), max(0, v.Own-w.Own)}
}

// Over returns how many times the past a span is, by whichever of time, all traffic and the service's own makes it the largest.
// So a surge is no burst, and nor is what goes on when other sources are late or users have left for the night.
func (v Volume) Over(past Volume) float64 {
	ratio := v.Quanta / past.Quanta
	if past.All >= steadyRecords {
		ratio = max(ratio, v.All/past.All)
	}
	if past.Own >= steadyRecords {
		ratio = max(ratio, min(v.Own/past.Own, MaxSurge*v.Quanta/past.Quanta))
	}
	return ratio
}

// Service is the traffic of one service.
type Service struct {
	Name string
	// First is the earliest step that it has been heard in since the detector was started, or 0.
	First int64
	// A service may have a learning period of its own, for all its lines or all but its errors.
	// LearnsUntil is the first step after that period, and Unheard the quanta before it.
	LearnsUntil  int64
	LearnsErrors bool
	Unheard      float64

	records sums
	recent  []quantum
}

// quantum is who was active in one step of a service.
type quantum struct {
	step, came int64
	users      userset.Set
	records    int
	countedBy  string
}

// Meter holds the traffic of all services.
type Meter struct {
	window, kept int64
	time         spells
	all          sums
	services     map[string]*Service
	bytes        int
}

// NewMeter returns a meter that knows users for window quanta, and tells the records of each step apart for kept quanta.
func NewMeter(window int, kept int64) *Meter {
	return &Meter{window: int64(window), kept: kept, services: map[string]*Service{}}
}

// Service returns a service, and whether it is new.
func (m *Meter) Service(name string) (s *Service, isNew bool) {
	if s = m.services[name]; s == nil && len(m.services) >= maxServices {
		name, s = "", m.services[""]
	}
	if isNew = s == nil; isNew {
		s = &Service{Name: name}
		m.services[name], m.bytes = s, m.bytes+s.size()
	}
	return s, isNew
}

// Add takes the cells, in the order of their steps, that have come by a tick.
func (m *Meter) Add(cells []*cell.Cell, tick int64) {
	type tally struct {
		quantum
		sampler userset.Sampler
		routine float64
		most    int
	}
	tallies := map[*Service]*tally{}
	var order []*Service
	for i, c := range cells {
		s, _ := m.Service(c.Line.Service)
		t := tallies[s]
		if t == nil {
			t = new(tally)
			tallies[s], order = t, append(order, s)
		}
		t.sampler.AddSet(c.Users, activeSample)
		if t.records += c.Records; c.Records > t.most {
			t.most, t.countedBy = c.Records, c.CountedBy
		}
		if c.Line.Band == message.Routine {
			t.routine += float64(min(c.Records, maxRecordsPerUser*max(1, c.Users.Len())))
		}
		if i+1 < len(cells) && cells[i+1].Step == c.Step {
			continue
		}
		var all float64
		for _, s := range order {
			t := tallies[s]
			t.step, t.came, t.users = c.Step, tick, t.sampler.Set(activeSample)
			s.records.add(c.Step, tick, t.routine)
			s.note(t.quantum)
			all, m.bytes = all+t.routine, m.bytes+quantumBytes+4*len(t.users.Users)
		}
		m.time.add(c.Step, m.window)
		m.all.add(c.Step, tick, all)
		clear(tallies)
		order = order[:0]
	}
}

func (s *Service) note(q quantum) {
	i := slices.IndexFunc(s.recent, func(r quantum) bool { return r.step == q.step })
	if i < 0 {
		s.recent = append(s.recent, q)
		return
	}
	var both userset.Sampler
	both.AddSet(s.recent[i].users, activeSample)
	both.AddSet(q.users, activeSample)
	q.users, q.records = both.Set(activeSample), q.records+s.recent[i].records
	s.recent[i] = q
}

// Before returns the volume of all that precedes a step.
func (m *Meter) Before(s *Service, step int64) Volume {
	return Volume{m.time.before(step), m.all.before(step), s.records.before(step)}
}

// Between returns the volume of the steps from first to last.
func (m *Meter) Between(s *Service, first, last int64) Volume {
	return m.Before(s, last+1).Less(m.Before(s, first))
}

// Active estimates the users of a service, or with nil of all, in those of the steps from first to last that have come of late.
func (m *Meter) Active(only *Service, first, last int64) int {
	union := userset.NewUnion()
	defer union.Free()
	for _, s := range m.services {
		for i := 0; i < len(s.recent) && (only == nil || s == only); i++ {
			if q := &s.recent[i]; first <= q.step && q.step <= last {
				union.Add(q.users.Level, q.users.Users)
			}
		}
	}
	return union.Len()
}

// Services yields all services, in no order.
func (m *Meter) Services() iter.Seq[*Service] { return maps.Values(m.services) }

// Recent returns a service's records that have come within the window, and what stood for a user in most quanta of them.
func (s *Service) Recent() (records int, countedBy string) {
	units := map[string]int{}
	for _, q := range s.recent {
		records += q.records
		if units[q.countedBy] += q.records; units[q.countedBy] > units[countedBy] {
			countedBy = q.countedBy
		}
	}
	return records, countedBy
}

// Age forgets the details of what came long before a tick, when the present is in a step.
func (m *Meter) Age(step, tick, late int64) {
	m.time.fold(step - late - m.kept)
	m.all.fold(tick - m.kept)
	m.bytes = 0
	for _, s := range m.services {
		s.records.fold(tick - m.kept)
		if s.recent = slices.DeleteFunc(s.recent, func(q quantum) bool { return tick-q.came > m.window }); cap(s.recent) > 4*len(s.recent) {
			s.recent = slices.Clone(s.recent)
		}
		m.bytes += s.size()
	}
}

// Fade makes all that has been measured count less, and forgets the idle services that are not needed.
func (m *Meter) Fade(factor float64, needed map[*Service]bool) {
	m.time.fade(factor)
	m.all.fade(factor)
	for name, s := range m.services {
		s.records.fade(factor)
		if s.Unheard *= factor; !needed[s] && len(s.recent) == 0 {
			delete(m.services, name)
			m.bytes -= s.size()
		}
	}
}

// Thin halves the samples of users until each has at most limit.
func (m *Meter) Thin(limit int) {
	m.bytes = 0
	for _, s := range m.services {
		for i := range s.recent {
			s.recent[i].users = s.recent[i].users.Thinned(limit)
		}
		m.bytes += s.size()
	}
}

// Seed adds to the past: the quanta and the routine records of all services or, if s is not nil, the records of that one.
func (m *Meter) Seed(s *Service, quanta, records float64) {
	if s != nil {
		s.records.base += records
	} else {
		m.time.base, m.all.base = m.time.base+quanta, m.all.base+records
	}
}

const quantumBytes = 80

func (s *Service) size() int {
	size := 160 + len(s.Name) + s.records.size() + quantumBytes*cap(s.recent)
	for _, q := range s.recent {
		size += 4 * cap(q.users.Users)
	}
	return size
}

// Size estimates the meter's memory in bytes.
func (m *Meter) Size() int { return 128 + m.bytes + m.all.size() + 16*cap(m.time.list) }
