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
	CauseField         // an error's text
	ClassField         // an error's type
	CodeField          // an error's code
	StackField
	TextField    // one of text_attributes
	OutcomeField // may tell of a failure
	MethodField
	PathField
	StatusField // perhaps an HTTP status, and else an outcome
	LevelField
	PriorityField // journald's, which is the same for all that a program prints
	SyslogField   // shows that the record's severity is only such a priority
	UserField
	ClientField
	TraceField
	ServiceField
	SecretField
	NoiseField // never worth a word
)

// Key is the meaning of a key. Of two keys with the same meaning, the one with the lower Rank is the better.
type Key struct {
	Field Field
	Rank  uint8
}

// wellKnownKeys are those of the usual loggers, proxies and conventions, as Fold leaves them.
var wellKnownKeys = map[Key]string{
	{MessageField, 0}: "msg message @m @message renderedmessage shortmessage textpayload",
	{MessageField, 1}: "@mt messagetemplate log",
	{MessageField, 2}: "body text event eventname",
	{CauseField, 0}:   "err error errors exception exc panic errormessage errmsg errormsg exceptionmessage @x",
	{CauseField, 1}:   "cause reason",
	{ClassField, 0}:   "errortype errorkind errorclass exceptiontype exceptionclass",
	{CodeField, 0}:    "errorcode errcode errno exitcode exitstatus sqlstate grpccode grpcstatus grpcstatuscode",
	{StackField, 0}:   "stack stacktrace traceback backtrace excinfo errorverbose",
	{OutcomeField, 0}: "result outcome state detail details description desc",
	{PathField, 0}:    "route",
	{PathField, 1}:    "target endpoint request requestline",
	{StatusField, 1}:  "code",
	{LevelField, 0}:   "level lvl severity loglevel levelname levelno severitylevel severitytext severitynumber @l",
	{SyslogField, 0}:  "facilitytext syslogfacilitycode journaldtransport",
	{ClientField, 0}:  "clientaddress",
	{ClientField, 1}:  "fwd xff",
	{ClientField, 2}:  "client clienthost clientaddr cip sourceaddress sourceip src srcip srcaddr rhost remote remotehost",
	{TraceField, 0}:   "traceid @tr oteltraceid",
	{ServiceField, 0}: "service servicename",
	{ServiceField, 1}: "syslogidentifier appname",
	{ServiceField, 2}: "systemdunit",
	{NoiseField, 0}: "time ts timestamp @timestamp @t date datetime asctime spanid parentid requestid reqid correlationid traceflags " +
		"thread threadname pid hostname useragent httpuseragent referer referrer httpreferer logger loggername caller logtag {originalformat}",
}

// keyEndings give the meaning of the many names that products make up, such as DownstreamStatus and cs-uri-stem.
var keyEndings = []struct {
	key     Key
	endings string
}{
	{Key{StatusField, 0}, "status statuscode responsecode resultcode"},
	{Key{MethodField, 0}, "method"},
	{Key{PathField, 1}, "path uri url uristem"},
	{Key{ClientField, 1}, "forwardedfor realip connectingip trueclientip"},
	{Key{ClientField, 2}, "clientip clientipaddress calleripaddress sourceipaddress remoteip remoteaddr remoteaddress"},
}

// machineRoots begin the attributes that tell of the file, process or code that wrote a record, and nothing of what it says.
var machineRoots = WordSet(`log code file process host container k8s os thread telemetry otel`)

var keyOfName = func() map[string]Key {
	keys := map[string]Key{}
	for key, names := range wellKnownKeys {
		for name := range strings.FieldsSeq(names) {
			keys[name] = key
		}
	}
	return keys
}()

// MaxKeyLen bounds the work on one key. A longer one means nothing.
const MaxKeyLen = 128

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
		k.own[string(Fold(nil, name))] = Key{Field: TextField}
	}
	for rank := len(users) - 1; rank >= 0; rank-- {
		k.own[string(Fold(nil, users[rank]))] = Key{UserField, uint8(min(rank, 255))}
	}
	return k
}

