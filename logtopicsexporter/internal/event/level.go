package event

import (
	"strings"

	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
)

// Level is the lowest of a range of four severity numbers, such as WARN to WARN4.
type Level int32

// ParseLevel returns the level of a name such as warn, in any case.
func ParseLevel(name string) (Level, bool) {
	for level := Level(plog.SeverityNumberTrace); level <= Level(plog.SeverityNumberFatal); level += 4 {
		if strings.EqualFold(name, level.String()) {
			return level, true
		}
	}
	return 0, false
}

func levelOf(severity plog.SeverityNumber) Level {
	level, _ := ParseLevel(Level(severity).String())
	return level
}

func (l Level) String() string {
	return strings.ToLower(emit.SeverityText(int32(l)))
}
