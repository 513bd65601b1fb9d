package detector

import (
	"errors"
	"fmt"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/clock"
	"github.com/logtopics/logtopicsprocessor/internal/core/digest"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

// The reasons for which a detector does not count a digest that it can read.
var (
	ErrRepeated = errors.New("the digest has been counted already")
	ErrMisfit   = errors.New("the digest does not fit the detector's settings")
)

// Receipt says what became of the records that a digest stands for.
type Receipt struct {
	Counted, Backfill int64
	// OtherReading says that the agent chooses records, users or terms by other settings than the detector has.
	OtherReading bool
}

// ObserveDigest counts a digest as the records that it stands for. now is the wall time.
func (d *Detector) ObserveDigest(in *digest.Digest, now time.Time) (r Receipt, err error) {
	s := &d.settings
	if agent := (Settings{Microblog: in.Microblog, Quantum: in.Quantum}); agent.basis() != s.basis() {
		return r, fmt.Errorf("%w: its agent has %s, and the detector %s; give both the same", ErrMisfit, agent.basis(), s.basis())
	}
	if d.hear(now); !d.agents.Admit(in.Header) {
		return r, ErrRepeated
	}
	r.OtherReading = in.Reading != s.Reading
	present := false
	for _, c := range in.Cells {
		// The agent's clock has placed the records already, which vouches for their time as an observed time does.
		at, step, ok := d.place(c.Last, c.Last+1, in.Agent)
		if !ok {
			r.Backfill += int64(c.Records)
			continue
		}
		d.counter.Merge(c, at-c.Last, step)
		r.Counted, d.pending, present = r.Counted+int64(c.Records), d.pending+1, present || step == d.step
		d.bound(step, 1)
	}
	if d.awaitsAgents = d.pending > 0; present && d.agents.Heard(in.Agent, d.step) {
		d.judgePart()
	}
	return r, nil
}

// Digester counts messages as a Detector does, and hands each quantum's cells on as digests. It has nothing to learn or store.
// It is not safe for concurrent use.
type Digester struct {
	header  digest.Header
	clock   *clock.Clock
	counter *cell.Counter
	step    int64
	pending int
	sentAt  int64 // a wall time
	digests [][]byte
	stats   Stats
}

// NewDigester returns a digester for settings whose quanta are times. agent must differ from that of every other, and of every earlier run.
func NewDigester(s Settings, agent uint64) *Digester {
	counting := cell.Settings{Samples: s.samples(), OmitExamples: s.OmitExamples, Anonymous: true, Salt: agent}
	if s.OmitExamples { // a sample is most of a body
		counting.Samples = 0
	}
	return &Digester{
		header: digest.Header{Agent: agent, Number: 1, Microblog: s.Microblog, Quantum: s.Quantum, Reading: s.Reading},
		clock:  clock.New(s.Quantum, s.Window), counter: cell.NewCounter(counting),
	}
}

// Observe counts messages in order. now is the wall time.
func (d *Digester) Observe(b *message.Batch, now time.Time) {
	wall := max(1, now.UnixNano())
	for i := range b.Messages {
		m := &b.Messages[i]
		at, ok := d.clock.Place(m.Time, m.Observed, wall, b.Sources[m.Source].Hash)
		if d.clock.Step() != d.step || d.counter.Pending() >= maxPending && d.pending >= maxPending/4 {
			d.step, d.sentAt = d.clock.Step(), wall
			d.Flush()
		}
		switch {
		case !ok:
			d.stats.Backfill++
		case d.counter.Add(b, i, at, d.clock.StepOf(at)) == nil:
			d.stats.Empty++
		default:
			d.stats.Counted++
			d.pending++
		}
	}
}

// Tick tells the digester the wall time, so that a quantum is sent when it is over though no later record comes.
// Call it several times a quantum.
func (d *Digester) Tick(now time.Time) {
	wall, quantum := now.UnixNano(), int64(d.header.Quantum)
	if d.pending > 0 && d.clock.IsOverdue(wall) && wall-d.sentAt >= quantum/2 {
		d.sentAt = wall
		d.Flush()
	}
}

// Flush makes digests of all that has been counted.
func (d *Digester) Flush() {
	digests := digest.Encode(d.header, d.counter.Take(func(step int64) bool { return step <= d.step+clock.LateQuanta }))
	d.digests, d.header.Number, d.pending = append(d.digests, digests...), d.header.Number+int64(len(digests)), 0
	d.stats.Quanta++
}

// TakeDigests returns the digests that have been made since the last call.
func (d *Digester) TakeDigests() [][]byte {
	digests := d.digests
	d.digests = nil
	return digests
}

// Stats returns the totals of records and quanta.
func (d *Digester) Stats() Stats { return d.stats }

// Size estimates the heap bytes of the digester's state, without the digests that wait to be taken.
func (d *Digester) Size() int { return 256 + d.clock.Size() + d.counter.Size() }

// Shrink sends what has been counted early, if Size is above bytes. Nothing is lost.
func (d *Digester) Shrink(bytes int) {
	if d.Size() > bytes {
		d.Flush()
		d.counter.Forget()
	}
}
