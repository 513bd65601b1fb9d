// Package detector puts the stages together. It has no clock, goroutine, lock or I/O:
// the caller feeds it and collects what is ready, so any run can be replayed.
package detector

import (
	"math"
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/clock"
	"github.com/logtopics/logtopicsprocessor/internal/core/digest"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

// Cells are judged before their quantum ends once there are maxPending, or once lateRun records in a row have come late: a backlog.
const (
	maxPending = 16384
	lateRun    = 8192
)

// Detector finds topics in one stream of messages and digests. It is not safe for concurrent use.
type Detector struct {
	settings Settings
	clock    *clock.Clock
	counter  *cell.Counter
	agents   digest.Agents
	judge    judge
	teller   topic.Teller
	traces   *traces // nil unless FollowTraces was called

	step    int64         // the open quantum, or 0 before the first record
	tick    int64         // the quanta before it, less long gaps
	age     time.Duration // and their length
	silence time.Duration // the wall time that has been added to the age of topics
	lastEnd int64         // of the quantum that was last judged
	pending int           // the messages since then
	late    int           // of those, the last that were not of the open quantum

	// Wall times.
	wall, started, heardAt, judgedAt int64
	awaitsAgents                     bool

	stats Stats
}

// New returns a detector that has learned nothing.
func New(s Settings) *Detector {
	d := &Detector{settings: s, clock: clock.New(s.Quantum, s.Window), teller: topic.Teller{Partition: s.Partition}}
	d.counter = cell.NewCounter(cell.Settings{Samples: s.samples(), OmitExamples: s.OmitExamples, LinesKept: true})
	d.judge = newJudge(s, &d.teller)
	return d
}

// Observe counts messages in order, has cells judged as their times say, and sets each message's Topic. now is the wall time.
// How a stream is cut into batches does not change its events.
func (d *Detector) Observe(b *message.Batch, now time.Time) {
	if len(b.Messages) > 0 {
		d.hear(now)
	}
	for i := range b.Messages {
		m := &b.Messages[i]
		at, step, ok := d.place(m.Time, m.Observed, b.Sources[m.Source].Hash)
		if !ok {
			d.stats.Backfill++
			continue
		}
		if line := d.counter.Add(b, i, at, step); line == nil {
			d.stats.Empty++
		} else {
			d.stats.Counted++
			d.mark(m, line)
		}
		if d.pending++; d.pending == d.settings.QuantumRecords {
			d.closeRecords(false)
		} else if d.settings.QuantumRecords == 0 {
			d.bound(step, 1)
		}
	}
}

func (d *Detector) hear(now time.Time) {
	d.wall = max(1, now.UnixNano())
	if d.heardAt = d.wall; d.started == 0 {
		d.started = d.wall
	}
}

// place returns the time and step at which a record counts, and closes the open quantum if the record moves the present beyond it.
func (d *Detector) place(t, observed int64, source uint64) (at, step int64, ok bool) {
	at, ok = d.clock.Place(t, observed, d.wall, source)
	if d.settings.QuantumRecords > 0 {
		if now := d.clock.Now(); !ok || at > now {
			at = now
		}
		return at, d.tick + 1, true
	}
	if d.clock.Step() != d.step {
		d.advance()
	}
	return at, d.clock.StepOf(at), ok
}

func (d *Detector) mark(m *message.Message, line *message.Line) {
	if d.stats.OpenTopics > 0 {
		if e := d.judge.TopicOf(line); e != nil {
			m.Topic = e.ID
		}
	}
	if d.traces != nil && m.Trace != [16]byte{} {
		d.noteTrace(m.Trace, line)
	}
}

// bound keeps late records from waiting for a present that stands still, and cells from piling up.
func (d *Detector) bound(step int64, records int) {
	if d.late += records; step >= d.step-1 {
		d.late = 0
	}
	if d.late >= lateRun || d.counter.Pending() >= maxPending && d.pending >= maxPending/4 {
		d.judgePart()
	}
}

// advance closes the open quantum, and opens that of the present. However long the gap, it adds a window to the age at most.
func (d *Detector) advance() {
	step := d.clock.Step()
	switch {
	case d.clock.WasWrong() && d.stats.OpenTopics == 0:
		// A backfill has another mix of lines than the live traffic beside it, which would all look new.
		d.counter.Take(func(old int64) bool { return max(old-step, step-old) > int64(d.settings.Window) })
		d.judge, d.tick, d.age, d.lastEnd = newJudge(d.settings, &d.teller), 0, 0, 0
	case d.step != 0:
		// Where the present has leapt a gap, the few records that lay in it are judged each in their own quantum.
		for cells := d.take(); d.step != step; {
			n, next := len(cells), step
			if i := slices.IndexFunc(cells, func(c *cell.Cell) bool { return c.Step > d.step }); i >= 0 && cells[i].Step < step {
				n, next = i, cells[i].Step
			}
			d.judgeCells(cells[:n], d.endOf(d.step), false)
			quanta := min(max(1, next-d.step), int64(d.settings.Window))
			d.pass(quanta, time.Duration(quanta)*d.settings.Quantum)
			cells, d.step = cells[n:], next
		}
	}
	d.step = step
}

// closeRecords closes a quantum that is a number of records.
func (d *Detector) closeRecords(partial bool) {
	end, length := d.clock.Now(), time.Duration(0)
	if d.lastEnd != 0 {
		length = min(max(0, time.Duration(end-d.lastEnd)), time.Duration(d.settings.Window)*d.settings.Quantum)
	}
	d.step = d.tick + 1
	d.judgeCells(d.take(), end, partial)
	d.pass(1, length)
}

func (d *Detector) pass(quanta int64, length time.Duration) {
	d.tick, d.age = min(d.tick+quanta, math.MaxInt64/4), min(d.age+length, math.MaxInt64/4)
}

func (d *Detector) endOf(step int64) int64 { return (step + 1) * int64(d.settings.Quantum) }

// judgePart has the cells so far judged, in the middle of a quantum.
func (d *Detector) judgePart() { d.judgeCells(d.take(), d.endOf(d.step), true) }

// take returns all cells, but for those so far ahead that their time is still in doubt.
func (d *Detector) take() []*cell.Cell {
	present := max(d.step, d.clock.Step())
	return d.counter.Take(func(step int64) bool { return step <= present+clock.LateQuanta })
}

// judgeCells takes cells through the stages, in the open quantum.
func (d *Detector) judgeCells(cells []*cell.Cell, end int64, partial bool) {
	s, records := &d.settings, 0
	for _, c := range cells {
		records += c.Records
	}
	d.teller.Now = d.moment(d.step, end)
	d.teller.Now.Partial = partial
	d.judge.Judge(cells, d.teller.Now)

	d.lastEnd, d.pending, d.late, d.judgedAt, d.awaitsAgents = end, 0, 0, d.wall, false
	d.stats.Quanta++
	if d.stats.OpenTopics = d.judge.Len(); records > 0 {
		d.stats.CountedBy = cell.CountedBy(cells)
	}
	if s.Watch != nil {
		s.Watch(Quantum{
			End: topic.TimeOf(end), Records: records, Users: d.judge.Users(cells), Learning: d.learning(),
			Explained: d.judge.Explain(cells), Open: d.Open(), Graph: d.graph,
		})
	}
}

func (d *Detector) moment(step, end int64) topic.Moment {
	return topic.Moment{
		Time: end, Step: step, Tick: d.tick, Age: d.age + d.silence, Learning: d.learning(),
		JustStarted: d.started > 0 && time.Duration(d.wall-d.started) < d.settings.LearningPeriod && d.clock.IsLive(d.wall),
	}
}

func (d *Detector) learning() bool { return d.age < d.settings.LearningPeriod }

// Tick tells the detector the wall time. Call it several times a quantum.
//
// Wall time never moves the present. It has cells judged that no later record comes for, and it ends topics when nothing has come for long.
func (d *Detector) Tick(now time.Time) {
	s := &d.settings
	if d.wall = now.UnixNano(); d.heardAt == 0 {
		d.heardAt = d.wall
	}
	if d.clock.Now() == 0 {
		return
	}
	idle, wait := d.clock.Idle(d.wall), s.Quantum
	if d.awaitsAgents {
		wait /= 4
	}
	// A replay may pause anywhere, and must give the same events. Live records need not wait so long.
	due := idle >= wait || d.clock.IsLive(d.wall) && d.clock.IsOverdue(d.wall)
	switch silent := time.Duration(d.wall - d.heardAt); {
	case s.QuantumRecords == 0 && due && d.pending > 0 && time.Duration(d.wall-d.judgedAt) >= wait/2:
		d.judgePart()
	case silent >= max(burst.NoDataAfter, time.Duration(s.Window)*s.Quantum) && d.stats.OpenTopics > 0:
		d.abandon(d.clock.Now() + int64(idle))
	case s.QuantumRecords == 0 && silent >= 2*s.Quantum && time.Duration(d.wall-d.judgedAt) >= s.Quantum && d.stats.OpenTopics > 0:
		// Open topics go on giving signs of life, and those that a storm held back may open.
		d.silence += min(silent, time.Duration(d.wall-d.judgedAt))
		d.judgeCells(d.take(), max(d.lastEnd, d.clock.Now()+int64(idle)), true)
	}
}

// Flush has the open quantum judged, if it has messages. It is for shutdown, and resolves no topic.
func (d *Detector) Flush() {
	switch {
	case d.pending == 0:
	case d.settings.QuantumRecords > 0:
		d.closeRecords(true)
	default:
		d.judgePart()
	}
}

// Abandon resolves all open topics with the reason no_data, for a detector that will get no more messages.
func (d *Detector) Abandon() { d.abandon(d.lastEnd) }

func (d *Detector) abandon(at int64) {
	d.teller.Now = d.moment(d.step, at)
	d.judge.Abandon()
	d.stats.OpenTopics = 0
}

func (d *Detector) graph() (users map[string]int, edges []topic.Edge) {
	nodes, all := d.judge.ActiveGraph().All()
	users = make(map[string]int, len(nodes))
	for _, node := range nodes {
		users[node.Term] = node.Users.Len()
	}
	for _, e := range all {
		edges = append(edges, topic.Edge{A: e.A.Term, B: e.B.Term, Correlation: e.Correlation})
	}
	return users, edges
}

// TakeEvents returns what has happened to topics since the last call.
func (d *Detector) TakeEvents() []topic.Event { return d.teller.Take() }

// Open returns the open topics as they were last judged.
func (d *Detector) Open() []topic.Event { return d.judge.Open() }
