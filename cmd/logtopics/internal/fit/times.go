package fit

import (
	"slices"
	"time"

	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/batch"
)

// times says when there were records, in whatever order they came.
type times struct {
	records int64
	moments []time.Duration // since the epoch, to the shortest quantum; ascending and distinct
}

func (t *times) add(logs plog.Logs) {
	t.records += int64(logs.LogRecordCount())
	for moment := range batch.Times(logs) {
		moment = moment.Truncate(quanta[0])
		if i, known := slices.BinarySearch(t.moments, moment); !known {
			t.moments = slices.Insert(t.moments, i, moment)
		}
	}
}

// covered returns the time that a detector lives through: it skips what a gap has beyond a window, and follows no stray time.
func (t *times) covered(window time.Duration) (sum time.Duration) {
	for i := 1; i < len(t.moments); i++ {
		gap := t.moments[i] - t.moments[i-1]
		if stray := gap > window && (i == 1 || i == len(t.moments)-1); !stray {
			sum += min(gap, window)
		}
	}
	return sum
}

// resolution returns the shortest quantum that the times can tell from the next.
func (t *times) resolution() time.Duration {
	for _, step := range slices.Backward(quanta) {
		if !slices.ContainsFunc(t.moments, func(moment time.Duration) bool { return moment%step != 0 }) {
			return step
		}
	}
	return quanta[0]
}
