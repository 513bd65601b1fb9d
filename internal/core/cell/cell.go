// Package cell counts messages. It knows no baseline, so it runs the same beside a detector and far from one.
package cell

import (
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// Limits on a cell. Beyond its number of users it keeps a sample.
const (
	MaxRoutineUsers = 256
	MaxTroubleUsers = userset.MaxExact
	MaxTraces       = 256
	MaxTraceIDs     = 2
	MaxSamples      = 16
	MaxShares       = 1024
)

// Cell is what one line saw in one quantum. Cells of the same line and quantum add up in any order.
// Nothing changes a cell once a Counter has handed it out.
type Cell struct {
	Line        *message.Line
	Step        int64 // the quantum in which its records were written
	First, Last int64 // their times
	Records     int

	Users     userset.Set
	CountedBy string      // what stands for a user in most of the records
	Traces    userset.Set // of records of trouble that name a user too
	Shares    []Share

	Example  string
	Samples  []Sample // of different users
	TraceIDs [][16]byte
}

// Sample is a line's title with the values that one user had.
type Sample struct {
	User  uint32
	Title string
}

// Source is a resource that sends records.
type Source struct {
	ID         uint64
	Service    string
	Attributes []string // key=value
}

// Share is the records of a cell that came from one source.
type Share struct {
	Source  *Source
	Records int
}

// MaxUsers returns the most users that a cell of a line keeps.
func MaxUsers(l *message.Line) int {
	if l.Band == message.Routine {
		return MaxRoutineUsers
	}
	return MaxTroubleUsers
}

// Size estimates the bytes of a cell without its line and sources. The cells of a routine line share their example.
func (c *Cell) Size() int {
	size := 256 + 4*(cap(c.Users.Users)+cap(c.Traces.Users)) + 16*(cap(c.Shares)+cap(c.TraceIDs)) + 24*cap(c.Samples)
	for _, s := range c.Samples {
		size += len(s.Title) + 8
	}
	if c.Line.Band == message.Routine {
		return size + len(c.Example)/exampleQuanta
	}
	return size + len(c.Example)
}

// Size estimates the bytes of a source.
func (s *Source) Size() int {
	size := 64 + len(s.Service) + 16*cap(s.Attributes)
	for _, attribute := range s.Attributes {
		size += len(attribute) + 8
	}
	return size
}

// LineSize estimates the bytes of a line. Its words are cut from larger strings.
func LineSize(l *message.Line) int {
	size := 192 + 2*len(l.Title) + 16*(cap(l.Words)+cap(l.V1.Terms))
	for _, words := range [][]string{l.Words, l.V1.Terms} {
		for _, word := range words {
			size += len(word) + 8
		}
	}
	return size
}

// UsersOf returns the users of cells.
func UsersOf(cells []*Cell) userset.Set {
	if len(cells) == 1 {
		return cells[0].Users
	}
	union := userset.NewUnion()
	defer union.Free()
	for _, c := range cells {
		union.Add(c.Users.Level, c.Users.Users)
	}
	return union.Set()
}

// CountedBy returns what stands for a user in most records of cells.
func CountedBy(cells []*Cell) (leader string) {
	records := make(map[string]int, 2)
	for _, c := range cells {
		if records[c.CountedBy] += c.Records; records[c.CountedBy] > records[leader] {
			leader = c.CountedBy
		}
	}
	return leader
}
