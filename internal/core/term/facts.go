package term

import (
	"encoding/hex"
	"math/bits"
	"strings"
	"unsafe"
)

// Facts are what the fields of a message say about it, apart from its words.
type Facts struct {
	User     uint64 // the hash of the user's id, or 0
	UserRank uint8  // the rank of the key that held it
	Trace    [16]byte
	Severity int32
	Service  string
}

// NoteUser takes id as the user, unless a key of the same or a better rank gave one, or id only says that there is none.
func (f *Facts) NoteUser(rank uint8, id string) {
	if f.User != 0 && f.UserRank <= rank || isPlaceholder(id) {
		return
	}
	// The scanner sees ids in lower case, so the hash must not depend on case.
	hash := uint64(len(id))
	for id = id[:min(len(id), maxKeyLen*2)]; len(id) >= 8; id = id[8:] {
		hash = mix(hash, load(bytesOf(id))|0x20*ones)
	}
	var rest uint64
	for i := range len(id) {
		rest = rest<<8 | uint64(id[i]|0x20)
	}
	f.User, f.UserRank = mix(mix(hash, rest), 0)|1, rank
}

func isPlaceholder(id string) bool {
	if id == "" || id[0] >= '1' && id[0] <= '9' {
		return id == ""
	}
	for _, none := range [...]string{"-", "0", "-1", "null", "nil", "<nil>", "none", "n/a", "unknown", "undefined", "anonymous", "guest"} {
		if len(id) == len(none) && strings.EqualFold(id, none) {
			return true
		}
	}
	return false
}

// noteTrace takes a trace id of 16 or 32 hex digits, unless there is one.
func (f *Facts) noteTrace(id string) {
	var trace [16]byte
	if f.Trace == trace && (len(id) == 16 || len(id) == 32) {
		if _, err := hex.Decode(trace[16-len(id)/2:], bytesOf(id)); err == nil {
			f.Trace = trace
		}
	}
}

// note takes what it needs from a field, and reports whether that leaves nothing to make terms from.
func (f *Facts) note(key Key, value string) bool {
	switch key.Field {
	case UserField:
		f.NoteUser(key.Rank, value)
	case TraceField:
		f.noteTrace(value)
	case ServiceField:
		if f.Service == "" {
			f.Service = value
		}
		return f.Service == value
	case LevelField:
		severity := Severity(value)
		if f.Severity == 0 {
			f.Severity = severity
		}
		return severity != 0
	default:
		return key.Field == NoiseField
	}
	return true
}

// mix folds two numbers into one. Stored state depends on it.
func mix(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a^0x9e3779b97f4a7c15, b^0xd6e8feb86659fd93)
	return hi ^ lo
}

// bytesOf and stringOf convert without a copy, for callees that neither change nor keep their argument.
func bytesOf(s string) []byte  { return unsafe.Slice(unsafe.StringData(s), len(s)) }
func stringOf(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
