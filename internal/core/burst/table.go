// Package burst learns how many users each line usually has, finds the lines that far more have now, and says which of those are news.
//
// A cell counts for the pattern of its line and, unless the line is routine, for the pool of its template. A pattern bursts if its
// latest quanta, however many, are a surprise beside all that came before them (rise.go). The burst lasts until its sources have shown
// that it is over (life.go), and is news unless the like has been seen (verdict.go).
package burst

import (
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/source"
	"github.com/logtopics/logtopicsprocessor/internal/core/template"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/core/traffic"
)

// Settings are a table's parameters.
type Settings struct {
	MinUsers       int
	Window         int
	Quantum        time.Duration
	LearningPeriod time.Duration
	NormalAfter    time.Duration
}

// Lull returns the least number of quanta without a sign of a burst that end it.
func (s Settings) Lull() int64 { return int64(max(2, min(15, s.Window/2))) }

func (s Settings) quanta(d time.Duration) int64 { return int64(d / s.Quantum) }

// Table holds all patterns.
type Table struct {
	Traffic *traffic.Meter

	settings  Settings
	sources   *source.Table
	templates template.Index
	byKey     map[uint64]*pattern
	all       []*pattern // the oldest first
	recent    []*pattern // those with tallies
	changed   []*pattern
	bursts    []*Burst
	misses    []Miss
	v1        v1Baseline

	now             topic.Moment
	learnedAt       int64 // the first step after the learning period, or 0 within it
	agedAt, fadedAt int64 // ticks
	bytes           int
}

// NewTable returns an empty table, which asks sources how long records may be held back.
func NewTable(settings Settings, sources *source.Table) *Table {
	return &Table{
		Traffic: traffic.NewMeter(settings.Window, max(reach, int64(settings.Window))), settings: settings, sources: sources,
		byKey: map[uint64]*pattern{},
	}
}

// Judge takes cells in the order of their steps. It returns all bursts, the oldest first, with those that have just ended.
// The slice lasts until the next call.
func (t *Table) Judge(cells []*cell.Cell, now topic.Moment) []*Burst {
	t.bursts = slices.DeleteFunc(t.bursts, func(b *Burst) bool {
		b.Changed = false
		return b.End != ""
	})
	t.now, t.misses = now, t.misses[:0]
	if t.learnedAt == 0 && !now.Learning {
		t.endLearning()
	}
	for _, c := range cells {
		s, isNew := t.Traffic.Service(c.Line.Service)
		if isNew {
			t.meet(s, c.Step, cells)
		}
		if s.First == 0 || c.Step < s.First {
			s.First = c.Step
		}
	}
	t.Traffic.Add(cells, now.Tick)

	lines := make([]*pattern, len(cells))
	for i, c := range cells {
		if lines[i] = t.patternOf(c.Line); !c.Line.IsDebug() {
			t.add(lines[i], c)
		}
	}
	t.examine()
	// A pool is left with what the bursts of its lines do not explain. A template's first line stays out, as it may be common.
	for i, p := range lines {
		if p.template != 0 && p.burst == nil && p.template != ^p.key {
			t.add(t.poolOf(p, cells[i].Line), cells[i])
		}
	}
	t.examine()

	for _, b := range t.bursts {
		if b.Changed && b.Why != News {
			b.Why = t.verdict(b)
		}
	}
	for _, b := range t.bursts {
		if b.End == "" && !now.Partial {
			t.endIfOver(b)
		}
	}
	t.upkeep()
	return t.bursts
}

// meet gives a new service a learning period of its own if it was there all along, and its records come only now.
// One that really is new gets it only for its routine lines and warnings. For its errors, and for a service that says nothing routine,
// the silence so far is the baseline.
func (t *Table) meet(s *traffic.Service, step int64, cells []*cell.Cell) {
	period := t.settings.quanta(t.settings.LearningPeriod)
	behind := t.now.Step-step > max(period, int64(t.settings.Window))
	routine := slices.ContainsFunc(cells, func(c *cell.Cell) bool { return c.Line.Service == s.Name && c.Line.Band == message.Routine })
	if t.learnedAt != 0 && period > 0 && (behind || routine) {
		// A backlog can fill the detector's learning period in seconds, before the live services are heard.
		s.LearnsUntil, s.LearnsErrors, s.Unheard = step+period, behind || t.now.JustStarted, t.Traffic.Before(s, step).Quanta
	}
}

func (p *pattern) learnsWithService() bool {
	return p.severity < message.Error || p.service.LearnsErrors
}

