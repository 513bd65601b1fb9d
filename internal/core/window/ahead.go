package window

import "github.com/logtopics/logtopicsprocessor/internal/core/message"

// ahead holds the lines of the next few messages. Where there are thousands of lines, or another core has just had them,
// most are not in the cache. Read in tight loops, they come from memory all at once and not one after the other.
type ahead struct {
	lines [32]*Line
	sum   uint32 // of what was read, so that the compiler keeps the reads
}

func (a *ahead) fetch(messages []message.Message, byKind map[uint64]*Line) {
	lines := a.lines[:min(len(messages), len(a.lines))]
	for i := range lines {
		lines[i] = byKind[messages[i].Kind]
	}
	var sum uint32
	for _, l := range lines {
		if l != nil {
			sum += uint32(l.Kind) + uint32(cap(l.sources))
		}
	}
	for _, l := range lines {
		if l != nil && len(l.users) > 0 {
			sum += l.users[len(l.users)-1] + l.sources[len(l.sources)-1]
		}
	}
	a.sum = sum
}
