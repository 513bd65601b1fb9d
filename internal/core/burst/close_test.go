package burst

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

// play closes quanta in which 100 users send volume records, and all have the feature.
func play(table *Table, f *Feature, quanta int, volume float64, learning bool) {
	for range quanta {
		table.Count(f, 100)
		table.Close(Quantum{Step: table.Quantum + 1, Users: 100, Volume: volume, Learning: learning})
	}
}

func TestAShortFirstQuantumDoesNotSetTheUsualUser(t *testing.T) {
	table := NewTable(Settings{MinUsers: 4, Window: 30, Quantum: 10 * time.Second})
	f := table.Feature(1, false, false)
	play(table, f, 1, 100, true)
	play(table, f, 59, 1000, true)
	play(table, f, 30, 1000, false)
	assert.InEpsilon(t, 100, table.ExposureSince(table.Quantum), 0.05)
}

func TestWhatAllUsersHaveStaysCommonWhenTheyGetBusier(t *testing.T) {
	table := NewTable(Settings{MinUsers: 4, Window: 30, Quantum: 10 * time.Second})
	f := table.Feature(1, false, false)
	play(table, f, 60, 1000, true)
	play(table, f, 600, 10_000, false)
	assert.InEpsilon(t, 1000, table.ExposureSince(table.Quantum), 0.05)
	assert.InEpsilon(t, 1, table.ShareOfActive(f), 0.05)
}
