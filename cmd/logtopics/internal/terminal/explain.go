package terminal

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/explain"
	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// Explanation prints how the first lines of a ledger, up to top, were read and judged.
func (s *Screen) Explanation(ledger *explain.Ledger, r *recap.Recap, top int) error {
	lines := ledger.Lines()
	if len(lines) == 0 {
		s.hang(plain, "", bold, "The pattern matches no line that was counted, in "+words.Count(r.Read.Records, "record"))
		s.hang(plain, "", plain, "It is tried on one example of each kind of line, so match its wording rather than an id or another value.")
		return s.err
	}
	kinds := words.Count(len(lines), "kind")
	if ledger.Forgot {
		kinds = "over " + kinds
	}
	s.hang(plain, "", bold, fmt.Sprintf("The pattern matches %s of line, with %s of %s", kinds, words.Number(ledger.Records), words.Count(r.Read.Records, "record")))

	var rules []detector.Why
	for i, line := range lines[:min(top, len(lines))] {
		s.println("")
		s.line(i+1, line, r.Zone)
		for _, ruling := range line.Rulings {
			if !slices.Contains(rules, ruling.Why) {
				rules = append(rules, ruling.Why)
			}
		}
	}
	if len(lines) > top {
		s.println("")
		s.hang(plain, "", plain, fmt.Sprintf("Not shown: %s of line. Narrow the pattern, or raise --top.", words.Count(len(lines)-top, "kind")))
	}
	rules = slices.DeleteFunc(rules, func(why detector.Why) bool { return meaning(why, &r.Settings) == "" })
	if len(rules) > 0 {
		s.println("")
	}
	for _, why := range rules {
		s.hang(plain, "", faint, string(why)+": "+meaning(why, &r.Settings))
	}
	return s.err
}

func (s *Screen) line(number int, line *explain.Line, zone *time.Location) {
	s.heading(number, emit.SeverityText(line.Severity), line.Title)
	s.field("service", line.Service)
	s.field("within", strings.Join(recap.Labels(line.Key), ", "))
	s.field("example", s.shorten(words.Visible(strings.TrimSpace(line.Example), "")))
	s.field("words", words.List(line.Words, 24))
	s.field("user", words.User(line.CountedBy))
	s.field("seen", words.Count(line.Records, "record")+", "+words.Span(line.From.In(zone), line.To.In(zone)))
	for _, r := range line.Rulings {
		label, outcome := "quiet", string(r.Why)
		if r.Why == "" {
			if label, outcome = "reported", "in topic "+r.Topic; r.Topics > 1 {
				outcome += " and " + words.Count(r.Topics-1, "other")
			}
		}
		s.field(label, fmt.Sprintf("%s (%s): at its height %s, %s expected, at %s",
			outcome, words.Count(r.Records, "record"), words.Count(r.Users, words.Unit(r.CountedBy)), words.Amount(r.Expected), r.Time.In(zone).Format(time.DateTime)))
	}
}

// meaning says what a rule asks for, and what changes it.
func meaning(why detector.Why, s *detector.Settings) string {
	return map[detector.Why]string{
		detector.Muted:    "an entry of the setting mute matches it.",
		detector.Known:    "it has burst like this before, and is news again when it is clearly larger.",
		detector.TooFew:   fmt.Sprintf("a topic takes %d users; see --min-users and --user-field.", s.MinUsers),
		detector.Learning: fmt.Sprintf("the first %s are learned as normal; add earlier logs, or shorten --learning-period.", words.Duration(s.LearningPeriod)),
		detector.Unsure:   "it was far above what was expected, but too rare, too brief, or from one process in one breath.",
		detector.Usual:    "its users were not far enough above what its past and the traffic predict.",
		detector.Chatter:  "it shows no sign of failure, and is for debugging, or names no user and has few sources; see --severity-field and --user-field.",
		detector.HeldBack: "too many topics opened at once, and those of higher rank went first.",
	}[why]
}
