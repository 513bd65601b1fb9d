package format

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// severityOfWord returns the severity that a level's name stands for, or 0.
func severityOfWord(level string) int32 {
	if level == "" || !isLetter(level[0]) {
		return 0
	}
	return term.Severity(level)
}

func levelOfLetter(letter byte) string {
	return [...]string{"", "verbose", "debug", "info", "warn", "error", "fatal"}[strings.IndexByte("VDIWEF", letter)+1]
}

// severityOfName returns the severity that a level's name or its letter stands for, or 0.
func severityOfName(level string) int32 {
	if len(level) == 1 {
		level = levelOfLetter(level[0])
	}
	return severityOfWord(level)
}

// chooseSeverity finds the fields with a level. Names say more than numbers, so they come first.
func (l *Layout) chooseSeverity(c census) {
	l.severity.keys = c.named(severityNames, holdsNames)
	for _, key := range c.named(severityNames, c.holdsNumbers) {
		if !slices.Contains(l.severity.keys, key) {
			l.severity.keys = append(l.severity.keys, key)
		}
	}
	if c.has("@t") && (c.has("@mt") || c.has("@m")) { // Serilog leaves out the usual level
		l.severity.keys, l.usualSeverity = []string{"@l"}, term.Info
	}
}

func holdsNames(col *column) bool {
	return col.share(func(value string) bool { return severityOfName(value) != 0 }) >= 0.5
}

func (c census) holdsNumbers(col *column) bool {
	numbers := numbersIn(col.values)
	if len(numbers)*2 < len(col.values) || col.name == "status" || col.name == "s" { // of a request, or seconds
		return false
	}
	scale, _ := findScale(c, col.name, numbers)
	return scale != nil
}

func numbersIn(values []string) (numbers []int) {
	for _, value := range values {
		if n, ok := levelNumber(value); ok {
			numbers = append(numbers, n)
		}
	}
	return numbers
}

func levelNumber(value string) (int, bool) {
	if value == "" || !isDigit(value[len(value)-1]) || isLetter(value[0]) {
		return 0, false
	}
	n, err := strconv.Atoi(strings.TrimSuffix(value, ".0"))
	return n, err == nil
}

// chooseScales finds the scale of each chosen field that has numbers, and returns that of the one that gives most levels.
func (l *Layout) chooseScales(c census) (name string) {
	values := map[string][]string{}
	for i := range c.items {
		key, value := l.severity.pick(&c.items[i])
		values[key] = append(values[key], value)
	}
	l.scales = map[string]*term.Scale{}
	for _, key := range append(slices.Clone(l.severity.keys), "") { // a pattern has no key
		numbers := numbersIn(values[key])
		if col := c.find(key); numbers == nil && key != "" && col != nil {
			numbers = numbersIn(col.values)
		}
		if numbers == nil {
			continue
		}
		scale, rivals := findScale(c, fold(strings.TrimPrefix(key, l.holder)), numbers)
		if scale == nil {
			continue
		}
		if l.scales[key] = scale; name == "" && len(numbersIn(values[key]))*2 > len(c.items) {
			name, l.Doubt = scale.Name, doubt(scale, rivals, numbers)
		}
	}
	return name
}

// doubt says how numbers are read if other scales might be meant, and is otherwise empty.
func doubt(s *term.Scale, rivals []string, numbers []int) string {
	if rivals == nil {
		return ""
	}
	var readings []string
	for _, n := range slices.Compact(slices.Sorted(slices.Values(numbers))) {
		if severity, named := s.Severity(n); named {
			readings = append(readings, fmt.Sprintf("%d is %s", n, strings.ToUpper(plog.SeverityNumber(severity).String())))
		}
	}
	return fmt.Sprintf("the levels are numbers whose scale is in doubt; they are read on that of %s (%s), but also fit %s; "+
		"if a field has their names, give it with --severity-field",
		s.Name, strings.Join(readings, ", "), strings.Join(rivals, " and "))
}

// severityOf returns the severity of a peeled item, or 0.
func (l *Layout) severityOf(it *item) int32 {
	key, level := l.severity.pick(it)
	if level == "" {
		if it.syntax == jsonSyntax {
			return l.usualSeverity
		}
		return 0
	}
	severity := severityOfName(level)
	if n, ok := levelNumber(level); ok && l.scales[key] != nil {
		severity, _ = l.scales[key].Severity(n)
	} else if ok {
		severity = term.FieldSeverity(key, level)
	}
	// Daemons and shippers file all of a program's output under one level, so a routine one says less than the line.
	if severity == term.Info && (key == "priority" || key == "PRIORITY" || l.wraps && it.unwrapped && !strings.HasPrefix(it.body, "{")) {
		return max(severity, term.ReadPrefix(it.body, l.keys).Severity)
	}
	return severity
}
