package message

// Severities, as OpenTelemetry numbers them.
const (
	Info  int32 = 9
	Warn  int32 = 13
	Error int32 = 17
)

// Mask stands for a value in a title.
const Mask = "<*>"

// Band says how plainly a line tells of a failure.
type Band uint8

// The bands.
const (
	Routine Band = iota
	Suspect      // its level is below WARN, but its words name a failure
	Trouble      // it is WARN or above, or has a failing status, or has no level and names a failure
)

// Line is what the messages with the same wording, severity and service have in common. Nothing changes it once it is made.
// Its strings are valid UTF-8, refer to no record, and hold no credential, mail address or user's id.
type Line struct {
	// Key is a hash of Service, Severity, Status and Words, or 0 if the line says nothing. Stored state and digests depend on it.
	Key      uint64
	Service  string
	Severity int32 // never 0
	Band     Band
	// Status is the HTTP status of a line that reports a failed request and nothing about its cause, and else 0.
	Status int
	// Vague says that the line has only words that any failure might have, as in "request failed".
	Vague bool

	// Words are those of the message and then those of the cause, in lower case, each once. The prefix has none.
	// Some may be values, such as a name: only the users can tell.
	Words []string
	// Cause is the number of words at the end of Words that are the cause's.
	Cause int
	// Title is the message, or the cause where the message only wraps it, as it was written.
	// It has Mask for all that may differ between the line's messages.
	Title string

	// Fingerprint is the same for the line in every service, collector and release.
	Fingerprint uint64
	// V1 is the line as state version 1 knew it.
	V1 V1
}

// IsDebug reports whether the line is below INFO and names no failure. It counts as traffic, and is never news.
func (l *Line) IsDebug() bool { return l.Band == Routine && l.Severity < Info }

// V1 is how state version 1 read a line, prefix and all. Its baselines, and mutes written against it, name lines in this way.
type V1 struct {
	Trouble bool
	Shape   uint64   // the key of its shape in its band, which was its fingerprint too
	Terms   []string // those that a headline could use, in their order
}

// Lines gives what counting needs of only a few messages, so that it is not worked out for all.
type Lines interface {
	// Line describes a message. Messages of the same Kind have lines with the same Key.
	Line(message int) *Line
	// Title returns the Title of a message's line with this message's values in it. Credentials, mail addresses and its user stay masked.
	Title(message int) string
	// AppendExample appends what shows a message best, cut at MaxExampleBytes: its body, and an exception that lies beside it.
	// With anonymous, Mask stands for the id or address of its user.
	AppendExample(dst []byte, message int, anonymous bool) []byte
	// Attributes returns new key=value strings for a source.
	Attributes(source int) []string
}
