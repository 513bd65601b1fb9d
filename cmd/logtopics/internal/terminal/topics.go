package terminal

import (
	"fmt"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

const (
	labelWidth = len("    services  ")
	// exampleLines is the most that an example takes of a terminal. A pipe gets all of it.
	exampleLines = 3
)

// Recap prints an entry for each row of topics, or why there are none.
func (s *Screen) Recap(r *recap.Recap) error {
	headline := r.Headline()
	if r.Read.Records > 0 {
		headline += ", " + r.Span()
	}
	s.hang(plain, "", bold, headline)
	if r.Opened == 0 {
		s.hang(plain, "", plain, r.WhyNothing())
	}
	for _, row := range r.Rows {
		s.println("")
		s.row(row, r.Settings.Microblog)
	}
	if omission := r.Omission(); omission != "" {
		s.println("")
		s.hang(plain, "", plain, omission)
	}
	return s.err
}

func (s *Screen) row(t *recap.Row, microblog bool) {
	users := words.Count(t.Users, t.Unit()) + " at the peak"
	if !microblog { // which has no baseline
		users += ", " + words.Amount(t.ExpectedUsers) + " expected"
	}
	s.heading(t.Number, t.Level(), t.Title)
	s.field("when", t.When()+", "+t.Fate())
	s.field("users", users)
	s.field("history", t.History())
	s.field("besides", t.Besides())
	s.field("services", strings.Join(t.Services, ", "))
	s.field("only on", strings.Join(t.ConfinedTo, ", "))
	s.field("within", strings.Join(t.Partition, ", "))
	s.field("terms", strings.Join(t.Terms, ", "))
	if len(t.Examples) > 0 {
		s.field("example", s.shorten(words.Visible(strings.TrimSpace(t.Examples[0]), "")))
	}
	s.field("rank", words.Amount(t.Rank)+", fingerprint "+t.Fingerprint)
}

func (s *Screen) heading(number int, level, title string) {
	s.hang(styleOf(level), fmt.Sprintf("%-*s", labelWidth, fmt.Sprintf("%2d. %s", number, level)), bold, title)
}

func (s *Screen) field(label, text string) {
	if text != "" {
		s.hang(faint, fmt.Sprintf("%-*s", labelWidth, "    "+label), plain, text)
	}
}

func (s *Screen) shorten(example string) string {
	width := s.width - labelWidth
	lines := wrap(example, width)
	if len(lines) <= exampleLines {
		return example
	}
	end := 0
	for _, line := range lines[:exampleLines-1] {
		end += strings.Index(example[end:], line) + len(line)
	}
	last := lines[exampleLines-1]
	return example[:end+strings.Index(example[end:], last)] + fitting(last, width-1) + "…"
}

func styleOf(level string) style {
	switch level {
	case "FATAL", "ERROR":
		return red
	case "WARN":
		return yellow
	}
	return cyan
}
