package terminal

import (
	"slices"
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// Choices prints how the files are read. Those that are read alike share an entry.
func (s *Screen) Choices(all []input.Choices) {
	var ways []input.Choices
	var files [][]string
	for _, c := range all {
		file := c.File
		c.File = ""
		i := slices.Index(ways, c)
		if i < 0 {
			i, ways, files = len(ways), append(ways, c), append(files, nil)
		}
		files[i] = append(files[i], file)
	}
	for i, c := range ways {
		s.hang(plain, "", plain, "Reading "+words.List(files[i], 5)+" as "+c.Format+" ("+c.Encoding+")")
		s.field("time", c.Time)
		s.field("severity", c.Severity)
		s.field("service", c.Service)
		s.field("user", c.User)
	}
}

// Notes prints what the user should know.
func (s *Screen) Notes(notes []string) {
	for _, note := range notes {
		s.hang(yellow, "Note: ", plain, note)
	}
}

// Gap sets what a terminal has shown so far apart from what follows.
func (s *Screen) Gap() {
	if s.live {
		s.println("")
	}
}

// Error prints why the command failed.
func (s *Screen) Error(err error) {
	label := "logtopics: "
	for line := range strings.Lines(err.Error()) {
		if line = strings.TrimSuffix(line, "\n"); line != "" {
			s.hang(red, label, plain, line)
			label = strings.Repeat(" ", len(label))
		}
	}
}
