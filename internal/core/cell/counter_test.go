package cell

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// lines describes the messages of a batch by their kind alone.
type lines struct{ batch *message.Batch }

func (l lines) Line(i int) *message.Line {
	kind := l.batch.Messages[i].Kind
	return &message.Line{Key: kind, Severity: message.Info, Band: message.Band(kind % 3), Words: []string{fmt.Sprint(kind)}}
}
func (lines) Title(int) string                               { return "title" }
func (lines) AppendExample(dst []byte, _ int, _ bool) []byte { return append(dst, "example"...) }
func (lines) Attributes(int) []string                        { return nil }

func all(int64) bool { return true }

func TestCellsAddUpInAnyOrder(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 1))
		b := &message.Batch{Sources: []message.Source{{Hash: 1}, {Hash: 2}, {Hash: 3}}}
		b.Lines = lines{b}
		for range 20_000 {
			b.Messages = append(b.Messages, message.Message{
				Kind: 1 + random.Uint64N(3), Time: 1 + random.Int64N(199), User: userset.Hash(random.Uint64N(1 << (4 + seed))),
				Source: random.IntN(3), CountedBy: "user.id",
			})
		}
		whole, parts := NewCounter(Settings{}), []*Counter{NewCounter(Settings{}), NewCounter(Settings{}), NewCounter(Settings{})}
		for i, m := range b.Messages {
			whole.Add(b, i, m.Time, m.Time/100)
			parts[random.IntN(len(parts))].Add(b, i, m.Time, m.Time/100)
		}
		var pieces []*Cell
		for _, part := range parts {
			pieces = append(pieces, part.Take(all)...)
		}
		merged := NewCounter(Settings{})
		for _, i := range random.Perm(len(pieces)) {
			merged.Merge(pieces[i], 0, pieces[i].Step)
		}
		want := whole.Take(all)
		require.Len(t, want, 6)
		assert.ElementsMatch(t, want, merged.Take(all))
	}
}

func TestEqualRecordsThatNameNoUserAreAsManyUsers(t *testing.T) {
	b := &message.Batch{Sources: []message.Source{{}}, Messages: []message.Message{{Kind: 2, CountedBy: message.ByRecord}}}
	b.Lines = lines{b}
	c := NewCounter(Settings{})
	for range 150 {
		c.Add(b, 0, 1e9, 0)
	}
	assert.Equal(t, 150, c.Take(all)[0].Users.Len())
}
