// Package record turns pdata log records into messages, and tells what their lines say.
package record

import (
	"math"
	"slices"

	"github.com/cespare/xxhash/v2"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/record/parts"
	"github.com/logtopics/logtopicsprocessor/internal/record/tell"
	"github.com/logtopics/logtopicsprocessor/internal/record/term"
	v1 "github.com/logtopics/logtopicsprocessor/internal/record/v1"
)

// A batch is small enough to stay in the processor's cache between reading and counting.
const batchMessages = 256

// ByClient is the CountedBy of a message whose user is a client's address.
const ByClient = "client.address"

// Options say where a reader finds users and text.
type Options struct {
	// UserAttributes name a user, the best first.
	UserAttributes []string
	// TextAttributes are read as well as the body.
	TextAttributes []string
	// IgnoreTerms are never among a line's words.
	IgnoreTerms []string
	// Microblog reads bodies as posts and not as log lines.
	Microblog bool
}

// DefaultUserAttributes returns the usual names of a user. Each stands for all its spellings, such as user_id and userId.
func DefaultUserAttributes() []string {
	return []string{"user.id", "enduser.id", "usr.id", "user.hash", "user.email", "enduser.pseudo.id", "session.id"}
}

// V1UserAttributes returns the default of the release that wrote state version 1.
func V1UserAttributes() []string {
	return []string{"user.id", "enduser.id", "usr.id", "enduser.pseudo.id", "session.id"}
}

// IsDefaultUserAttributes reports whether names are the default of this release or of an earlier one.
func IsDefaultUserAttributes(names []string) bool {
	return slices.Equal(names, DefaultUserAttributes()) || slices.Equal(names, V1UserAttributes())
}

// Reader collects messages into a batch. It is not safe for concurrent use.
type Reader struct {
	options  Options
	keys     *term.Keys
	splitter *parts.Splitter
	sketch   parts.Sketch
	teller   tell.Teller
	v1       *v1.Reader

	batch     message.Batch
	records   []plog.LogRecord
	resources []resource // of the batch's sources
	resource  resource
}

// New returns a reader with an empty batch.
func New(options Options) *Reader {
	keys, ignored, users := term.NewKeys(options.UserAttributes, options.TextAttributes), term.Ignored(options.IgnoreTerms), options.UserAttributes
	if IsDefaultUserAttributes(users) {
		users = V1UserAttributes()
	}
	r := &Reader{
		options: options, keys: keys, splitter: parts.New(keys, options.Microblog),
		teller: tell.Teller{Ignored: ignored}, v1: v1.New(users, options.TextAttributes, ignored),
	}
	r.batch.Lines = (*lines)(r)
	return r
}

// Add appends the message of a record that belongs to the last resource set.
func (r *Reader) Add(record plog.LogRecord) {
	res := &r.resource
	if !res.inBatch {
		res.inBatch = true
		r.batch.Sources, r.resources = append(r.batch.Sources, res.source), append(r.resources, *res)
	}
	gist := r.splitter.Skim(record, res.user, res.userRank)
	r.records = append(r.records, record)
	r.batch.Messages = append(r.batch.Messages, message.Message{})
	m := &r.batch.Messages[len(r.batch.Messages)-1]
	m.Time, m.Observed = nanos(record.Timestamp()), nanos(record.ObservedTimestamp())
	if m.Time == 0 {
		m.Time = m.Observed
	}
	m.Source, m.Trace = len(r.batch.Sources)-1, gist.Trace
	if m.Kind = gist.Kind + res.serviceHash; gist.Service != 0 && res.isUnnamed() {
		m.Kind = gist.Kind + gist.Service
	}
	r.setUser(m, &gist.Sender, record)
}

func (r *Reader) setUser(m *message.Message, p *parts.Sender, record plog.LogRecord) {
	var user uint64
	switch {
	case p.User != "":
		user, m.CountedBy = term.HashID(p.User), r.options.UserAttributes[p.UserRank]
	case m.Trace != [16]byte{}:
		user, m.CountedBy = xxhash.Sum64(m.Trace[:]), message.ByTrace
	case p.Client != "":
		user, m.CountedBy = term.HashID(p.Client), ByClient
	default: // only so that a batch's digest tells its records from others of the same kind and second
		user, m.CountedBy = hashOf(record.Body(), 0), message.ByRecord
	}
	// Samples keep the smallest hashes, so these must be even whatever the ids look like.
	user = (user ^ user>>32) * prime
	m.User = uint32((user ^ user>>29) * prime >> 32)
}

const prime = 0x9e3779b97f4a7c15

// nanos leaves the clock room to add and subtract.
func nanos(t pcommon.Timestamp) int64 { return int64(min(t, math.MaxInt64/2)) }

// Full reports whether it is time to hand the batch on.
func (r *Reader) Full() bool { return len(r.batch.Messages) >= batchMessages }

// Batch returns the messages added since Reset. It refers to their records.
func (r *Reader) Batch() *message.Batch { return &r.batch }

// Reset empties the batch.
func (r *Reader) Reset() {
	clear(r.batch.Messages)
	clear(r.batch.Sources)
	clear(r.records)
	clear(r.resources)
	r.batch.Messages, r.batch.Sources, r.records, r.resources = r.batch.Messages[:0], r.batch.Sources[:0], r.records[:0], r.resources[:0]
	r.resource.inBatch = false
}

// Release is Reset, and leaves no reference to any input.
func (r *Reader) Release() {
	r.Reset()
	r.resource, r.sketch = resource{}, parts.Sketch{}
	r.splitter.Release()
	r.v1.Release()
}
