package parts

import (
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// Limits on a sketch, in bytes of skeleton.
const (
	routineSketch = 160
	troubleSketch = 256
	wrapperSketch = 2048          // an error may follow a long statement or a wrapper
	causeSketch   = maxCauseBytes // its root comes last
	pathSegments  = 3
	pathSketch    = 64
)

// Sketch is what the parts of a record say, with their values left out. A line's words are made from it alone,
// so records with equal sketches have equal lines.
type Sketch struct {
	Message, Cause, Code string
	Method, Path         string // Path only of a failed request
	Status               int    // 400 or more, or 0
	Severity             int32
}

// Sketch sets k to the sketch of the last record, and returns its hash. Its strings last until the next Split.
func (s *Splitter) Sketch(k *Sketch) uint64 {
	*k = Sketch{Severity: s.Severity}
	if s.posts {
		k.Message = s.Message
		return xxhash.Sum64String(k.Message)
	}
	start, limit := len(s.made), troubleSketch
	if s.IsRoutine() {
		limit = routineSketch
	}
	if len(s.Message) > limit && (namesError(s.Message) || s.isChain() || !s.IsRoutine() && mayWrap(s.Message)) {
		limit = wrapperSketch
	}
	if s.Message != "" {
		k.Message = s.skeleton(s.Message, limit)
	}
	if s.Cause != "" {
		k.Cause = s.skeleton(s.Cause, causeSketch)
	}
	if s.Status >= 400 {
		k.Status, k.Path = s.Status, s.skeleton(firstSegments(s.Path), pathSketch)
	}
	if s.Status >= 400 || s.Status != 0 && s.Message == "" {
		if k.Method = s.Method; k.Method == "" && s.Status < 400 {
			k.Method = statusClasses[s.Status/100]
		}
	}
	k.Code = s.Code
	s.made = append(append(s.made, k.Code...), k.Method...)
	lengths := uint64(len(k.Message)) | uint64(len(k.Cause))<<12 | uint64(len(k.Path))<<24 | uint64(len(k.Code))<<32
	return term.Mix(xxhash.Sum64(s.made[start:]), lengths|uint64(k.Status)<<40|uint64(k.Severity)<<56)
}

// namesError reports whether a text may hold an exception. At any level, that is read to its end.
func namesError(text string) bool {
	return strings.Contains(text, "xception") || strings.Contains(text, "Error")
}

// isChain reports whether a long message tells of trouble, and goes on with the errors that led to it.
func (s *Splitter) isChain() bool {
	first, rest, _ := strings.Cut(s.Message[:routineSketch], ": ")
	return strings.Contains(rest, ": ") && (!s.IsRoutine() || term.TellsFailure(first))
}

// mayWrap reports whether a line of trouble may have its reason at its end.
func mayWrap(text string) bool {
	return strings.Contains(text, "ERROR") || strings.Contains(text, " - ")
}

// statusClasses stand for the method of a request that names none, so that it still counts as traffic.
var statusClasses = [...]string{1: "1xx", 2: "2xx", 3: "3xx"}

func (s *Splitter) skeleton(text string, limit int) string {
	start := len(s.made)
	s.made = term.AppendSkeleton(s.made, text, limit)
	return term.View(s.made[start:])
}

// firstSegments cuts a path after the slash that ends its first few segments.
func firstSegments(path string) string {
	end := 0
	for range pathSegments + 1 {
		n := strings.IndexByte(path[end:], '/')
		if n < 0 {
			return path
		}
		end += n + 1
	}
	return path[:end]
}
