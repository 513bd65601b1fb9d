package cell

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

const (
	// A counter forgets a line or source that has not come for idleRounds calls of Take.
	idleRounds = 30
	// exampleQuanta is how long the example of a routine line is reused.
	exampleQuanta = 8
	// Samples are for a line that may turn out to be news: in its first freshQuanta, also after a pause, and when it has doubled. Trouble gets them now and then too.
	freshQuanta = 3
	// samplesPerRound bounds the work on titles where nearly all lines are different.
	samplesPerRound = 1024
	// maxSources bounds the resources that are told apart. Further ones count as one with no attributes.
	maxSources = 16384
	// maxSpare is the most drafts that are kept for reuse.
	maxSpare = 4096
)

// Settings are a counter's parameters.
type Settings struct {
	// Samples is the number of users whose values a cell keeps, so that a title can have those that they share.
	Samples      int
	OmitExamples bool
	// Anonymous keeps the ids of users out of examples.
	Anonymous bool
	// LinesKept says that whoever takes the cells keeps their lines, and counts them in its own size.
	LinesKept bool
	// Salt keeps the records that name no user apart from those of other counters.
	Salt uint64
}

// Counter turns messages into cells. A message costs a look-up of its kind and an append of its user.
type Counter struct {
	settings Settings
	byKind   map[uint64]*entry
	byKey    map[uint64]*entry
	sources  map[uint64]*knownSource
	last     *knownSource
	overflow Source

	drafts, spare []*draft
	round         int64
	records       uint64 // that named no user
	samplesLeft   int
	scratch       []byte

	knownBytes, draftBytes, lineBytes int
}

// entry is a line that has come of late.
type entry struct {
	latest *draft
	line   *message.Line
	round  int64
	others map[int64]*draft // by step, while it has drafts in several

	born, lastStep, exampleStep int64
	usual                       int // its records in a quantum, of late
	hasValues                   bool
	example                     string
}

type knownSource struct {
	source *Source
	round  int64
}

// NewCounter returns an empty counter.
func NewCounter(settings Settings) *Counter {
	c := &Counter{settings: settings, samplesLeft: samplesPerRound}
	c.Forget()
	return c
}

// Add counts a message of a batch as written at a time in a step. It returns its line, or nil if it says nothing.
func (c *Counter) Add(b *message.Batch, i int, at, step int64) *message.Line {
	m := &b.Messages[i]
	e := c.byKind[m.Kind]
	if e == nil {
		e = c.entryOf(b.Lines.Line(i), step)
		c.byKind[m.Kind] = e
	}
	d := e.latest
	if d == nil || d.step != step {
		if e.round = c.round; e.line.Key == 0 {
			return nil
		}
		if d = c.draftOf(e, at, step); d.records == 0 {
			c.illustrate(d, b, i)
		}
	}
	d.count(1, at, at, m.CountedBy)
	d.share(c.sourceOf(b, m.Source), 1)

	user := m.User
	if m.CountedBy == message.ByRecord {
		c.records++
		user = userset.Hash(uint64(userset.Hash(uint64(at)+c.settings.Salt))<<32 + c.records)
	}
	c.draftBytes -= d.users.Size()
	d.users.Add(user, d.limit)
	c.draftBytes += d.users.Size()
	if d.records > d.sampleFrom && c.samplesLeft > 0 && d.wants(user) {
		c.samplesLeft--
		title := b.Lines.Title(i)
		d.sample(Sample{user, title})
		c.draftBytes += 32 + len(title)
	}
	if m.Trace != [16]byte{} {
		if d.trace(m.Trace); e.line.Band != message.Routine && m.CountedBy != message.ByTrace {
			d.traces.Add(userset.Hash(xxhash.Sum64(m.Trace[:])), MaxTraces)
		}
	}
	return e.line
}

// Merge counts a cell of another counter, whose records are taken to be shift later, in a step.
func (c *Counter) Merge(from *Cell, shift, step int64) {
	e := c.entryOf(from.Line, step)
	e.round = c.round
	d := c.draftOf(e, from.First+shift, step)
	if d.example == "" && !c.settings.OmitExamples {
		d.example = from.Example
		c.draftBytes += len(d.example)
	}
	c.draftBytes -= d.size()
	defer func() { c.draftBytes += d.size() }()
	d.count(from.Records, from.First+shift, from.Last+shift, from.CountedBy)
	d.users.AddSet(from.Users, d.limit)
	d.traces.AddSet(from.Traces, MaxTraces)
	for _, s := range from.Shares {
		d.share(c.sourceWith(s.Source.ID, func() *Source { return s.Source }), s.Records)
	}
	for _, s := range from.Samples {
		if d.wants(s.User) {
			d.sample(s)
		}
	}
	for _, id := range from.TraceIDs {
		d.trace(id)
	}
}

func (c *Counter) entryOf(line *message.Line, step int64) *entry {
	e := c.byKey[line.Key]
	if e == nil {
		e = &entry{line: line, born: step, hasValues: line.Status == 0 && !line.IsDebug() && strings.Contains(line.Title, message.Mask)}
		c.byKey[line.Key] = e
		c.knownBytes, c.lineBytes = c.knownBytes+e.size(), c.lineBytes+LineSize(line)
	}
	return e
}

func (e *entry) size() int { return 144 + len(e.example) }

