package detector

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/source"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/core/wording"
)

// Bounds on a Sight.
const (
	maxQuiet    = 32
	quietBytes  = 400
	maxServices = 100
	maxSources  = 20
	// A source lags from lagQuanta on. It has stopped if it had sent in stopQuanta in a row, and has now missed as many.
	lagQuanta  = 6
	stopQuanta = 12
)

// quietLine is a line that was kept from a topic.
type quietLine struct {
	key uint64
	Verdict
}

// noteQuiet keeps the latest bursts that have opened no topic, and the lines that only too few users kept from bursting.
func (l *logs) noteQuiet(bursts []*burst.Burst) {
	const perRound = maxQuiet / 8
	at, left := topic.TimeOf(l.now.Time), perRound
	for _, b := range bursts {
		if !b.Changed || b.Line == nil {
			continue
		}
		switch why := l.whyQuiet(b); {
		case why == "":
			l.quiet = slices.DeleteFunc(l.quiet, func(q quietLine) bool { return q.key == b.Key })
		case left > 0 || b.Band() == message.Trouble && left > -perRound:
			if v := l.table.View(b); len(v.Cells) > 0 {
				users := cell.UsersOf(v.Cells).Len()
				said := wording.Line{Cells: v.Cells[:min(len(v.Cells), 8)], Sure: !b.IsPool()}.Say(l.settings.MinUsers)
				l.keepQuiet(b.Key, Verdict{
					Time: at, Service: b.Line.Service, Title: said.Title, Severity: b.Line.Severity, CountedBy: said.Cell.CountedBy,
					Users: users, Expected: float64(users) * v.Expected / max(1, v.Seen), Why: why,
				})
				left--
			}
		}
	}
	for _, m := range l.table.Misses() {
		// With no title to tell them apart, a service has one entry for all.
		l.keepQuiet(xxhash.Sum64String(m.Line.Service),
			Verdict{Time: at, Service: m.Line.Service, Severity: m.Line.Severity, CountedBy: m.CountedBy, Users: m.Users, Why: TooFew})
	}
}

func (l *logs) keepQuiet(key uint64, v Verdict) {
	l.quiet = slices.DeleteFunc(l.quiet, func(q quietLine) bool { return q.key == key })
	l.quiet = slices.Insert(l.quiet[:min(len(l.quiet), maxQuiet-1)], 0, quietLine{key, v})
}

// whyQuiet returns the rule that keeps a burst from a topic, or "" if it is in one.
func (l *logs) whyQuiet(b *burst.Burst) Why {
	if b.Why != burst.News {
		return [...]Why{burst.Learning: Learning, burst.Chatter: Chatter, burst.Known: Known, burst.Blip: Unsure}[b.Why]
	}
	switch w, waits := l.tracker.Waiting(b); {
	case !waits:
		return ""
	case w.Muted:
		return Muted
	case w.HeldBack:
		return HeldBack
	}
	return TooFew
}

func (l *logs) Explain(cells []*cell.Cell) (verdicts []Verdict) {
	for _, c := range cells {
		if l.settings.Explain == nil || !l.settings.Explain.MatchString(c.Example) {
			continue
		}
		s := l.table.Standing(c)
		v := Verdict{
			Time: topic.TimeOf(c.Last), Service: c.Line.Service, Title: c.Line.Title, Severity: c.Line.Severity, CountedBy: c.CountedBy,
			Users: s.Users, Expected: s.Expected, Why: Usual,
			Line: c.Line.Key, Records: c.Records, Words: c.Line.Words, Example: wording.ValidExample(c.Example),
		}
		switch e := l.TopicOf(c.Line); {
		case e != nil:
			v.Why, v.Topic = "", e.ID
		case c.Line.IsDebug():
			v.Why = Chatter
		case s.Burst != nil:
			v.Why = cmp.Or(l.whyQuiet(s.Burst), Usual)
		case l.now.Learning:
			v.Why = Learning
		case s.Users < l.settings.MinUsers:
			v.Why = TooFew
		case float64(s.Users) > 4*s.Expected:
			v.Why = Unsure
		}
		verdicts = append(verdicts, v)
	}
	return verdicts
}

func (l *logs) See(s *Sight, idleQuanta int64) {
	for service := range l.table.Traffic.Services() {
		if records, countedBy := service.Recent(); records > 0 {
			s.Services = append(s.Services, ServiceSight{service.Name, countedBy, records})
		}
	}
	slices.SortFunc(s.Services, func(a, b ServiceSight) int {
		return cmp.Or(cmp.Compare(b.Records, a.Records), cmp.Compare(a.Name, b.Name))
	})
	s.Services = s.Services[:min(len(s.Services), maxServices)]
	slices.SortFunc(s.Services, func(a, b ServiceSight) int { return cmp.Compare(a.Name, b.Name) })

	for from := range l.sources.All() {
		stopped := from.Streak >= stopQuanta && l.now.Tick+idleQuanta-from.Came >= stopQuanta+from.Pause
		if stopped || from.Lag >= lagQuanta {
			s.Sources = append(s.Sources, SourceSight{from.Service, nameOf(from), topic.TimeOf(from.Last), time.Duration(from.Lag) * l.settings.Quantum, stopped})
		}
	}
	slices.SortFunc(s.Sources, func(a, b SourceSight) int {
		return cmp.Or(a.Last.Compare(b.Last), cmp.Compare(b.Lag, a.Lag), cmp.Compare(a.Service, b.Service), cmp.Compare(a.Name, b.Name))
	})
	s.Sources = s.Sources[:min(len(s.Sources), maxSources)]
	for _, q := range l.quiet {
		s.Quiet = append(s.Quiet, q.Verdict)
	}
}

// nameOf returns the attribute that names an instance best.
func nameOf(s *source.Source) string {
	for _, key := range [...]string{"k8s.pod.name=", "service.instance.id=", "container.name=", "host.name="} {
		if i := slices.IndexFunc(s.Attributes, func(a string) bool { return strings.HasPrefix(a, key) }); i >= 0 {
			return s.Attributes[i]
		}
	}
	return ""
}
