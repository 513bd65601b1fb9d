package parts

import "github.com/logtopics/logtopicsprocessor/internal/record/term"

// The ranks of clients that a line's own text names, after those of fields.
const (
	visitorRank = 8 + iota
	callerRank
)

// knowsSender reports whether a client that the text names would add nothing.
func (s *Splitter) knowsSender() bool {
	return s.User != "" || s.Trace != [16]byte{} || s.client.value != ""
}

// noteTail notes the client that a server names after a message, however long that is and however many lines it has.
func (s *Splitter) noteTail(text string) {
	if !s.knowsSender() {
		s.noteLabelled(text[max(0, len(text)-maxLineBytes):])
	}
}

func (s *Splitter) noteLabelled(text string) {
	address, _ := term.LabelledClient(text)
	s.client.offer(address, visitorRank)
}

// withoutClient notes the client that a line names. If that begins a list of "name: value" fields, the line ends before them.
func (s *Splitter) withoutClient(line string, start int) string {
	known := s.knowsSender()
	if known && s.IsRoutine() {
		return line
	}
	address, label := term.LabelledClient(line)
	if address == "" && !known {
		s.client.offer(term.Caller(line[start:]), callerRank)
	}
	s.client.offer(address, visitorRank)
	if address != "" && label > start+2 && line[label-2:label] == ", " && line[label+len("client")] == ':' {
		return line[:label-2]
	}
	return line
}
