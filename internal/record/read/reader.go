// Package read turns pdata log records into messages.
package read

import (
	"math"
	"math/rand/v2"
	"unsafe"

	"github.com/cespare/xxhash/v2"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/term"
	"github.com/logtopics/logtopicsprocessor/internal/record/fields"
)

// A batch is small enough to stay in the processor's cache between scanning and counting.
const (
	batchMessages = 256
	batchBytes    = 128 << 10
)

// Options say where a reader finds users and text.
type Options struct {
	// UserAttributes name a user, the best first.
	UserAttributes []string
	// TextAttributes are read as well as the body.
	TextAttributes []string
	// Microblog reads bodies as posts and not as log lines.
	Microblog bool
}

// DefaultUserAttributes returns the usual names of a user. Each stands for all its spellings, such as user_id and userId.
func DefaultUserAttributes() []string {
	return []string{"user.id", "enduser.id", "usr.id", "enduser.pseudo.id", "session.id"}
}

// Reader collects messages into a batch. It is not safe for concurrent use.
type Reader struct {
	options Options
	keys    *term.Keys
	scanner *term.Scanner
	walker  *fields.Walker

	batch     message.Batch
	records   []plog.LogRecord
	resources []pcommon.Resource
	resource  resource
	raw       []byte // a copy of a value of bytes
}

// New returns a reader with an empty batch.
func New(options Options) *Reader {
	keys := term.NewKeys(options.UserAttributes, options.TextAttributes)
	scanner := term.NewScanner(keys)
	r := &Reader{options: options, keys: keys, scanner: scanner, walker: fields.NewWalker(scanner, keys)}
	r.batch.Records = (*records)(r)
	return r
}

// Add appends the message of a record that belongs to the last resource set.
func (r *Reader) Add(record plog.LogRecord) {
	if !r.resource.inBatch {
		r.resource.inBatch = true
		r.batch.Sources, r.resources = append(r.batch.Sources, r.resource.source), append(r.resources, r.resource.pdata)
	}
	s := r.scanner
	s.Begin(term.Facts{Trace: record.TraceID(), Severity: severityOf(record), Service: r.resource.source.Service})
	r.scan(record)
	firstWord, kind := s.End()

	r.records = append(r.records, record)
	r.batch.Messages = append(r.batch.Messages, message.Message{})
	m := &r.batch.Messages[len(r.batch.Messages)-1]
	m.Time, m.Severity, m.Trace = timeOf(record), s.Severity, s.Trace
	m.Source, m.Service = len(r.batch.Sources)-1, s.Service
	m.FirstWord, m.EndWord = firstWord, len(s.Words)
	if m.Kind = kind + r.resource.serviceHash; r.resource.source.Service == "" && s.Service != "" {
		m.Kind = kind + xxhash.Sum64String(s.Service)
	}
	r.setUser(m, record)
}

func (r *Reader) setUser(m *message.Message, record plog.LogRecord) {
	facts := &r.scanner.Facts
	if own := &r.resource.facts; own.User != 0 && (facts.User == 0 || own.UserRank < facts.UserRank) {
		facts = own
	}
	var user uint64
	switch {
	case facts.User != 0:
		user, m.CountedBy = facts.User, r.options.UserAttributes[facts.UserRank]
	case m.Trace != [16]byte{}:
		user, m.CountedBy = xxhash.Sum64(m.Trace[:]), message.ByTrace
	case m.Time != 0:
		user, m.CountedBy = (uint64(m.Time)*prime+r.resource.source.Hash)*prime+m.Kind+hashOf(record.Body(), 0), message.ByRecord
	default: // without a time, a copy cannot be told from another record with the same text
		user, m.CountedBy = rand.Uint64(), message.ByRecord
	}
	// Samples keep the smallest hashes, so these must be even whatever the ids look like.
	user = (user ^ user>>32) * prime
	m.User = uint32((user ^ user>>29) * prime >> 32)
}

const prime = 0x9e3779b97f4a7c15

func timeOf(record plog.LogRecord) int64 {
	t := record.Timestamp()
	if t == 0 {
		t = record.ObservedTimestamp()
	}
	return int64(min(t, math.MaxInt64/2)) // leaves the clock room to add and subtract
}

func severityOf(record plog.LogRecord) int32 {
	if n := record.SeverityNumber(); n > 0 {
		return int32(min(n, plog.SeverityNumberFatal4))
	}
	return term.Severity(record.SeverityText())
}

// Full reports whether it is time to hand the batch on.
func (r *Reader) Full() bool {
	return len(r.batch.Messages) >= batchMessages || len(r.scanner.Text) >= batchBytes
}

// Batch returns the messages added since Reset. It refers to their records.
func (r *Reader) Batch() *message.Batch {
	r.batch.Text, r.batch.Words = r.scanner.Text, r.scanner.Words
	return &r.batch
}

// Reset empties the batch.
func (r *Reader) Reset() {
	clear(r.batch.Messages)
	clear(r.batch.Sources)
	clear(r.records)
	clear(r.resources)
	r.batch.Messages, r.batch.Sources, r.records, r.resources = r.batch.Messages[:0], r.batch.Sources[:0], r.records[:0], r.resources[:0]
	r.scanner.Reset()
	r.resource.inBatch = false
}

// Release is Reset, and leaves no reference to any input.
func (r *Reader) Release() {
	r.Reset()
	r.resource = resource{}
	r.scanner.Begin(term.Facts{})
}

// stringOf converts without a copy, for callees that do not keep their argument.
func stringOf(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
