// Package partition tells tenants apart, by resource attributes and request metadata.
package partition

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"go.opentelemetry.io/collector/client"
	"go.opentelemetry.io/collector/pdata/pcommon"
)

// Key identifies a partition and holds all that its events must carry.
// It is a series of fields: a kind, then a name and a value, each behind its length in two bytes.
// The empty Key is the partition of records that have none of the attributes and metadata.
//
// Keys are stored, and topic ids depend on them, so the encoding must not change.
type Key string

// The kinds of field.
const (
	kindMetadata = 'm'
	kindString   = 's'
	kindInt      = 'i'
	kindDouble   = 'd'
	kindBool     = 'b'
)

type field struct {
	kind        byte
	name, value string
}

// appendField cuts a text that is longer than MaxKeySize, which still leaves the key too long to be used.
func appendField(key []byte, f field) []byte {
	key = append(key, f.kind)
	for _, text := range [...]string{f.name, f.value} {
		text = text[:min(len(text), MaxKeySize)]
		key = binary.BigEndian.AppendUint16(key, uint16(len(text)))
		key = append(key, text...)
	}
	return key
}

func (k Key) fields() iter.Seq[field] {
	return func(yield func(field) bool) {
		for rest := string(k); rest != ""; {
			f := field{kind: rest[0]}
			f.name, rest = cutText(rest[1:])
			f.value, rest = cutText(rest)
			if !yield(f) {
				return
			}
		}
	}
}

func cutText(s string) (text, rest string) {
	if len(s) < 2 {
		return "", ""
	}
	end := min(2+int(s[0])<<8+int(s[1]), len(s))
	return s[2:end], s[end:]
}

// PutAttributes adds the partition's resource attributes to dest.
func (k Key) PutAttributes(dest pcommon.Map) {
	for f := range k.fields() {
		switch f.kind {
		case kindString:
			dest.PutStr(f.name, strings.ToValidUTF8(f.value, "\uFFFD"))
		case kindInt:
			n, _ := strconv.ParseInt(f.value, 10, 64)
			dest.PutInt(f.name, n)
		case kindDouble:
			x, _ := strconv.ParseFloat(f.value, 64)
			dest.PutDouble(f.name, x)
		case kindBool:
			dest.PutBool(f.name, f.value == "true")
		}
	}
}

// Context returns parent with the partition's request metadata.
func (k Key) Context(parent context.Context) context.Context {
	metadata := map[string][]string{}
	for f := range k.fields() {
		if f.kind == kindMetadata {
			metadata[f.name] = append(metadata[f.name], f.value)
		}
	}
	if len(metadata) == 0 {
		return parent
	}
	return client.NewContext(parent, client.Info{Metadata: client.NewMetadata(metadata)})
}

var credentialName = regexp.MustCompile(`(?i)auth|cookie|key|password|secret|token`)

// Labels returns the partition's attributes and metadata for display. Metadata named like a credential shows as a hash.
func (k Key) Labels() map[string]string {
	labels := map[string]string{}
	for f := range k.fields() {
		value := strings.ToValidUTF8(f.value, "\uFFFD")
		if f.kind == kindMetadata && credentialName.MatchString(f.name) {
			sum := sha256.Sum256([]byte(f.value))
			value = hex.EncodeToString(sum[:6])
		}
		if earlier, ok := labels[f.name]; ok {
			value = earlier + "," + value
		}
		labels[f.name] = value
	}
	return labels
}
