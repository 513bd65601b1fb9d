package term

import (
	"slices"
	"strconv"
	"strings"
)

// Scale is a way of numbering levels.
type Scale struct {
	Name string
	// Keys are the folded names of fields that are on this scale, and Signs those of fields that stand beside one.
	Keys, Signs []string
	// Rare says that numbers alone never show the scale to be meant.
	Rare bool

	usual  bool    // it is taken for a lone number in its range
	levels []level // the lowest number first
}

type level struct {
	number   int
	severity int32
}

// Scales has the more common first. Each gives its numbers from trace to fatal, with - for none and commas between several.
var Scales = []Scale{
	Scale{Name: "syslog", usual: true}.with("- 7 5,6 4 3 0,1,2", "priority syslogseverity", "shortmessage facility gl2sourceinput gl2messageid"),
	Scale{Name: "pino and bunyan", usual: true}.with("10 20 30 40 50 60", "", "hostname"),
	Scale{Name: "Python"}.with("0,5 10 20,25 30 40 50", "levelno", ""),
	Scale{Name: "Monolog", usual: true}.with("- 100 200,250 300 400 500,550,600", "", "channel"),
	Scale{Name: "Cloud Logging"}.with("- 100 0,200,300 400 500 600,700,800", "", "insertid logname"),
	Scale{Name: "Application Insights"}.with("- 0 1 2 3 4", "severitylevel", ""),
	Scale{Name: ".NET"}.with("0 1 2 3 4 5", "", "category categoryname"),
	Scale{Name: "slog"}.with("- -4 0 4 8 12", "", ""),
	Scale{Name: "zap"}.with("- -1 0 1 2 3,4,5", "", ""),
	Scale{Name: "OpenTelemetry"}.with("1,2,3,4 5,6,7,8 9,10,11,12 13,14,15,16 17,18,19,20 21,22,23,24", "severitynumber", ""),
	Scale{Name: "Logback"}.with("5000 10000 20000 30000 40000 50000", "levelvalue", ""),
	Scale{Name: "java.util.logging", Rare: true}.with("300,400 500,700 800 900 1000 -", "", "sourceclassname"),
	Scale{Name: "Windows events", Rare: true}.with("- 5 0,4 3 2 1", "", "providername"),
}

func (s Scale) with(steps, keys, signs string) Scale {
	severities := [...]int32{Trace, Debug, Info, Warn, Error, Fatal}
	for i, step := range strings.Fields(steps) {
		for number := range strings.SplitSeq(step, ",") {
			if n, err := strconv.Atoi(number); err == nil {
				s.levels = append(s.levels, level{n, severities[i]})
			}
		}
	}
	slices.SortFunc(s.levels, func(a, b level) int { return a.number - b.number })
	s.Keys, s.Signs = strings.Fields(keys), strings.Fields(signs)
	return s
}

// Severity returns a number's severity, or 0 if it is off the scale, and whether the scale names that very number.
// One between two levels has the severity of the lower.
func (s *Scale) Severity(n int) (severity int32, named bool) {
	i, named := slices.BinarySearchFunc(s.levels, n, func(l level, n int) int { return l.number - n })
	switch {
	case named:
		return s.levels[i].severity, true
	case i == 0 || i == len(s.levels):
		return 0, false
	}
	return s.levels[i-1].severity, false
}

// numberedSeverity reads a number on the scale that its field's name shows, or else on a usual one.
func numberedSeverity(name string, n int) int32 {
	var buffer [MaxKeyLen]byte
	folded := Fold(buffer[:0], name[max(0, len(name)-len(buffer)):])
	for i := range Scales {
		for _, key := range Scales[i].Keys {
			if len(folded) >= len(key) && string(folded[len(folded)-len(key):]) == key {
				severity, _ := Scales[i].Severity(n)
				return severity
			}
		}
	}
	for i := range Scales {
		if severity, _ := Scales[i].Severity(n); Scales[i].usual && severity != 0 {
			return severity
		}
	}
	return 0
}
