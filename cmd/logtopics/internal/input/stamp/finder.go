package stamp

import (
	"slices"
	"time"
)

// How far into a line a stamp may start.
const maxWords, maxBytes = 12, 256

// Match is a stamp and its place in a line. The zero Match is no stamp.
type Match struct {
	Stamp
	Start, End int
	word       int // the number of words before it; an indent counts as one
}

// Finder finds the stamp near the start of a line.
type Finder struct {
	layout *Layout
	reach  [Kinds]int // for each kind, the number of words in which it may start
	widest int
}

// NewOpenFinder returns a finder of every kind of stamp, anywhere near the start.
func NewOpenFinder() *Finder {
	f := &Finder{widest: maxWords}
	for kind := range f.reach {
		f.reach[kind] = maxWords
	}
	return f
}

// NewFinder learns from a sample of lines which kinds of stamp they have and how far in, so that
// a date in the middle of a stack trace is not taken for the start of a record.
func NewFinder(lines []string, layout *Layout) *Finder {
	f := NewOpenFinder()
	f.layout = layout
	matches := f.findAll(lines)
	if layout == nil && !orderly(matches[Epoch]) {
		f.reach[Epoch] = 0
		// With nothing better, they may be the times of a file that is not in order.
		if others := f.findAll(lines); len(slices.Concat(others[:]...))*2 >= len(matches[Epoch]) || !withinYears(matches[Epoch]) {
			matches = others
		}
	}
	most, dated := 0, 0
	for kind, found := range matches {
		most = max(most, len(found))
		if Kind(kind) != TimeOfDay {
			dated += len(found)
		}
	}
	f.widest = 1
	for kind, found := range matches {
		f.reach[kind] = 0
		if Kind(kind).HasYear() && Kind(kind) != Epoch && Kind(kind) != Packed {
			f.reach[kind] = 1
		}
		// Among dated lines, a bare time is a duration or a quotation.
		if len(found) == 0 || len(found)*4 < most || Kind(kind) == TimeOfDay && len(found) <= dated {
			continue
		}
		f.reach[kind] = reachOf(found)
		f.widest = max(f.widest, f.reach[kind])
	}
	return f
}

func (f *Finder) findAll(lines []string) (matches [Kinds][]Match) {
	for _, line := range lines {
		if m := f.Find(line); m.Kind != None {
			matches[m.Kind] = append(matches[m.Kind], m)
		}
	}
	return matches
}

// reachOf returns the number of words in which to look for stamps like these. If most start their
// line, all must; what comes before the others may vary by a few words.
func reachOf(matches []Match) int {
	words := make([]int, len(matches))
	for i, m := range matches {
		words[i] = m.word
	}
	slices.Sort(words)
	if words[(len(words)-1)/2] == 0 && words[(len(words)-1)*3/4] == 0 {
		return 1
	}
	return min(words[len(words)*9/10]+3, maxWords)
}

// orderly reports whether numbers that could be times behave so. Ids do not: they leap about.
func orderly(matches []Match) bool {
	leaps := 0
	for i := 1; i < len(matches); i++ {
		if time.Duration(matches[i].nanos-matches[i-1].nanos).Abs() > 30*24*time.Hour {
			leaps++
		}
	}
	return leaps*2 < len(matches)
}

func withinYears(matches []Match) bool {
	return !slices.ContainsFunc(matches, func(m Match) bool { return max(m.nanos-matches[0].nanos, matches[0].nanos-m.nanos) > 5*year })
}

// Find returns the first stamp in line that is like those of the sample.
func (f *Finder) Find(line string) Match {
	word, inside := 0, false
	for i := 0; i < min(len(line), maxBytes) && word < f.widest; i++ {
		switch b := line[i]; {
		case b == ' ' || b == '\t':
			if i == 0 || line[i-1] != ' ' && line[i-1] != '\t' {
				word++
			}
			inside = false
		case !isDigit(b) && !isLetter(b):
			inside = inside && goesOn(line, i)
		case !inside:
			if s, length := f.layout.Parse(line[i:]); length > 0 && word < f.reach[s.Kind] {
				return Match{Stamp: s, Start: i, End: i + length, word: word}
			}
			inside = true
		}
	}
	return Match{}
}

// goesOn reports whether the punctuation at line[i] lies within an address, an id or a file name,
// whose rest starts no stamp.
func goesOn(line string, i int) bool {
	yearNext := i+5 < len(line) && (line[i+5] == '-' || line[i+5] == '/')
	switch line[i] {
	case '.', '_', '/':
		return true
	case '-':
		return !yearNext
	case ':':
		return !yearNext && isDigit(line[i-1])
	}
	return false
}