// Of returns the meaning of a key, or of a path of keys joined by dots.
func (k *Keys) Of(name string) Key {
	if len(name) > MaxKeyLen {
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
	if path == "PRIORITY" {
		return Key{Field: PriorityField}
	}
	key := k.ofName(path)
	if key.Field != OtherField {
		return key
	}
	root, rest, nested := strings.Cut(path, ".")
	for more := nested; more && key.Field == OtherField; _, rest, more = strings.Cut(rest, ".") {
		key = k.ofName(rest)
	}
	switch {
	case nested && machineRoots[root] && (root != "log" || key.Field == OtherField):
		return Key{Field: NoiseField}
	case nested && k.ofName(root).Field == CauseField:
		return ofErrorPart(key, path[strings.LastIndexByte(path, '.')+1:])
	case key.Field != OtherField:
		return key
	case IsSecretName(path):
		return Key{Field: SecretField}
	}
	return k.byEnding(path)
}

// ofErrorPart returns the meaning of a field within an error, such as err.message or error.kind.
func ofErrorPart(key Key, name string) Key {
	switch {
	case key.Field == MessageField:
		return Key{Field: CauseField}
	case strings.EqualFold(name, "code"):
		return Key{Field: CodeField}
	case key.Field == OtherField && errorTypeNames.hasFold(name):
		return Key{Field: ClassField}
	}
	return key
}

var errorTypeNames = WordSet(`type kind name class classname`)

func (k *Keys) ofName(name string) Key {
	k.folded = Fold(k.folded[:0], name)
	if key, ok := k.own[string(k.folded)]; ok {
		return key
	}
	return keyOfName[string(k.folded)]
}

func (k *Keys) byEnding(name string) Key {
	name = strings.TrimSuffix(strings.TrimSuffix(name, "_s"), "_d") // Azure Monitor adds a column's type
	k.folded = Fold(k.folded[:0], name)
	folded := View(k.folded)
	for _, kind := range keyEndings {
		for ending := range strings.FieldsSeq(kind.endings) {
			if !strings.HasSuffix(folded, ending) {
				continue
			}
			key := kind.key
			// What a proxy's back end answered, or where a visitor came from, is not the request itself.
			for _, other := range [...]string{"upstream", "origin", "target", "backend", "refer", "file", "sub"} {
				if strings.Contains(folded, other) && folded != "originalurl" {
					key.Rank = 3
				}
			}
			return key
		}
	}
	return Key{}
}

// Fold appends a key's name in lower case, without its separators.
func Fold(dst []byte, name string) []byte {
	for i := range len(name) {
		if class := classOf[name[i]]; class&(joiner|dot) == 0 {
			dst = append(dst, name[i]|class&upper<<4)
		}
	}
	return dst
}

// Pair is a key=value field in a line. The indexes are the line's.
type Pair struct {
	Start, End  int
	Name, Value string // Value has no quotes
	Quoted      bool
}

// NextPair returns the first field whose equals sign lies at or after from.
func NextPair(line string, from int) (pair Pair, ok bool) {
	for {
		n := strings.IndexByte(line[from:], '=')
		if n < 0 {
			return Pair{}, false
		}
		equals := from + n
		if from = equals + 1; is(line, equals-1, alnum) && at(line, from) != '=' {
			start := skipBack(line, equals, alnum|joiner|dot)
			first, last, end := valueAfter(line, equals)
			return Pair{start, end, line[start:equals], line[first:last], first > from}, true
		}
	}
}

// valueAfter returns the bounds of the value after an equals sign, and the end of its closing quote if it has one.
func valueAfter(text string, equals int) (first, last, end int) {
	first = equals + 1
	switch at(text, first) {
	case '"', '\'':
		last = Closing(text, first)
		return first + 1, last, min(last+1, len(text))
	case '[', '{', '(':
		end = min(Closing(text, first)+1, len(text))
		return first, end, end
	}
	if at(text, skipBack(text, equals, alnum)-1) == ';' { // in a connection string, a value may have spaces
		if n := strings.IndexAny(text[first:], ";="); n > 0 && text[first+n] == ';' {
			return first, first + n, first + n
		}
	}
	for end = first; end < len(text) && !endsValue[text[end]]; {
		end++
	}
	for last = end; last > first && (text[last-1] == '.' || text[last-1] == ':'); {
		last--
	}
	return first, last, last
}

var endsValue = [256]bool{' ': true, '\t': true, ',': true, '&': true, ';': true, ')': true, ']': true, '}': true, '"': true, '\\': true}

// StartsWithPair reports whether text begins with a key=value field.
func StartsWithPair(text string) bool { return at(text, skip(text, 0, alnum|joiner|dot)) == '=' }
