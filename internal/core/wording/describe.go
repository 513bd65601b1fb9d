package wording

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

// Limits on an event.
const (
	MaxTerms    = 12
	maxExamples = 3
	maxServices = 16
	maxTraceIDs = 5
)

// Line is one thing that a topic says: a line, or the lines of a template.
type Line struct {
	Key   uint64
	Cells []*cell.Cell // the latest first; not empty
	First int64        // when it began
	Users int
	// Sure says that the cells are of one line, and that min_users users have had it.
	Sure bool
}

// Said is a Line put into words. Only what min_users users had is among them.
type Said struct {
	Title string
	Terms []string   // the most telling first
	Cell  *cell.Cell // one that shows it
	// Fingerprint is that of the line or, for several, a hash of their wording.
	Fingerprint uint64
}

// Say puts a line into words.
func (l Line) Say(minUsers int) Said {
	title, shown := titleOf(l.Cells, minUsers, l.Sure)
	s := Said{Title: title, Cell: shown, Terms: slices.Clone(shown.Line.Words), Fingerprint: shown.Line.Fingerprint}
	if !l.Sure {
		if s.Terms = sharedWords(shown.Line, l.Cells, minUsers); len(s.Terms) < len(shown.Line.Words) {
			s.Fingerprint = xxhash.Sum64String(strings.Join(s.Terms, " "))
		}
	}
	if status := shown.Line.Status; status != 0 && !strings.ContainsFunc(title, unicode.IsLetter) { // neither method nor route is left
		s.Title = fmt.Sprintf("HTTP %d for %s", status, message.Mask)
	}
	lower := strings.ToLower(title)
	outside := func(term string) bool { return !strings.Contains(lower, term) }
	slices.SortStableFunc(s.Terms, func(a, b string) int { return compareBools(outside(a), outside(b)) })
	return s
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

// IsVague reports whether a line tells only that requests fail, as they would in any incident.
func IsVague(l *message.Line) bool { return l.Status != 0 || l.Vague }

// Lead is the line that names a topic. It keeps doing so after it has stopped. Its JSON form is part of the stored format.
type Lead struct {
	Key   uint64   `json:"key"`
	Worth int      `json:"worth"`
	First int64    `json:"first"`
	Terms []string `json:"terms"`
}

// standing orders lines as a reader needs them: trouble, what names a cause, the more severe, what many have, and then the earliest.
func (l Line) standing(mostUsers int) Lead {
	line := l.Cells[0].Line
	lead := Lead{Key: l.Key, Worth: 100*int(line.Band) + 2*int((line.Severity+3)/4), First: l.First}
	if !IsVague(line) {
		lead.Worth += 20
	}
	if 10*l.Users >= mostUsers {
		lead.Worth++
	}
	if line.Cause > 0 { // an exception comes a moment after the line that announces it, and says more
		lead.First -= int64(time.Second)
	}
	return lead
}

func (a Lead) compare(b Lead) int {
	return cmp.Or(cmp.Compare(b.Worth, a.Worth), cmp.Compare(a.First, b.First))
}

// Describe fills in what a topic says and where, and returns its most telling lines in words.
// It makes new slices, as events that were handed out share the old ones.
func Describe(t *topic.Topic, lead *Lead, lines []Line, minUsers int) []Said {
	most := slices.MaxFunc(lines, func(a, b Line) int { return cmp.Compare(a.Users, b.Users) }).Users
	slices.SortStableFunc(lines, func(a, b Line) int { return a.standing(most).compare(b.standing(most)) })
	// Whatever gives the topic its severity is among the examples.
	worst := 0
	for i, l := range lines {
		if l.Cells[0].Line.Severity > lines[worst].Cells[0].Line.Severity {
			worst = i
		}
	}
	if worst >= maxExamples {
		lines[1], lines[worst] = lines[worst], lines[1]
	}

	e := &t.Event
	var said []Said
	t.Shown = nil
	for _, l := range lines[:min(len(lines), MaxTerms/2)] {
		said = append(said, l.Say(minUsers))
		t.Shown = topic.AppendNew(t.Shown, l.Key, maxExamples)
	}
	if first := lines[0].standing(most); lead.Key == first.Key || first.compare(*lead) < 0 || !t.IsOpen() {
		first.Terms = said[0].Terms[:min(len(said[0].Terms), MaxTerms)]
		*lead, e.Title = first, said[0].Title
	}
	e.Terms = termsOf(lead, said)

	shown := make([]*cell.Cell, len(lines))
	for i, l := range lines {
		if shown[i] = l.Cells[0]; i < len(said) {
			shown[i] = said[i].Cell
		}
	}
	Illustrate(e, shown)
	for _, l := range lines {
		for _, c := range l.Cells[:min(len(l.Cells), maxTraceIDs)] {
			addTraces(e, c)
		}
	}
	return said
}

// termsOf gives the lead up to half of the terms, shares out the others, and fills what is left.
func termsOf(lead *Lead, said []Said) (terms []string) {
	for _, each := range []int{MaxTerms / 4, MaxTerms} {
		for _, term := range lead.Terms[:min(len(lead.Terms), 2*each)] {
			terms = topic.AppendNew(terms, term, MaxTerms)
		}
		for _, s := range said {
			for _, term := range s.Terms[:min(len(s.Terms), each)] {
				terms = topic.AppendNew(terms, term, MaxTerms)
			}
		}
	}
	return terms
}

// Illustrate fills in the severity, services, examples and trace ids of an event from a cell of each of its lines, the most telling first.
func Illustrate(e *topic.Event, cells []*cell.Cell) {
	e.Severity, e.Services, e.Examples, e.TraceIDs = 0, nil, nil, nil
	var shown []uint64
	for _, c := range cells {
		if e.Severity = max(e.Severity, c.Line.Severity); c.Line.Service != "" {
			e.Services = topic.AppendNew(e.Services, c.Line.Service, maxServices)
		}
		if c.Example != "" && len(e.Examples) < maxExamples && !slices.Contains(shown, c.Line.Fingerprint) {
			e.Examples, shown = topic.AppendNew(e.Examples, ValidExample(c.Example), maxExamples), append(shown, c.Line.Fingerprint)
		}
		addTraces(e, c)
	}
}

func addTraces(e *topic.Event, c *cell.Cell) {
	for _, id := range c.TraceIDs {
		e.TraceIDs = topic.AppendNew(e.TraceIDs, id, maxTraceIDs)
	}
}

// ValidExample replaces what is not UTF-8, and drops a character that the limit has cut.
func ValidExample(body string) string {
	valid := strings.ToValidUTF8(body, "\uFFFD")
	if len(body) == message.MaxExampleBytes {
		valid = strings.TrimSuffix(valid, "\uFFFD")
	}
	return strings.ToValidUTF8(valid[:min(len(valid), message.MaxExampleBytes)], "")
}
