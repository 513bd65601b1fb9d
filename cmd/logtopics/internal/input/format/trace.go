package format

import (
	"encoding/hex"
	"strings"

	"go.opentelemetry.io/collector/pdata/pcommon"
)

// TraceID reads an id of 32 or 16 hex digits: bare, as a UUID, at the end of a path or in a
// traceparent header. For anything else it returns the empty id.
func TraceID(s string) pcommon.TraceID {
	var id pcommon.TraceID
	s = s[strings.LastIndexByte(s, '/')+1:]
	switch {
	case len(s) == 55 && s[2] == '-':
		s = s[3:35]
	case len(s) == 36:
		s = strings.ReplaceAll(s, "-", "")
	}
	if len(s) != 32 && len(s) != 16 {
		return id
	}
	if _, err := hex.Decode(id[len(id)-len(s)/2:], []byte(s)); err != nil {
		return pcommon.TraceID{}
	}
	return id
}
