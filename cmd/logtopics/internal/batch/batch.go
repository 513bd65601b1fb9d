// Package batch has what the stages of the command need to pass records on.
package batch

import (
	"cmp"
	"iter"
	"time"

	"go.opentelemetry.io/collector/pdata/plog"
)

// Source yields batches of records, and [io.EOF] after the last.
type Source interface {
	Next() (plog.Logs, error)
}

// Times yields the time since the epoch of each record that has one, as the detector takes it.
func Times(logs plog.Logs) iter.Seq[time.Duration] {
	return func(yield func(time.Duration) bool) {
		for _, rl := range logs.ResourceLogs().All() {
			for _, sl := range rl.ScopeLogs().All() {
				for _, lr := range sl.LogRecords().All() {
					if t := time.Duration(cmp.Or(lr.Timestamp(), lr.ObservedTimestamp())); t > 0 && !yield(t) {
						return
					}
				}
			}
		}
	}
}
