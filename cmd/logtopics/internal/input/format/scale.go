package format

import (
	"slices"
	"strconv"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// scale is a way of numbering levels.
type scale struct {
	name string
	// steps has, for each severity from trace to fatal, the number that the scale gives it, or - if none.
	// Several are joined by commas. A number between two has the severity of the lower.
	steps string
	// keys and signs settle that a field is on this scale: its own folded name, or that of a field beside it.
	keys, signs string
	rare        bool // it is never guessed
}

// scales has the more usual first.
var scales = []scale{
	{name: "syslog", steps: "- 7 5,6 4 3 0,1,2", keys: "priority syslogseverity syslogseveritycode", signs: "shortmessage facility gl2sourceinput gl2messageid"},
	{name: "pino and bunyan", steps: "10 20 30 40 50 60", signs: "hostname"},
	{name: "Python", steps: "0,5 10 20,25 30 40 50", keys: "levelno"},
	{name: "Monolog", steps: "- 100 200,250 300 400 500,550,600", signs: "channel"},
	{name: "Cloud Logging", steps: "- 100 0,200,300 400 500 600,700,800", signs: "insertid logname"},
	{name: "Application Insights", steps: "- 0 1 2 3 4", keys: "severitylevel"},
	{name: ".NET", steps: "0 1 2 3 4 5", signs: "category categoryname"},
	{name: "slog", steps: "- -4 0 4 8 12"},
	{name: "zap", steps: "- -1 0 1 2 3,4,5"},
	{name: "OpenTelemetry", steps: "1,2,3,4 5,6,7,8 9,10,11,12 13,14,15,16 17,18,19,20 21,22,23,24", keys: "severitynumber"},
	{name: "Logback", steps: "5000 10000 20000 30000 40000 50000", keys: "levelvalue"},
	{name: "java.util.logging", steps: "300,400 500,700 800 900 1000 -", rare: true, signs: "sourceclassname"},
	{name: "Windows events", steps: "- 5 0,4 3 2 1", rare: true, signs: "providername"},
}

// levels is a scale's numbers with their severities, the lowest number first.
type levels []level

type level struct {
	number   int
	severity int32
}

func (s *scale) levels() (all levels) {
	severities := [...]int32{term.Trace, term.Debug, term.Info, term.Warn, term.Error, term.Fatal}
	for i, step := range strings.Fields(s.steps) {
		for number := range strings.SplitSeq(step, ",") {
			if n, err := strconv.Atoi(number); err == nil {
				all = append(all, level{n, severities[i]})
			}
		}
	}
	slices.SortFunc(all, func(a, b level) int { return a.number - b.number })
	return all
}

// of returns a number's severity, or 0 if it is off the scale, and whether the scale names that very number.
func (ls levels) of(n int) (severity int32, exact bool) {
	i, exact := slices.BinarySearchFunc(ls, n, func(l level, n int) int { return l.number - n })
	switch {
	case exact:
		return ls[i].severity, true
	case i == 0 || i == len(ls):
		return 0, false
	}
	return ls[i-1].severity, false
}

// findScale returns the scale of a field's numbers, or nil if they are on none. Unless a name settles it, it takes
// most records to be routine, and returns the other scales of which that could be as true as rivals.
func findScale(c census, name string, numbers []int) (best *scale, rivals []string) {
	counts, commonest := map[int]int{}, 0
	for _, n := range numbers {
		if counts[n]++; counts[n] > counts[commonest] {
			commonest = n
		}
	}
	const byKey, bySign, byInfo, byDebug, byFit = 5, 4, 3, 2, 1
	ranks := make([]int, len(scales))
	for i := range scales {
		s, levels, fitting, highest := &scales[i], scales[i].levels(), 0, int32(0)
		for n, count := range counts {
			if severity, exact := levels.of(n); exact {
				fitting, highest = fitting+count, max(highest, severity)
			}
		}
		switch usual, _ := levels.of(commonest); {
		case fitting*20 < len(numbers)*19:
		case slices.Contains(strings.Fields(s.keys), name):
			ranks[i] = byKey
		case c.named(strings.Fields(s.signs), nil) != nil:
			ranks[i] = bySign
		case s.rare || highest < term.Info:
		case usual == term.Info:
			ranks[i] = byInfo
		case usual < term.Info:
			ranks[i] = byDebug
		default:
			ranks[i] = byFit
		}
	}
	top := slices.Max(ranks)
	if top == 0 {
		return nil, nil
	}
	best = &scales[slices.Index(ranks, top)]
	for i, rank := range ranks {
		if top < bySign && &scales[i] != best && rank >= max(top-1, byFit) {
			rivals = append(rivals, scales[i].name)
		}
	}
	return best, rivals
}
