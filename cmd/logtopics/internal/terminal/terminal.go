// Package terminal writes for a person at a terminal, or for a pipe. Control characters in its arguments are spelled out.
package terminal

import (
	"io"
	"os"
	"strings"

	"github.com/rivo/uniseg"
	"golang.org/x/term"

	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// style is the parameter of an ANSI escape.
type style string

const (
	plain  style = ""
	bold   style = "1"
	faint  style = "2"
	red    style = "1;31"
	yellow style = "1;33"
	cyan   style = "1;36"
)

const leastWidth = 40

// Screen is standard output or standard error.
type Screen struct {
	w      io.Writer
	width  int // 0 where lines are not wrapped
	colour bool
	live   bool // a line can be drawn again
	err    error
}

// New returns a screen that uses colour and wraps lines if w is a terminal.
func New(w io.Writer) *Screen {
	if !IsTerminal(w) {
		return &Screen{w: w}
	}
	width, _, _ := term.GetSize(int(w.(*os.File).Fd())) // 0 if it has none
	return onTerminal(w, width, os.Getenv)
}

func onTerminal(w io.Writer, width int, getenv func(string) string) *Screen {
	s := &Screen{w: w, live: getenv("TERM") != "dumb"}
	s.colour = s.live && getenv("NO_COLOR") == ""
	if width >= leastWidth {
		s.width = width
	}
	return s
}

// IsTerminal reports whether a standard stream is a terminal.
func IsTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (s *Screen) paint(how style, text string) string {
	if !s.colour || how == plain || text == "" {
		return text
	}
	return "\x1b[" + string(how) + "m" + text + "\x1b[0m"
}

func (s *Screen) println(line string) {
	if s.err == nil {
		_, s.err = io.WriteString(s.w, line+"\n")
	}
}

// hang prints a label, which must be ASCII, and text whose further lines begin under its first.
func (s *Screen) hang(labelStyle style, label string, textStyle style, text string) {
	lead := s.paint(labelStyle, label)
	for _, line := range wrap(words.Visible(text, ""), s.width-len(label)) {
		s.println(lead + s.paint(textStyle, line))
		lead = strings.Repeat(" ", len(label))
	}
}

// wrap breaks text at spaces, and inside words that are wider than a line. A width below 1 means no limit.
func wrap(text string, width int) (lines []string) {
	for width > 0 && uniseg.StringWidth(text) > width {
		end := len(fitting(text, width))
		if space := strings.LastIndexByte(text[:min(end+1, len(text))], ' '); space > end/3 {
			end = space
		}
		lines, text = append(lines, strings.TrimRight(text[:end], " ")), strings.TrimLeft(text[end:], " ")
	}
	return append(lines, text)
}

// fitting returns the longest beginning of text that takes at most width columns, and at least one character.
func fitting(text string, width int) string {
	for characters := uniseg.NewGraphemes(text); characters.Next(); {
		start, _ := characters.Positions()
		if width -= characters.Width(); width < 0 && start > 0 {
			return text[:start]
		}
	}
	return text
}
