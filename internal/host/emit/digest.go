package emit

import (
	"encoding/base64"
	"fmt"
	"strings"
	"time"

	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/digest"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

const (
	// DigestName names the log records that hold digests.
	DigestName = "logtopics.digest"
	// madeByKey holds the kind of component that made a digest. It gives the digest away where a hop has lost its name.
	madeByKey = "logtopics.digest.made_by"
	// textPrefix is how every digest begins in base64.
	textPrefix = "bHRk"
)

// Agent is what the records of digests say of the component that made them.
type Agent struct {
	Scheme partition.Scheme
	// PassesRecords says that the records go down the same pipeline as their digests.
	PassesRecords bool
}

// Digests returns a partition's digests as log records, dated now.
func (a Agent) Digests(key partition.Key, digests [][]byte, now time.Time) plog.Logs {
	madeBy := "connector"
	if a.PassesRecords {
		madeBy = "processor"
	}
	logs, records := newLogs(key)
	for _, data := range digests {
		lr := records.AppendEmpty()
		lr.SetEventName(DigestName)
		lr.SetTimestamp(pcommon.NewTimestampFromTime(now))
		lr.SetObservedTimestamp(lr.Timestamp())
		lr.Body().SetEmptyBytes().FromRaw(data)
		lr.Attributes().PutStr(madeByKey, madeBy)
		a.Scheme.Declare(lr.Attributes(), key)
	}
	return logs
}

// IsDigest reports whether a record is meant as a digest. A line of text is none, whatever it says.
func IsDigest(lr plog.LogRecord, ownScope bool) bool {
	if lr.EventName() == DigestName {
		return true
	}
	if body := lr.Body(); body.Type() != pcommon.ValueTypeBytes && !strings.HasPrefix(body.Str(), textPrefix) {
		return false
	}
	_, marked := lr.Attributes().Get(madeByKey)
	return marked || ownScope && lr.EventName() == ""
}

// ReadDigest decodes a record's body, which is bytes or, after a hop that knows only text, base64. Its errors are digest.Decode's.
func ReadDigest(lr plog.LogRecord) (*digest.Digest, error) {
	body := lr.Body()
	if body.Type() == pcommon.ValueTypeBytes {
		return digest.Decode(body.Bytes().AsRaw())
	}
	data, err := base64.StdEncoding.DecodeString(body.Str())
	if err != nil || body.Type() != pcommon.ValueTypeStr {
		return nil, fmt.Errorf("%w: its body is neither bytes nor base64", digest.ErrDamaged)
	}
	return digest.Decode(data)
}

// LeftWithRecords reports whether a digest was made by an Agent that passes records on.
func LeftWithRecords(lr plog.LogRecord) bool {
	madeBy, ok := lr.Attributes().Get(madeByKey)
	return ok && madeBy.Str() == "processor"
}
