package parts

import (
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// Limits on what is taken from fields.
const (
	maxCauseBytes = 1024
	maxValueBytes = 128 // of a service, or a field with no known meaning
	maxCodeBytes  = 32
	maxOthers     = 8
	maxStacks     = 4
	maxPostBytes  = 16 << 10
)

// reach says which fields are read.
type reach uint8

const (
	everything reach = iota
	besideBody       // attributes beside a body are mostly labels, and not its message
	onlyUsers
)

// found is what the fields and lines of a record have offered so far.
type found struct {
	reach                              reach
	next, cause, service, client, path ranked // next is a text that is still to be read as the message
	class, outcome, texts              string
	stack                              term.Stack
	stacks                             int
	statusRank                         uint8
	priority                           int32
	stated                             bool // the message's own prefix has a level
	relayed                            bool // the message is one that the line only passes on
	isFrame                            bool
	worded                             bool   // a field has said more than who sent the record
	owner                              string // the user that the resource names
	ownerRank                          uint8
	traceID                            string
	otherCount                         int
}

// ranked is the first value that came under the best key.
type ranked struct {
	value string
	rank  uint8
}

func (r *ranked) offer(value string, rank uint8) {
	if value != "" && (r.value == "" || rank < r.rank) {
		r.value, r.rank = value, rank
	}
}

// Field implements walk.Visitor.
func (s *Splitter) Field(path, value string, text bool) {
	key := term.Key{Field: term.MessageField}
	if path != "" {
		key = s.keys.Of(path)
	}
	s.note(key, path, value, text)
}

func (s *Splitter) note(key term.Key, name, value string, text bool) {
	if s.reach == onlyUsers && key.Field != term.UserField || s.reach == besideBody && key.Field <= term.MessageField || value == "" {
		return
	}
	switch key.Field {
	case term.UserField:
		s.noteUser(value, key.Rank)
	case term.TraceField:
		if s.Trace == [16]byte{} {
			s.Trace, s.traceID = term.ParseTrace(value), value
		}
	case term.ClientField:
		s.noteClient(key, value)
	case term.ServiceField:
		if s.worded = true; text {
			s.service.offer(value[:min(len(value), maxValueBytes)], key.Rank)
		}
	case term.LevelField:
		if s.Severity == 0 {
			s.Severity = term.FieldSeverity(name, value)
		}
	case term.PriorityField:
		s.priority, s.worded = term.FieldSeverity(name, value), true
	case term.SyslogField:
		if s.reach == besideBody && s.Severity != 0 { // a level in the text says more
			s.priority, s.Severity, s.worded = s.Severity, 0, true
		}
	case term.NoiseField, term.SecretField:
	default:
		if s.worded = true; !s.posts {
			s.noteWording(key, value, text)
		} else if text && key.Field >= term.MessageField && key.Field <= term.TextField && key.Field != term.StackField && len(s.made) < maxPostBytes {
			s.made = term.AppendPost(s.made, value)
		}
	}
}

func (s *Splitter) noteClient(key term.Key, value string) {
	if address, _ := term.Address(value); address != "" {
		s.client.offer(term.Remote(address), key.Rank)
	} else if key.Rank == 0 && !term.IsPlaceholder(value) && value != "localhost" { // client.address may be a name
		s.client.offer(value, key.Rank)
	}
}

// noteWording takes a field that may be part of what the record says.
func (s *Splitter) noteWording(key term.Key, value string, text bool) {
	switch {
	case key.Field == term.StatusField || key.Field == term.CodeField || key.Field == term.ClassField:
		s.noteCode(key, value)
	case !text:
	case key.Field == term.MessageField:
		s.next.offer(value, key.Rank)
	case key.Field == term.CauseField && !term.IsPlaceholder(value) && value != "true":
		first, rest, _ := strings.Cut(value, "\n")
		if rest != "" {
			s.readStack(value, "")
		}
		if !term.IsFrame(first) {
			s.cause.offer(strings.TrimSpace(first), key.Rank)
		}
	case key.Field == term.StackField:
		s.readStack(value, "")
	case key.Field == term.TextField && len(s.texts) < maxCauseBytes:
		s.texts = s.join(" ", s.texts, term.Head(value, maxCauseBytes))
	case key.Field == term.MethodField && s.Method == "" && term.IsMethod(value):
		s.Method = value
	case key.Field == term.PathField:
		s.notePath(key, value)
	case key.Field == term.OutcomeField || key.Field == term.OtherField:
		s.noteOther(key, value)
	}
}

// noteCode takes a field that may hold an HTTP status.
func (s *Splitter) noteCode(key term.Key, value string) {
	status := term.ParseStatus(value)
	if status == 0 && len(value) > 4 && value[3] == ' ' { // 502 Bad Gateway
		status = term.ParseStatus(value[:3])
	}
	switch {
	case status != 0 && key.Field == term.StatusField:
		if s.Status == 0 || key.Rank < s.statusRank {
			s.Status, s.statusRank = status, key.Rank
		}
	case key.Field == term.StatusField:
		s.noteOther(term.Key{Field: term.OutcomeField}, value)
	case term.IsPlaceholder(value):
	case key.Field == term.ClassField && status == 0:
		if s.class == "" {
			s.class = value
		}
	case s.Code == "" && len(value) <= maxCodeBytes && value != "OK":
		s.Code = value
	}
}

func (s *Splitter) notePath(key term.Key, value string) {
	if method, target, ok := strings.Cut(value[:min(len(value), maxCauseBytes)], " "); ok && term.IsMethod(method) {
		s.Method, value = method, target
	}
	if strings.HasPrefix(value, "/") || strings.HasPrefix(value, "http") {
		s.path.offer(value, key.Rank)
	}
}

// noteOther takes a field that counts only if it tells of a failure, or if the record says nothing else.
func (s *Splitter) noteOther(key term.Key, value string) {
	whole := value
	value = term.Head(value, maxValueBytes)
	if key.Field == term.OutcomeField && s.outcome == "" && term.TellsFailure(value) {
		s.outcome = whole
	}
	if s.otherCount < maxOthers && value != "" && (value[0] < '0' || value[0] > '9') {
		s.others[s.otherCount] = value
		s.otherCount++
	}
}

func (s *Splitter) readStack(text, prefix string) {
	if s.stacks++; s.stacks > maxStacks {
		return
	}
	stack := term.ReadStack(text, prefix)
	if s.Status == 0 {
		s.Status = stack.Status
	}
	if stack.Exceptions > s.stack.Exceptions || s.stack.Last == "" {
		s.stack = stack
	}
}
