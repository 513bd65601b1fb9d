// Package recap gathers what a run found, in bounded memory, for the terminal and the page to show.
package recap

import (
	"fmt"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/host/engine"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// Recap is the outcome of a run. Its strings may hold anything that the logs did.
type Recap struct {
	Run
	// Rows are those of most weight, in that order. Opened counts the topics of all.
	Rows   []*Row
	Opened int
	Volume Volume
	// LearnedAt is the time at which learning ended, or zero if it did not or there was none.
	LearnedAt time.Time

	mostUsers int // in any quantum
}

// Run is what went into a run.
type Run struct {
	Files    []string
	Read     Read
	Settings detector.Settings
	Stats    engine.Stats
	Notes    []string
	// Zone is the one in which times are shown.
	Zone *time.Location
}

// Read sums up the records of a run.
type Read struct {
	Records int64
	// Undated counts the records that had no time of their own.
	Undated int64
	// From and To are the earliest and the latest time, or zero if there was no record.
	From, To time.Time
}

// Span returns the time that the records cover, with its zone and length.
func (r *Recap) Span() string {
	from, to := r.Read.From.In(r.Zone), r.Read.To.In(r.Zone)
	return fmt.Sprintf("%s %s (%s)", words.Span(from, to), to.Format("MST"), words.Between(from, to))
}

// Headline says how much was found in how much.
func (r *Recap) Headline() string {
	found := "No topic"
	if r.Opened > 0 {
		found = words.Count(r.Opened, "topic")
	}
	return found + " in " + words.Count(r.Read.Records, "record")
}

// Omission says how many topics are not in Rows, if any.
func (r *Recap) Omission() string {
	omitted := r.Opened
	for _, row := range r.Rows {
		omitted -= row.len()
	}
	if omitted == 0 {
		return ""
	}
	return fmt.Sprintf("Not shown: %s of less weight. --top shows more, and --json has all.", words.Count(omitted, "topic"))
}

// WhyNothing says why no topic opened, and what to try.
func (r *Recap) WhyNothing() string {
	s := &r.Settings
	switch {
	case r.Read.Records == 0:
		return "There was nothing to read."
	case r.Stats.Records[engine.Filtered] == r.Read.Records:
		return "No record meets the conditions in the settings."
	case r.Stats.Records[engine.Counted] == 0:
		return "No record could be counted."
	case r.Read.From.Equal(r.Read.To) && s.QuantumRecords == 0:
		return "All records have the same time, so there is no before and after. If they hold a better one, name it with --time-field or --time-pattern."
	case s.LearningPeriod > 0 && r.LearnedAt.IsZero():
		return fmt.Sprintf("The logs end within the learning period of %s, in which no topic opens and long gaps do not count. "+
			"Add earlier logs, or shorten --learning-period.", words.Duration(s.LearningPeriod))
	case r.mostUsers < s.MinUsers:
		return fmt.Sprintf("A topic takes %d users, and no quantum had more than %d. Lower --min-users, or count something finer with --user-field or --user-pattern.",
			s.MinUsers, r.mostUsers)
	}
	why := fmt.Sprintf("No kind of line reached %d or more users at several times its usual share", s.MinUsers)
	if s.Microblog {
		why = fmt.Sprintf("No terms that %d or more users had in one quantum formed a cluster", s.MinUsers)
	}
	if len(s.Mutes) > 0 {
		why += ", unless the settings mute it"
	}
	if r.LearnedAt.IsZero() {
		return why + "."
	}
	return fmt.Sprintf("%s. What was logged before %s was learned as normal: if the trouble began by then, add earlier logs or shorten --learning-period.",
		why, r.LearnedAt.In(r.Zone).Format(time.DateTime))
}