// judgedFrom returns the first step in which a pattern's burst can be news. A service whose clock is behind has learned enough the earlier.
func (t *Table) judgedFrom(p *pattern) int64 {
	from := min(t.learnedAt, p.service.First+t.settings.quanta(t.settings.LearningPeriod))
	if p.learnsWithService() {
		return max(from, p.service.LearnsUntil)
	}
	return from
}

// past returns the volume from which a pattern has learned before a step.
func (t *Table) past(p *pattern, step int64) traffic.Volume {
	v := t.Traffic.Before(p.service, step)
	if p.learnsWithService() {
		v.Quanta = max(0, v.Quanta-p.service.Unheard)
	}
	return v
}

func (t *Table) patternOf(l *message.Line) *pattern {
	p := t.byKey[l.Key]
	if p == nil {
		p = t.newPattern(l.Key, l)
		switch {
		case l.Status != 0:
			p.template = template.KeyOfStatus(l)
		case l.Band != message.Routine:
			p.template = t.templates.Of(l).Key
		}
		t.seedLine(p, l)
	}
	return p
}

func (t *Table) poolOf(p *pattern, l *message.Line) *pattern {
	pool := t.byKey[p.template]
	if pool == nil {
		pool = t.newPattern(p.template, l)
		pool.template = pool.key
		t.seedPool(pool, l)
	}
	return pool
}

func (t *Table) newPattern(key uint64, l *message.Line) *pattern {
	service, _ := t.Traffic.Service(l.Service)
	p := &pattern{key: key, service: service, severity: l.Severity, band: l.Band, status: l.Status != 0}
	t.insert(p)
	return p
}

func (t *Table) insert(p *pattern) {
	t.byKey[p.key], t.all = p, append(t.all, p)
	t.resize(p)
}

func (t *Table) add(p *pattern, c *cell.Cell) {
	if c.Step < p.floor {
		return
	}
	bytes := p.add(c, t.now.Tick)
	if !p.listed {
		p.listed, t.recent = true, append(t.recent, p)
	}
	if p.size, t.bytes = p.size+int32(bytes), t.bytes+bytes; !p.changed {
		p.changed, t.changed = true, append(t.changed, p)
	}
}

// examine goes through the quanta that have gained cells, in the order in which they were written.
func (t *Table) examine() {
	for _, p := range t.changed {
		first := len(p.tallies)
		for i := range p.tallies {
			if p.tallies[i].changed {
				p.tallies[i].settle(p)
				first = min(first, i)
			}
		}
		for step := p.tallies[first].step; ; step++ {
			// The end of a burst takes tallies away, so each is looked up anew.
			i, _ := p.search(step)
			if i == len(p.tallies) {
				break
			}
			if step = p.tallies[i].step; p.tallies[i].changed {
				p.tallies[i].changed = false
				t.examineStep(p, step)
			}
		}
		p.changed = false
	}
	clear(t.changed)
	t.changed = t.changed[:0]
}

func (t *Table) examineStep(p *pattern, step int64) {
	if b := p.burst; b != nil && b.Why == Learning && t.learnedAt != 0 && step >= t.judgedFrom(p) {
		t.end(b, topic.Ended)
	}
	i, _ := p.search(step)
	if p.burst != nil {
		t.follow(p.burst, i)
	} else if from, ok := t.rise(p, i); ok {
		t.begin(p, from, i)
	}
}

// endLearning ends the bursts of the learning period, which are only there to be remembered.
func (t *Table) endLearning() {
	t.learnedAt = max(1, t.now.Step)
	for _, b := range t.bursts {
		t.end(b, topic.Ended)
	}
}

// Len returns the number of patterns.
func (t *Table) Len() int { return len(t.all) }

// TemplateOf returns the key of the template that a line has or would have, or 0.
func (t *Table) TemplateOf(l *message.Line) uint64 {
	if p := t.byKey[l.Key]; p != nil {
		return p.template
	}
	if l.Status != 0 {
		return template.KeyOfStatus(l)
	}
	if found := t.templates.Find(l); found != nil {
		return found.Key
	}
	return 0
}

// Usual returns the users that a line usually has in a quantum.
func (t *Table) Usual(l *message.Line) float64 {
	p := t.byKey[l.Key]
	switch {
	case p == nil:
		return 0
	case p.burst != nil:
		return p.burst.before.users / max(1, p.burst.past.Quanta)
	}
	return p.before(len(p.tallies)).users / max(1, t.past(p, t.now.Step+1).Quanta)
}
