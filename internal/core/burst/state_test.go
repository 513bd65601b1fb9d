package burst

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryStoredFieldComesBack(t *testing.T) {
	settings := Settings{MinUsers: 4, Window: 30, Quantum: time.Second}
	for _, flags := range [][6]bool{{true, false, false, true, false, false}, {false, true, false, false, true, false}, {2: true, 5: true}} {
		table := NewTable(settings)
		table.totals, table.rateQuanta = totals{100, 101, 102, 103, 99, 104, [classes]clumpRecord{1: {{1, 2, 3}}}}, 105
		f := table.Feature(1<<63+1, false, false)
		f.rate, f.history = 2, history{flags[0], flags[1], flags[2], 3, 4, 5, 6, 7, schedule{8, 9, 10, flags[3], flags[4], flags[5], 11, 12, 13, 14}}

		loaded := NewTable(settings)
		require.NoError(t, loaded.Load(table.Append(nil)))
		assert.Equal(t, table.totals, loaded.totals)
		assert.InDelta(t, 105, loaded.rateQuanta, 0)
		assert.Equal(t, f.history, loaded.byKey[f.Key].history)
		assert.InDelta(t, 2, loaded.byKey[f.Key].rate, 0)
	}
}
