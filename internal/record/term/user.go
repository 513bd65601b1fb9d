package term

import (
	"encoding/binary"
	"encoding/hex"
	"math/bits"
	"strings"
	"unsafe"
)

// HashID returns the hash of a user's id or a client's address, whatever its case. Stored state depends on it.
func HashID(id string) uint64 {
	hash := uint64(len(id))
	for id = id[:min(len(id), MaxKeyLen*2)]; len(id) >= 8; id = id[8:] {
		hash = Mix(hash, binary.LittleEndian.Uint64(bytesOf(id))|0x2020202020202020)
	}
	var rest uint64
	for i := range len(id) {
		rest = rest<<8 | uint64(id[i]|0x20)
	}
	return Mix(Mix(hash, rest), 0) | 1
}

// IsPlaceholder reports whether a field's value only says that there is none.
func IsPlaceholder(value string) bool {
	return value == "" || len(value) <= len("undefined") && (value[0] < '1' || value[0] > '9') && placeholders.hasFold(value)
}

var placeholders = WordSet(`- 0 -1 null nil <nil> none n/a unknown undefined anonymous guest false`)

// ParseTrace returns a trace id of 16 or 32 hex digits, or zero.
func ParseTrace(id string) (trace [16]byte) {
	if id = strings.TrimSpace(id); len(id) == 16 || len(id) == 32 {
		if _, err := hex.Decode(trace[16-len(id)/2:], bytesOf(id)); err == nil {
			return trace
		}
	}
	return [16]byte{}
}

// Mix folds two numbers into one. Stored state depends on it.
func Mix(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a^0x9e3779b97f4a7c15, b^0xd6e8feb86659fd93)
	return hi ^ lo
}

// bytesOf converts without a copy, for callees that neither change nor keep their argument.
func bytesOf(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }
