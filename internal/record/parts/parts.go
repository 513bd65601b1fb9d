// Package parts splits a log record into what it says and who sent it. It runs on every record, and allocates nothing.
package parts

import (
	"strings"

	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
	"github.com/logtopics/logtopicsprocessor/internal/record/walk"
)

// Parts are the pieces of a record. Its strings refer to the record or to the Splitter, and last until the next Split.
type Parts struct {
	// Message is one line, without prefix and trailing fields. Cause is the error behind it, its class first.
	// Both have a term.Hole for mail addresses, the credentials of URLs and the user's id.
	Message, Cause string
	Code           string // of the error, from a field
	Severity       int32  // as the record states it, or 0
	Service        string // from a field
	Method, Path   string // Path may be a URL, with a query
	Status         int
	Prefix         string
	Filled         string // the body, if it was a template
	Sender
}

// Sender is all that may stand for a record's user.
type Sender struct {
	User     string
	UserRank uint8
	Client   string
	Trace    [16]byte
}

// noteUser takes id as the user, unless a key of the same or a better rank gave one, or id only says that there is none.
func (s *Sender) noteUser(id string, rank uint8) {
	if (s.User == "" || rank < s.UserRank) && !term.IsPlaceholder(id) {
		s.User, s.UserRank = id, rank
	}
}

// IsRoutine reports whether the record states a level below WARN.
func (p *Parts) IsRoutine() bool { return p.Severity != 0 && p.Severity < term.Warn }

// Splitter splits records. It is not safe for concurrent use.
type Splitter struct {
	Parts
	found
	others [maxOthers]string // values of fields with no known meaning
	hole   lookup

	keys   *term.Keys
	posts  bool
	walker walk.Walker
	made   []byte // the texts that were put together for this record

	plain  plainTexts
	memo   memo
	sketch Sketch
	gist   Gist
}

// New returns a splitter of log lines, or of posts, whose Message is all their text as term.AppendPost leaves it.
func New(keys *term.Keys, posts bool) *Splitter {
	return &Splitter{keys: keys, posts: posts}
}

// Release leaves no reference to any record.
func (s *Splitter) Release() {
	s.reset()
	s.gist, s.sketch, s.others, s.hole = Gist{}, Sketch{}, [maxOthers]string{}, lookup{}
}

func (s *Splitter) reset() {
	s.Parts, s.found, s.made = Parts{}, found{}, s.made[:0]
	s.walker.Reset()
}

// UserOf returns the user that the attributes of a resource name, which lasts until the next Split, and the rank of the key.
func (s *Splitter) UserOf(attributes pcommon.Map) (user string, rank uint8) {
	s.reset()
	s.reach = onlyUsers
	s.walker.Map(attributes, s)
	return s.User, s.UserRank
}

// Split splits a record whose resource names this user, or none.
func (s *Splitter) Split(record plog.LogRecord, user string, rank uint8) *Parts {
	s.end(record, s.begin(record, user, rank))
	return &s.Parts
}

// begin reads all of a record but its body. If that is the text of a log line, it returns as much of it as is to be read.
func (s *Splitter) begin(record plog.LogRecord, user string, rank uint8) string {
	s.reset()
	s.Trace, s.Severity, s.owner, s.ownerRank = record.TraceID(), severityOf(record), user, rank
	text := record.Body().Str()
	if text != "" || !walk.IsEmpty(record.Body()) {
		s.reach = besideBody
	} else {
		s.Field("", record.EventName(), true)
	}
	if attributes := record.Attributes(); attributes.Len() > 0 {
		s.walker.Map(attributes, s)
		s.walker.Renew()
	}
	if s.reach, s.traceID = everything, ""; s.posts {
		return ""
	}
	if len(text) > maxRoutineBytes && s.IsRoutine() && text[0] != '{' && !term.StartsWithPair(text) && strings.IndexByte(text[:min(len(text), maxLineBytes)], '\n') < 0 &&
		!namesError(text[:maxRoutineBytes]) {
		s.noteTail(text)
		return term.Head(text, maxRoutineBytes)
	}
	return text
}

// end reads the text that begin returned, or else the record's body.
func (s *Splitter) end(record plog.LogRecord, text string) {
	if text != "" {
		s.next.value = text
	} else {
		s.walker.Value("", record.Body(), s)
	}
	if !s.posts {
		s.read(record)
	}
	s.noteUser(s.owner, s.ownerRank)
	s.finish()
}

func severityOf(record plog.LogRecord) int32 {
	if n := record.SeverityNumber(); n > 0 {
		return int32(min(n, plog.SeverityNumberFatal4))
	}
	if record.SeverityText() == "" {
		return 0
	}
	return term.Severity(record.SeverityText())
}

// finish chooses among what was found.
func (s *Splitter) finish() {
	s.Service, s.Client, s.Path = s.service.value, s.client.value, s.path.value
	if s.posts {
		s.Message = term.View(s.made)
		return
	}
	if s.Severity == 0 || s.priority >= term.Warn && s.IsRoutine() && !s.stated {
		s.Severity = s.priority
	}
	s.Cause = s.chooseCause()
	if s.Message == "" && s.Cause == "" && s.Status == 0 && !s.isFrame {
		s.Message = s.join(" ", s.others[:s.otherCount]...)
	}
	s.Message, s.Cause = s.anonymous(term.WithoutPlace(s.Message)), s.anonymous(term.WithoutPlace(s.Cause))
	if s.Status >= 400 {
		s.Path = s.anonymous(term.Head(term.Path(s.Path), maxCauseBytes))
	}
}

func (s *Splitter) chooseCause() string {
	cause, class := s.cause.value, s.class
	if cause != "" && strings.HasPrefix(class, "*") { // Go's types, such as *fmt.wrapError, tell how an error was made and not which it is
		class = ""
	}
	switch { // Python gives an exception's first argument as its message, which may be only a number
	case s.stack.Exceptions > 1 || s.stack.Exceptions == 1 && (strings.Trim(cause, "-0123456789") == "" || class == "" && term.ClassEnd(cause) == 0):
		cause, class = s.stack.Exception, ""
	case cause == "" && !s.IsRoutine() && s.stack.Last != "":
		cause = s.stack.Last
	case cause == "" && class == "":
		if s.Status < 400 || s.Path == "" {
			cause = s.outcome
		}
	}
	if cause = term.Head(cause, maxCauseBytes); class != "" && term.ClassEnd(cause) == 0 {
		cause = s.join(": ", term.Head(class, term.MaxKeyLen), cause)
	}
	if s.texts == "" {
		return cause
	}
	return s.join(" ", cause, s.texts)
}

// join puts the texts that are not empty together.
func (s *Splitter) join(separator string, texts ...string) string {
	start := len(s.made)
	for _, text := range texts {
		if len(s.made) > start && text != "" {
			s.made = append(s.made, separator...)
		}
		s.made = append(s.made, text...)
	}
	return term.View(s.made[start:])
}

func (s *Splitter) anonymous(text string) string {
	if text == "" {
		return ""
	}
	start := len(s.made)
	if made, changed := term.AppendAnonymous(s.made, text, s.User); changed {
		s.made = made
		return term.View(s.made[start:])
	}
	return text
}
