package term

import (
	"strings"

	"github.com/cespare/xxhash/v2"
)

// Field is what the value under a key means.
type Field uint8

// The meanings of a key.
const (
	OtherField   Field = iota
	MessageField       // the text of the line
	CauseField         // an error, or its type
	StackField         // a stack trace
	RouteField         // the method or path of a request
	StatusField        // perhaps an HTTP status
	LevelField         // the severity
	UserField
	TraceField
	ServiceField
	NoiseField // never worth a term
)

// Key is the meaning of a key. For a UserField, Rank is its place in the list of user keys.
type Key struct {
	Field Field
	Rank  uint8
}

// wellKnownKeys are the keys of the usual loggers and of the OpenTelemetry and ECS conventions, as fold leaves them.
var wellKnownKeys = map[Field]string{
	MessageField: "msg message log body text event @m @mt @message messagetemplate renderedmessage shortmessage textpayload",
	CauseField:   "err error errors exception exc cause reason panic errormessage errmsg errormsg errortype errorcode exceptiontype exceptionmessage @x",
	StackField:   "stack stacktrace traceback backtrace excinfo errorverbose",
	RouteField:   "method path route url uri target endpoint request requesturi requestpath requestmethod",
	StatusField:  "status statuscode code httpstatus responsecode responsestatus upstreamstatus",
	LevelField:   "level lvl severity loglevel levelname severitytext @l",
	TraceField:   "traceid @tr",
	ServiceField: "service servicename",
	NoiseField: "time ts timestamp @timestamp @t date datetime asctime spanid parentid requestid reqid correlationid " +
		"thread threadname pid hostname useragent httpuseragent referer referrer httpreferer",
}

var fieldOfKey = func() map[string]Field {
	fields := map[string]Field{}
	for field, keys := range wellKnownKeys {
		for key := range strings.FieldsSeq(keys) {
			fields[key] = field
		}
	}
	return fields
}()

// maxKeyLen bounds the work on one key. A longer one means nothing.
const maxKeyLen = 128

// Keys tells what keys mean, whatever their case and their . _ - separators. It is not safe for concurrent use.
type Keys struct {
	own    map[string]Key
	folded []byte
	// Logs repeat a few keys, so the answers are remembered by the key's hash.
	memo [1024]struct {
		hash uint64
		key  Key
	}
}

// NewKeys knows the well-known keys, those that name a user, best first, and those whose value is text.
func NewKeys(users, texts []string) *Keys {
	k := &Keys{own: map[string]Key{}}
	for _, name := range texts {
		k.own[string(k.fold(name))] = Key{Field: CauseField}
	}
	for rank := len(users) - 1; rank >= 0; rank-- {
		k.own[string(k.fold(users[rank]))] = Key{UserField, uint8(min(rank, 255))}
	}
	return k
}

// Of returns the meaning of a key, or of a path of keys joined by dots.
func (k *Keys) Of(name string) Key {
	if len(name) > maxKeyLen {
		return Key{}
	}
	hash := xxhash.Sum64String(name)
	slot := &k.memo[hash%uint64(len(k.memo))]
	if slot.hash != hash {
		slot.hash, slot.key = hash, k.ofPath(name)
	}
	return slot.key
}

// ofPath tries the whole path and then ever shorter ends of it: ctx.user.id is user.id.
func (k *Keys) ofPath(path string) Key {
	key := k.ofName(path)
	for rest, more := path, true; more && key.Field == OtherField; {
		_, rest, more = strings.Cut(rest, ".")
		key = k.ofName(rest)
	}
	// Whatever an error holds describes it: err.message, error.kind.
	if parent, _, _ := strings.Cut(path, "."); key.Field <= MessageField && k.ofName(parent).Field == CauseField {
		key.Field = CauseField
	}
	return key
}

func (k *Keys) ofName(name string) Key {
	folded := k.fold(name)
	if key, ok := k.own[string(folded)]; ok {
		return key
	}
	return Key{Field: fieldOfKey[string(folded)]}
}

// fold lowers name and drops its separators. The result lasts until the next call.
func (k *Keys) fold(name string) []byte {
	k.folded = k.folded[:0]
	for i := range len(name) {
		switch c := name[i]; {
		case 'A' <= c && c <= 'Z':
			k.folded = append(k.folded, c|0x20)
		case c != '.' && c != '_' && c != '-':
			k.folded = append(k.folded, c)
		}
	}
	return k.folded
}
