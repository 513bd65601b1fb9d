// Package emit is the pdata end on the way out: it renders events as log records, span events and spans,
// and puts digests into log records and takes them out again.
package emit

import (
	"math"
	"time"

	"go.opentelemetry.io/collector/pdata/pcommon"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

const (
	// EventName names a topic's log records and span events.
	EventName = "logtopics.topic"
	// ScopeName is the instrumentation scope of all that is emitted.
	ScopeName = "github.com/logtopics/logtopicsprocessor"
	// IDKey is the attribute that holds a topic's id.
	IDKey = "logtopics.id"
)

// Attributes adds the attributes of an event to dest. Those that do not apply, and empty lists, are left out.
func Attributes(dest pcommon.Map, e *topic.Event) {
	putIdentity(dest, e)
	putStrings(dest, "logtopics.terms", e.Terms)
	putStrings(dest, "logtopics.examples", e.Examples)
	dest.PutInt("logtopics.users", int64(e.Users))
	dest.PutDouble("logtopics.expected_users", round(e.ExpectedUsers))
	dest.PutInt("logtopics.records", int64(e.Records))
	dest.PutStr("logtopics.counted_by", e.CountedBy)
	dest.PutDouble("logtopics.rank", round(e.Rank))
	dest.PutInt("logtopics.recurrences", int64(e.Recurrences))
	putStrings(dest, "logtopics.services", e.Services)
	dest.PutStr("logtopics.first_seen", e.FirstSeen.UTC().Format(time.RFC3339Nano))
	putStrings(dest, "logtopics.trace_ids", hexIDs(e.TraceIDs))
	putStrings(dest, "logtopics.confined_to", e.ConfinedTo)
	putStrings(dest, "logtopics.related", e.Related)

	switch e.State {
	case topic.Opened:
		if e.SplitFrom != "" {
			dest.PutStr("logtopics.split_from", e.SplitFrom)
		}
		if e.HeldBack > 0 {
			dest.PutInt("logtopics.held_back", int64(e.HeldBack))
		}
	case topic.Merged:
		dest.PutStr("logtopics.merged_into", e.MergedInto)
	case topic.Resolved:
		dest.PutDouble("logtopics.duration_s", round(e.Duration.Seconds()))
		dest.PutInt("logtopics.peak_users", int64(e.PeakUsers))
		dest.PutStr("logtopics.reason", string(e.Reason))
		dest.PutBool("logtopics.spurious", e.Spurious)
	}
}

func putIdentity(dest pcommon.Map, e *topic.Event) {
	dest.PutStr(IDKey, e.ID)
	dest.PutStr("logtopics.fingerprint", e.Fingerprint)
	dest.PutStr("logtopics.state", string(e.State))
	dest.PutStr("logtopics.title", e.Title)
}

// putResource describes the source of a partition's events. The partition's own service name comes first.
func putResource(dest pcommon.Resource, key partition.Key) {
	dest.Attributes().PutStr(partition.ServiceKey, partition.OwnService)
	key.PutAttributes(dest.Attributes())
}

func putStrings(dest pcommon.Map, key string, values []string) {
	if len(values) == 0 {
		return
	}
	slice := dest.PutEmptySlice(key)
	slice.EnsureCapacity(len(values))
	for _, v := range values {
		slice.AppendEmpty().SetStr(v)
	}
}

func hexIDs(traces [][16]byte) []string {
	ids := make([]string, len(traces))
	for i, trace := range traces {
		ids[i] = pcommon.TraceID(trace).String()
	}
	return ids
}

// round keeps three decimals. Further ones tell a reader nothing, and may differ between CPUs.
func round(x float64) float64 {
	return math.Round(x*1000) / 1000
}
