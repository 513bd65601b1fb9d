package recap

import (
	"cmp"
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// Row is the topics that have one fingerprint.
type Row struct {
	// Topic is the one that matters most.
	*Topic
	// Others are the rest, the latest first, but for Unlisted more.
	Others   []*Topic
	Unlisted int
}

// Times returns the number of the row's topics.
func (r *Row) Times() int { return 1 + len(r.Others) + r.Unlisted }

// All returns the topics that the row lists.
func (r *Row) All() []*Topic { return append([]*Topic{r.Topic}, r.Others...) }

// Again sums up the row's other topics, if it has any.
func (r *Row) Again() string {
	if len(r.Others) == 0 {
		return ""
	}
	from, to := r.Others[len(r.Others)-1].From, slices.MaxFunc(r.Others, func(a, b *Topic) int { return a.To.Compare(b.To) }).To
	again := words.Count(r.Times()-1, "other topic") + " with this fingerprint"
	if r.Unlisted > 0 { // the span of those is not known
		return again
	}
	return again + ", " + words.Span(from, to)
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
	byFingerprint := map[string]*Row{}
	for _, t := range topics {
		if row := byFingerprint[t.Fingerprint]; row != nil {
			row.Others = append(row.Others, t)
		} else {
			rows = append(rows, &Row{Topic: t})
			byFingerprint[t.Fingerprint] = rows[len(rows)-1]
		}
	}
	return rows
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
