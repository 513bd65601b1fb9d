package format

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
)

// choose settles, from the outside in, where each value of a record lies.
func (l *Layout) choose(items []item, options Options) {
	outside := l.takeCensus(items)
	if l.chooseHolder(outside) {
		outside = l.takeCensus(items)
	}
	l.chooseTime(outside)
	l.chooseMessage(outside, options)

	l.deep, l.pairs = true, true
	l.learnProse(l.takeCensus(items))

	c := l.takeCensus(items)
	if !l.time.chosen() && c.count(func(it *item) bool { return it.stamp.Kind != stamp.None })*2 <= len(items) {
		l.chooseTime(c)
	}
	l.chooseSeverity(c)
	l.chooseService(c)
	l.host.keys = c.named(hostNames, nil)
	l.chooseUser(c)
	l.override(c, "time", options.Time, &l.time)
	l.override(c, "severity", options.Severity, &l.severity)
	l.override(c, "service", options.Service, &l.service)
	l.serviceGiven = options.Service != (Override{})
	if l.override(c, "user", options.User, &l.user); options.User != (Override{}) {
		l.client.keys = nil
	}
	if l.timeGiven = options.Time != (Override{}); l.timeGiven {
		l.chooseDate(c)
	}
	l.limitDepth(c)
	l.describe(outside, c)
	if scale := l.chooseScales(c); scale != "" {
		l.Severity += ", numbered as in " + scale
	}
	if l.document != nil && c.has("line", "3") {
		l.Doubt = "no names of columns come before the rows, so each is read as a time and a line; if the names come after, move them up"
	}
}

func (l *Layout) chooseTime(c census) {
	isTime := func(value string) bool { return l.timeLayout.Value(value).Kind != stamp.None }
	l.time.keys = c.named(timeNames, func(col *column) bool { return col.share(isTime) >= 0.5 })
	if !l.time.chosen() {
		l.time.keys = c.endingIn(timeNames, func(col *column) bool {
			return !col.loose && len(col.values)*2 > len(c.items) && col.share(isTime) >= 0.8
		})
	}
	// A field of any name will do if most records have it and it is plainly a time, not a number.
	for _, col := range c.columns {
		if !l.time.chosen() && !col.loose && len(col.values)*2 > len(c.items) && col.share(func(value string) bool {
			s, length := l.timeLayout.Parse(value)
			return length == len(value) && (s.Kind != stamp.Epoch || timeLike.MatchString(col.key))
		}) >= 0.8 {
			l.time.keys = []string{col.key}
		}
	}
	// Of fields that every record has, the first says all.
	for i, key := range l.time.keys {
		if len(c.find(key).values) >= len(c.items) {
			l.time.keys = l.time.keys[:i+1]
			break
		}
	}
	alone := l.time.chosen()
	if !alone { // 161338 is a time only beside a date
		l.time.keys = c.named([]string{"time"}, nil)
	}
	if l.chooseDate(c); !alone && !l.date.chosen() {
		l.time.keys = nil
	}
}

// timeLike matches the names under which a large number is a time, and not an id.
var timeLike = regexp.MustCompile(`(?i:time|date|epoch|stamp|(^|[^a-z])(at|on|ts|when|start|started|begin|end|seen|received|logged|occurred)([^a-z]|$))|[a-z](At|On|Ts)([A-Z]|$)`)

// chooseDate finds the field with the date, if the time's field has only the time of day.
func (l *Layout) chooseDate(c census) {
	l.date.keys = nil
	if len(l.time.keys) == 0 || c.find(l.time.keys[0]) == nil {
		return
	}
	clock := c.find(l.time.keys[0]).values[0]
	if l.timeLayout.Value(clock).Kind.HasYear() {
		return
	}
	for _, col := range c.columns {
		joined := col.values[0] + " " + clock
		if s, length := l.timeLayout.Parse(joined); length == len(joined) && s.Kind != stamp.TimeOfDay {
			l.date.keys = []string{col.key}
			return
		}
	}
}

// learnProse learns where the bodies that are prose have their time, and their dialect.
func (l *Layout) learnProse(c census) {
	var lines []string
	for _, it := range c.items {
		if it.syntax == prose || it.syntax == logfmtSyntax && !it.unwrapped && !l.time.chosen() {
			lines = append(lines, it.body)
		}
	}
	// A few lines of prose among structured ones are stack traces, with no time to learn.
	if len(slices.DeleteFunc(slices.Clone(lines), partOfTrace))*2 < len(c.items)-len(lines) {
		return
	}
	l.finder = stamp.NewFinder(lines, l.timeLayout)
	l.dialect = findDialect(lines, l.finder)
	l.proseTime = !l.time.chosen()
}

// override puts the user's choice in the place of s, and notes if the sample lacks it.
func (l *Layout) override(c census, flag string, o Override, s *selector) {
	switch {
	case o.Pattern != nil:
		*s, flag = selector{pattern: o.Pattern}, "--"+flag+"-pattern"
	case o.Field != "":
		*s, flag = selector{keys: []string{o.Field}}, "--"+flag+"-field"
		if col := c.find(o.Field); col != nil {
			s.keys[0] = col.key
		}
	default:
		return
	}
	if c.count(func(it *item) bool { return s.value(it) != "" }) == 0 {
		l.Unmet = append(l.Unmet, flag)
	}
}

// limitDepth spares each line the parsing of layers in which nothing was chosen.
func (l *Layout) limitDepth(c census) {
	l.proseTime = l.proseTime && !l.timeGiven
	l.deep = l.dialect != nil || l.proseTime && c.count(func(it *item) bool { return it.unwrapped }) > 0 && l.envelope == nil
	l.pairs = false
	for _, key := range slices.Concat(l.time.keys, l.severity.keys, l.service.keys, l.host.keys, l.user.keys, l.client.keys, l.trace.keys) {
		col := c.find(key)
		l.deep = l.deep || col == nil || col.inner
		l.pairs = l.pairs || col == nil || col.loose
	}
}

func (l *Layout) describe(outside, c census) {
	l.Format = cmp.Or(l.Format, l.lineFormat(outside))
	if l.dialect != nil && l.Format == Text {
		l.Format = l.dialect.name
	}
	l.Time, l.Severity, l.Service, l.User = l.time.String(), l.severity.String(), l.service.String(), l.describeUser()
	if l.date.chosen() {
		l.Time = l.date.String() + " and " + l.Time
	}
	if !l.timeGiven && (l.Time == "" || c.count(func(it *item) bool { return it.stamp.Kind != stamp.None })*2 > len(c.items)) {
		l.Time = "start of the line"
	}
	for _, col := range c.columns {
		if !col.loose {
			l.Fields = append(l.Fields, col.key)
		}
	}
}

// lineFormat names the syntax of most lines.
func (l *Layout) lineFormat(c census) string {
	counts := map[syntax]int{}
	for _, it := range c.items {
		if !partOfTrace(it.body) {
			counts[it.syntax]++
		}
	}
	switch {
	case c.has("__REALTIME_TIMESTAMP"):
		return "journald JSON"
	case counts[jsonSyntax] > 0 && counts[jsonSyntax] >= max(counts[prose], counts[logfmtSyntax]):
		return "JSON Lines"
	case counts[logfmtSyntax] > 0 && counts[logfmtSyntax] >= counts[prose]:
		return Logfmt
	}
	return Text
}
