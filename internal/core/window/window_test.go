package window

import (
	"testing"
	"time"

	"github.com/cespare/xxhash/v2"
	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/record/read"
)

type fixture struct {
	*Window
	reader *read.Reader
}

func newFixture() fixture {
	w := New(Settings{Quanta: 3}, burst.NewTable(burst.Settings{MinUsers: 4, Window: 3, Quantum: time.Second}))
	w.Tag = func(*Line) int32 { return 0 }
	return fixture{w, read.New(read.Options{UserAttributes: []string{"user"}})}
}

// send logs body once for each user from first to before end.
func (f fixture) send(body string, first, end int64) {
	record := plog.NewLogRecord()
	record.Body().SetStr(body)
	for user := first; user < end; user++ {
		record.Attributes().PutInt("user", 1+user)
		f.reader.Add(record)
		f.Add(f.reader.Batch(), 0, 1)
		f.reader.Reset()
	}
}

func (f fixture) close() Summary {
	summary := f.Close()
	f.table.Close(burst.Quantum{Users: summary.Users})
	return summary
}

func (f fixture) usersOf(term string) float64 {
	return f.table.Feature(xxhash.Sum64String(term), false, false).Recent()
}

func TestAUserCountsOnceForATerm(t *testing.T) {
	f := newFixture()
	f.send("basket loaded", 0, 30)
	f.send("basket loaded", 0, 30)
	f.send("basket saved", 20, 50)
	summary := f.close()
	assert.Equal(t, Summary{Records: 90, Users: 50, Volume: 90, CountedBy: "user"}, summary)
	assert.InDelta(t, 50, f.usersOf("basket"), 0)
	assert.InDelta(t, 30, f.usersOf("saved"), 0)
}

func TestCommonLinesAreSampledAndRareOnesStayExact(t *testing.T) {
	f := newFixture()
	f.send("basket loaded", 0, 40_000)
	f.send("basket saved", 30_000, 50_000)
	f.send("basket archived", 0, 7)
	assert.InEpsilon(t, 50_000, f.close().Users, 0.15)
	assert.InEpsilon(t, 50_000, f.usersOf("basket"), 0.15)
	assert.InEpsilon(t, 50_000, f.ActiveSince(1), 0.15)
	assert.InDelta(t, 7, f.usersOf("archived"), 0)
	assert.LessOrEqual(t, len(f.lines[0].users), routineSample)
}

func TestAWellKnownLineKeepsASmallerSampleUnlessItIsInATopic(t *testing.T) {
	f := newFixture()
	kept := func() (users int) {
		f.send("basket loaded", 0, routineSample)
		f.close()
		for sample := range f.lines[0].Since(f.table.Quantum) {
			users += len(sample.Users)
		}
		return users
	}
	assert.Equal(t, routineSample, kept())
	f.lines[0].Shape.Learned = 10_000
	assert.LessOrEqual(t, kept(), usualSample)
	f.Tag = func(*Line) int32 { return 1 }
	assert.Equal(t, routineSample, kept())
}

func TestTheWindowSlides(t *testing.T) {
	f := newFixture()
	empty := f.lineBytes
	for quantum := range int64(4) {
		f.send("basket loaded", 10*quantum, 11*quantum+1)
		f.close()
	}
	var users []int
	for sample := range f.lines[0].Since(0) {
		users = append(users, sample.Len())
	}
	assert.Equal(t, []int{4, 3, 2}, users)
	assert.Equal(t, 9, f.ActiveSince(0))

	for range 3 {
		f.close()
	}
	assert.Empty(t, f.Lines())
	assert.Equal(t, empty, f.lineBytes)
}

func TestShrinkingInsideAQuantumCountsNobodyTwice(t *testing.T) {
	f := newFixture()
	f.send("lone line", 100, 101)
	f.send("basket loaded", 0, 20)
	assert.Equal(t, 1, f.Shrink(1, 1<<20))
	f.send("basket loaded", 10, 30)
	f.close()
	assert.InDelta(t, 30, f.usersOf("basket"), 0)
	assert.Zero(t, f.usersOf("lone"))
}
