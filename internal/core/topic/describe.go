package topic

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/cluster"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/term"
	"github.com/logtopics/logtopicsprocessor/internal/core/window"
)

const (
	maxExamples = 3
	maxServices = 16
	maxTraceIDs = 5
)

// describe fills in the topic's event as it stands, but for its identity and state.
func (k *Tracker) describe(t *topic, v *view) {
	e := &t.event
	// As a topic fades its lines drop out one by one. Its last events should still say what it was.
	if t.ID == "" || t.Hot == k.table.Quantum {
		k.describeLines(t, v)
	}
	e.Time, e.ID, e.Fingerprint, e.State = timeOf(k.now.Time), t.ID, t.Fingerprint, Updated
	e.Users, e.CountedBy = k.countUsers(v)
	e.Rank, e.Records = 0, 0
	var seen, expected float64
	for _, c := range t.clusters {
		e.Rank, seen, expected = max(e.Rank, c.Rank), seen+c.Seen, expected+c.Expected
	}
	// Rounded, so that the last bits of a sum do not differ between machines.
	e.Rank, e.ExpectedUsers = math.Round(e.Rank*100)/100, math.Round(float64(e.Users)*expected/max(seen, 1)*100)/100
	for _, s := range v.strands {
		e.Records += s.Records
		if t.FirstSeen == 0 || s.First < t.FirstSeen {
			t.FirstSeen = s.First
		}
	}
	e.FirstSeen, e.Title = timeOf(t.FirstSeen), t.Headline
	e.Body = k.body(t, e)
}

// describeLines fills in what the topic says and where. It makes new slices, as events that were handed out share the old ones.
func (k *Tracker) describeLines(t *topic, v *view) {
	groups := slices.Clone(v.groups)
	if !k.settings.Microblog {
		t.order(groups)
		leadFirst(v.terms, groups[0].lead)
	}
	// The earliest line names a topic even after it has stopped.
	e, lead := &t.event, groups[0]
	if t.Headline == "" || k.settings.Microblog || lead.first <= t.HeadlineFirst || lead.lead.Trouble && e.Severity < term.Warn {
		t.Headline, t.HeadlineFirst = k.headline(lead.lead, v), lead.first
	}
	e.Terms = withHeadline(textsOf(v.terms[:min(len(v.terms), maxTerms)]), e.Terms, t.Headline)
	e.Edges = edgesAmong(t.clusters, e.Terms)
	e.Severity, e.Services, e.TraceIDs, e.Examples = 0, nil, nil, nil
	for _, g := range groups {
		e.Severity = max(e.Severity, g.lead.Severity)
		if service := g.lead.Service; service != "" {
			e.Services = appendNew(e.Services, service, maxServices)
		}
		for _, trace := range g.lead.Traces {
			if trace != [16]byte{} {
				e.TraceIDs = appendNew(e.TraceIDs, trace, maxTraceIDs)
			}
		}
	}
	t.lines = nil
	for _, g := range groups {
		if shape := g.lead.Shape; len(t.lines) < maxExamples && (shape == nil || !slices.Contains(t.lines, shape.Key)) {
			t.lines = append(t.lines, keyOf(g))
			if len(g.lead.Example) > 0 {
				e.Examples = appendNew(e.Examples, validExample(g.lead.Example), maxExamples)
			}
		}
	}
	if !k.settings.Microblog {
		e.ConfinedTo = k.confinedTo(v, e.Services)
	}
}

// countUsers counts in one unit. Where some lines name users and others only requests, or nothing, the sum would count a user
// many times, so the most exact unit that enough lines have is taken.
func (k *Tracker) countUsers(v *view) (int, string) {
	units := []func(string) bool{
		func(by string) bool { return by != message.ByTrace && by != message.ByRecord },
		func(by string) bool { return by == message.ByTrace },
		func(string) bool { return true },
	}
	for _, inUnit := range units {
		var (
			strands   []cluster.Strand
			countedBy window.Majority
		)
		for _, s := range v.strands {
			if inUnit(s.CountedBy) {
				strands = append(strands, s)
				countedBy.Add(s.CountedBy, s.Users)
			}
		}
		if len(strands) == len(v.strands) {
			return v.Users.Len(), countedBy.Leader()
		}
		if len(strands) > 0 && 10*strands[0].Users >= v.strands[0].Users {
			if users := cluster.UsersOf(strands).Len(); users >= k.settings.MinUsers {
				return users, countedBy.Leader()
			}
		}
	}
	return 0, ""
}

// keyOf names a kind of line whatever its service. Lines that have no bursting shape share the key 0.
func keyOf(g group) uint64 {
	if shape := g.lead.Shape; shape != nil && shape.Bursting {
		return shape.Key
	}
	return 0
}

func appendNew[T comparable](list []T, item T, limit int) []T {
	if len(list) >= limit || slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// validExample replaces what is not UTF-8, and drops a character that the limit has cut.
func validExample(body []byte) string {
	valid := strings.ToValidUTF8(string(body), "\uFFFD")
	if len(body) == message.MaxExampleBytes {
		valid = strings.TrimSuffix(valid, "\uFFFD")
	}
	return strings.ToValidUTF8(valid[:min(len(valid), message.MaxExampleBytes)], "")
}

func timeOf(nanoseconds int64) time.Time { return time.Unix(0, nanoseconds).UTC() }
