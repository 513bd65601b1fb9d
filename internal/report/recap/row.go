package recap

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// Row is the topics that have one fingerprint, with those that merged into them.
type Row struct {
	// Topic is the one that matters most.
	*Topic
	// Others are the rest, the latest first, but for Unlisted more.
	Others   []*Topic
	Unlisted int

	merged int // of the others, listed or not
}

// Times returns how often the row's trouble was a topic. Those that merged into one are a part of it.
func (r *Row) Times() int { return r.len() - r.merged }

func (r *Row) len() int { return 1 + len(r.Others) + r.Unlisted }

// All returns the topics that the row lists.
func (r *Row) All() []*Topic { return append([]*Topic{r.Topic}, r.Others...) }

// Besides sums up the row's other topics, if it has any.
func (r *Row) Besides() string {
	var parts []string
	if r.Times() > 1 {
		parts = append(parts, words.Count(r.Times()-1, "other topic")+" with this fingerprint")
	}
	if r.merged > 0 {
		parts = append(parts, words.Count(r.merged, "topic")+" that merged in")
	}
	besides := strings.Join(parts, " and ")
	if len(r.Others) == 0 || r.Unlisted > 0 { // the span of those is not known
		return besides
	}
	last := slices.MaxFunc(r.Others, func(a, b *Topic) int { return a.To.Compare(b.To) })
	return besides + ", " + words.Span(r.Others[len(r.Others)-1].From, last.To)
}

// ByWeight puts topics of WARN and above before the others, and then the higher rank first.
func ByWeight(a, b *Topic) int {
	return cmp.Or(
		First(a.Severity >= message.Warn, b.Severity >= message.Warn),
		cmp.Compare(b.Rank, a.Rank), a.From.Compare(b.From), cmp.Compare(a.ID, b.ID))
}

// First compares two conditions such that the one that holds comes first.
func First(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// Group gathers topics, which are in order of what matters most, into rows in that order.
func Group(topics []*Topic) (rows []*Row) {
	byID, byFingerprint := map[string]*Topic{}, map[string]*Row{}
	for _, t := range topics {
		byID[t.ID] = t
	}
	var merged []*Topic
	for _, t := range topics {
		switch row := byFingerprint[t.Fingerprint]; {
		case heirOf(t, byID) != t:
			merged = append(merged, t)
		case row != nil:
			row.Others = append(row.Others, t)
		default:
			rows = append(rows, &Row{Topic: t})
			byFingerprint[t.Fingerprint] = rows[len(rows)-1]
		}
	}
	for _, t := range merged {
		row := byFingerprint[heirOf(t, byID).Fingerprint]
		row.Others, row.merged = append(row.Others, t), row.merged+1
	}
	return rows
}

// heirOf returns the last known topic under which t went on. That is t if it did not merge, or if the merges go round.
func heirOf(t *Topic, byID map[string]*Topic) *Topic {
	heir := t
	for range len(byID) {
		next := byID[heir.Last.MergedInto]
		if next == nil {
			return heir
		}
		heir = next
	}
	return t
}

// Arrange readies rows for showing: it numbers and links their topics, and puts their times in order and in a zone.
func Arrange(rows []*Row, zone *time.Location) {
	byID := map[string]*Topic{}
	for i, row := range rows {
		slices.SortStableFunc(row.Others, func(a, b *Topic) int { return b.From.Compare(a.From) })
		for _, t := range row.All() {
			t.Number, byID[t.ID] = i+1, t
			t.From, t.To, t.OpenedAt = t.From.In(zone), t.From.Add(max(0, t.To.Sub(t.From))).In(zone), t.OpenedAt.In(zone)
			slices.SortStableFunc(t.Series, func(a, b Sample) int { return a.Time.Compare(b.Time) }) // the clock may have been set back
		}
	}
	for _, t := range byID {
		t.Successor = byID[t.Last.MergedInto]
	}
}