func (c *Counter) draftOf(e *entry, at, step int64) *draft {
	if e.latest != nil && e.latest.step != step {
		if e.others == nil {
			e.others = map[int64]*draft{}
		}
		e.others[e.latest.step], e.latest = e.latest, e.others[step]
	} else if e.latest == nil {
		e.latest = e.others[step]
	}
	if e.latest != nil {
		return e.latest
	}
	if len(c.spare) == 0 {
		c.spare, c.draftBytes = append(c.spare, new(draft)), c.draftBytes+draftBytes
	}
	d := c.spare[len(c.spare)-1]
	c.spare, c.drafts, e.latest = c.spare[:len(c.spare)-1], append(c.drafts, d), d
	d.entry, d.step, d.first, d.last, d.limit, d.round = e, step, at, at, MaxUsers(e.line), c.round
	if step-e.lastStep > exampleQuanta {
		e.born, e.usual = step, 0
	}
	if e.lastStep = max(e.lastStep, step); e.hasValues {
		d.wanted, d.sampleFrom = min(c.settings.Samples, MaxSamples), 2*e.usual
		switch fresh := step-e.born < freshQuanta; {
		case e.line.Band == message.Routine: // it takes many users to be news, so the first few need none
			d.sampleFrom = max(d.sampleFrom, d.wanted)
		case fresh || e.usual <= d.wanted || step%exampleQuanta == 0:
			d.sampleFrom = 0
		}
	}
	return d
}

func (c *Counter) illustrate(d *draft, b *message.Batch, i int) {
	if c.settings.OmitExamples {
		return
	}
	e := d.entry
	if e.line.Band == message.Routine && e.example != "" && (e.line.IsDebug() || max(d.step-e.exampleStep, e.exampleStep-d.step) < exampleQuanta) {
		d.example = e.example
		return
	}
	c.scratch = b.Lines.AppendExample(c.scratch[:0], i, c.settings.Anonymous)
	if d.example = string(c.scratch); e.line.Band == message.Routine {
		c.knownBytes += len(d.example) - len(e.example)
		e.example, e.exampleStep = d.example, d.step
	}
	c.draftBytes += len(d.example)
}

func (c *Counter) sourceOf(b *message.Batch, index int) *Source {
	s := &b.Sources[index]
	if c.last != nil && c.last.source.ID == s.Hash {
		return c.last.source
	}
	return c.sourceWith(s.Hash, func() *Source {
		return &Source{ID: s.Hash, Service: strings.Clone(strings.ToValidUTF8(s.Service, "\uFFFD")), Attributes: b.Lines.Attributes(index)}
	})
}

func (c *Counter) sourceWith(id uint64, describe func() *Source) *Source {
	known := c.sources[id]
	if known == nil {
		if len(c.sources) >= maxSources {
			return &c.overflow
		}
		known = &knownSource{source: describe()}
		c.sources[id] = known
		c.knownBytes += 64 + known.source.Size()
	}
	known.round, c.last = c.round, known
	return known.source
}

// Pending returns the number of cells that are being counted.
func (c *Counter) Pending() int { return len(c.drafts) }

// Take hands out the cells of the steps that are ripe, the earliest first. A cell that stays unripe for long is dropped: its time was a stray's.
func (c *Counter) Take(ripe func(step int64) bool) (cells []*Cell) {
	cells, c.draftBytes = make([]*Cell, 0, len(c.drafts)), 0
	c.drafts = slices.DeleteFunc(c.drafts, func(d *draft) bool {
		isRipe, e := ripe(d.step), d.entry
		if !isRipe && c.round-d.round < idleRounds {
			e.round, c.draftBytes = c.round, c.draftBytes+d.size()+len(d.example)
			return false
		}
		if delete(e.others, d.step); len(e.others) == 0 {
			e.others = nil
		}
		if e.latest == d {
			e.latest = nil
		}
		e.usual = max(d.records, e.usual*7/8)
		if cell := d.finish(); isRipe {
			cells = append(cells, cell)
		}
		if len(c.spare) < maxSpare {
			c.spare = append(c.spare, d)
		}
		return true
	})
	slices.SortStableFunc(cells, func(a, b *Cell) int { return cmp.Compare(a.Step, b.Step) })
	for _, d := range c.spare {
		c.draftBytes += d.size()
	}
	c.samplesLeft, c.last = samplesPerRound, nil
	if c.round++; c.round%(idleRounds/3) == 0 {
		c.sweep(len(cells))
	}
	if c.settings.LinesKept {
		c.lineBytes = 0
	}
	return cells
}

func (c *Counter) sweep(drafts int) {
	idle := func(_ uint64, e *entry) bool { return c.round-e.round > idleRounds }
	maps.DeleteFunc(c.byKind, idle)
	maps.DeleteFunc(c.byKey, idle)
	maps.DeleteFunc(c.sources, func(_ uint64, s *knownSource) bool { return c.round-s.round > idleRounds })
	c.knownBytes, c.lineBytes, c.spare = 0, 0, slices.Delete(c.spare, min(len(c.spare), 2*drafts), len(c.spare))
	for _, e := range c.byKey {
		c.knownBytes, c.lineBytes = c.knownBytes+e.size(), c.lineBytes+LineSize(e.line)
	}
	for _, s := range c.sources {
		c.knownBytes += 64 + s.source.Size()
	}
}

// Forget frees all that only saves work. The cells that are being counted stay.
func (c *Counter) Forget() {
	c.byKind, c.byKey, c.sources = map[uint64]*entry{}, map[uint64]*entry{}, map[uint64]*knownSource{}
	c.last, c.spare, c.knownBytes, c.draftBytes, c.lineBytes = nil, nil, 0, 0, 0
	for _, d := range c.drafts {
		if c.draftBytes += d.size() + len(d.example); c.byKey[d.entry.line.Key] == nil {
			c.byKey[d.entry.line.Key], c.knownBytes = d.entry, c.knownBytes+d.entry.size()
			c.lineBytes += LineSize(d.entry.line)
		}
	}
}

// Size estimates the counter's memory in bytes.
func (c *Counter) Size() int {
	return 256 + 40*len(c.byKind) + c.knownBytes + c.draftBytes + c.lineBytes
}
