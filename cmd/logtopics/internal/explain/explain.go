// Package explain sums up, in bounded memory, how the detector read and judged chosen lines over a whole run.
package explain

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
)

// maxLines is the most kinds of line that are followed. At that many, the less telling half is forgotten.
const maxLines = 10_000

// Line is a kind of line, with all that was decided about it.
type Line struct {
	// Verdict is the one with most users. Its Records are those of all.
	detector.Verdict
	Key partition.Key
	// From and To are the ends of the first and the last quantum that had it.
	From, To time.Time
	// Rulings has one entry for each rule that held it back, and one for the topics that it was in, in the order in which they first did.
	Rulings []Ruling
}

// Ruling sums up the verdicts on a line that have the same reason.
type Ruling struct {
	// Verdict is the one whose users were furthest above those expected. Its Records are those of all.
	detector.Verdict
	// Topics counts the topics that the line was in, if it has no Why.
	Topics int

	lastTopic string
}

// Ledger gathers verdicts. The zero Ledger is ready for use.
type Ledger struct {
	// Records counts those of all lines. Forgot says that there were too many lines to follow.
	Records int
	Forgot  bool

	lines map[lineKey]*Line
}

type lineKey struct {
	partition partition.Key
	line      uint64
}

// Watch is the engine's hook for a closed quantum.
func (l *Ledger) Watch(key partition.Key, q detector.Quantum) {
	if l.lines == nil {
		l.lines = map[lineKey]*Line{}
	}
	for _, v := range q.Explained {
		line := l.lines[lineKey{key, v.Line}]
		if line == nil {
			l.makeRoom()
			line = &Line{Key: key, From: q.End, To: q.End}
			l.lines[lineKey{key, v.Line}] = line
		}
		l.Records += v.Records
		line.add(v, q.End)
	}
}

func (l *Ledger) makeRoom() {
	if len(l.lines) < maxLines {
		return
	}
	l.Forgot = true
	for _, line := range l.Lines()[maxLines/2:] {
		delete(l.lines, lineKey{line.Key, line.Line})
	}
}

func (l *Line) add(v detector.Verdict, end time.Time) {
	if end.Before(l.From) {
		l.From = end
	} else if end.After(l.To) {
		l.To = end
	}
	merge(&l.Verdict, v, len(l.Rulings) == 0 || v.Users > l.Users)

	i := slices.IndexFunc(l.Rulings, func(r Ruling) bool { return r.Why == v.Why })
	isNew := i < 0
	if isNew {
		i, l.Rulings = len(l.Rulings), append(l.Rulings, Ruling{})
	}
	r := &l.Rulings[i]
	v.Words, v.Example = nil, ""
	merge(&r.Verdict, v, isNew || excess(&v) > excess(&r.Verdict))
	if v.Topic != r.lastTopic {
		r.Topics, r.lastTopic = r.Topics+1, v.Topic
	}
}

func excess(v *detector.Verdict) float64 { return float64(v.Users) - v.Expected }

// merge adds the records of v to sum and, if v is more telling, takes all else from it.
func merge(sum *detector.Verdict, v detector.Verdict, moreTelling bool) {
	if v.Records += sum.Records; moreTelling {
		*sum = v
	}
	sum.Records = v.Records
}

// Lines returns those of WARN and above first, and then those with more users.
func (l *Ledger) Lines() []*Line {
	return slices.SortedFunc(maps.Values(l.lines), func(a, b *Line) int {
		return cmp.Or(
			recap.First(a.Severity >= message.Warn, b.Severity >= message.Warn),
			cmp.Compare(b.Users, a.Users), cmp.Compare(b.Records, a.Records), cmp.Compare(a.Key, b.Key), cmp.Compare(a.Line, b.Line))
	})
}
