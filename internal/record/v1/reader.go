// Package v1 reads a record as state version 1 did, prefix and all. Stored baselines, mutes and fingerprints name lines in that way,
// so nothing here may change what it returns.
package v1

import (
	"strings"

	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
	"github.com/logtopics/logtopicsprocessor/internal/record/walk"
)

// Reader describes records. It is not safe for concurrent use.
type Reader struct {
	scanner
	ignored    map[string]bool
	walker     walk.Walker
	besideBody bool
	secret     bool
	terms      []Term
	texts      []string
}

// New returns a reader for a configuration's user_attributes, text_attributes and ignored words.
func New(users, texts []string, ignored map[string]bool) *Reader {
	return &Reader{scanner: scanner{keys: newKeys(users, texts)}, ignored: ignored}
}

// Record describes a record whose resource has this service, or none. The description lasts until the next call.
func (r *Reader) Record(record plog.LogRecord, service string) Description {
	r.begin(severityOf(record.SeverityText()), service)
	if n := record.SeverityNumber(); n > 0 {
		r.severity = int32(n)
	}
	r.walker.Reset()
	r.texts, r.secret = r.texts[:0], false
	if r.besideBody = !walk.IsEmpty(record.Body()); !r.besideBody {
		r.scan(record.EventName(), prose)
		r.texts = append(r.texts, record.EventName())
	}
	r.walker.Map(record.Attributes(), r)
	r.walker.Renew()
	r.besideBody = false
	r.walker.Value("", record.Body(), r)
	return r.describe()
}

// Texts returns what the terms of the last record came from, but for fields that hold a credential, and whether it had such a field.
func (r *Reader) Texts() (texts []string, secret bool) { return r.texts, r.secret }

// Sentence describes a message and its cause.
func (r *Reader) Sentence(message, because string, severity int32) Description {
	r.begin(severity, "")
	r.scan(message, prose)
	r.scan(because, cause)
	return r.describe()
}

// Release leaves no reference to any record.
func (r *Reader) Release() {
	clear(r.texts[:cap(r.texts)])
	r.service = ""
}

// Field implements walk.Visitor.
func (r *Reader) Field(path, value string, text bool) {
	f := messageField
	if path != "" {
		f = r.keys.of(path)
	}
	if r.besideBody && f <= messageField || !text && f != levelField && f != statusField {
		return
	}
	if f == messageField {
		value, _ = r.walker.JSON(value, r)
		r.scan(value, prose)
	} else {
		r.field(f, value)
	}
	if term.IsSecretName(path) {
		r.secret = true
	} else if f < levelField {
		r.texts = append(r.texts, value)
	}
}

// field is what the value under a key means.
type field uint8

const (
	otherField field = iota
	messageField
	causeField
	stackField
	routeField
	statusField
	levelField
	serviceField
	noiseField
)

var fieldOfKey = func() map[string]field {
	fields := map[string]field{}
	for f, names := range map[field]string{
		messageField: "msg message log body text event @m @mt @message messagetemplate renderedmessage shortmessage textpayload",
		causeField:   "err error errors exception exc cause reason panic errormessage errmsg errormsg errortype errorcode exceptiontype exceptionmessage @x",
		stackField:   "stack stacktrace traceback backtrace excinfo errorverbose",
		routeField:   "method path route url uri target endpoint request requesturi requestpath requestmethod",
		statusField:  "status statuscode code httpstatus responsecode responsestatus upstreamstatus",
		levelField:   "level lvl severity loglevel levelname severitytext @l",
		serviceField: "service servicename",
		noiseField: "traceid @tr time ts timestamp @timestamp @t date datetime asctime spanid parentid requestid reqid correlationid " +
			"thread threadname pid hostname useragent httpuseragent referer referrer httpreferer",
	} {
		for name := range strings.FieldsSeq(names) {
			fields[name] = f
		}
	}
	return fields
}()

// keys are those that the configuration adds.
type keys map[string]field

func newKeys(users, texts []string) keys {
	k := keys{}
	for _, name := range texts {
		k[string(term.Fold(nil, name))] = causeField
	}
	for _, name := range users {
		k[string(term.Fold(nil, name))] = noiseField
	}
	return k
}

// of tries a whole path of keys and then ever shorter ends of it.
func (k keys) of(path string) field {
	if len(path) > term.MaxKeyLen {
		return otherField
	}
	f := k.ofName(path)
	parent, rest, nested := strings.Cut(path, ".")
	for more := nested; more && f == otherField; _, rest, more = strings.Cut(rest, ".") {
		f = k.ofName(rest)
	}
	if nested && f <= messageField && k.ofName(parent) == causeField {
		return causeField
	}
	return f
}

func (k keys) ofName(name string) field {
	var space [term.MaxKeyLen]byte
	folded := term.Fold(space[:0], name)
	if f, ok := k[string(folded)]; ok {
		return f
	}
	return fieldOfKey[string(folded)]
}
