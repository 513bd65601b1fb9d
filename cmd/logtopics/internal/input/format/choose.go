package format

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
	"github.com/logtopics/logtopicsprocessor/internal/record/term"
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

// chooseHolder reports whether an export has put each record within another object, which shows in where the message is.
func (l *Layout) chooseHolder(c census) bool {
	if c.named([]string{"raw", "message", "msg", "log", "line", "textpayload"}, nil) != nil {
		return false
	}
	for _, col := range c.columns {
		dot := strings.LastIndexByte(col.key, '.')
		name := fold(col.key[dot+1:])
		if dot > 0 && len(col.values)*2 > len(c.items) && (name == "message" || name == "msg" || name == "raw") && l.meaning(col).Field != term.CauseField {
			l.holder = col.key[:dot+1]
			return true
		}
	}
	return false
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

// chooseMessage finds the field with the application's line, and whether the rest only wraps it.
func (l *Layout) chooseMessage(c census, options Options) {
	l.message.keys = c.named(messageNames, func(col *column) bool { return col.share(allDigits) < 0.5 })
	if l.table != nil {
		if !l.message.chosen() && !l.table.directed {
			l.message.keys = wordiest(c, l.time.keys)
		}
		l.chooseTelling(c)
		return
	}
	if !l.message.chosen() {
		return
	}
	objects := c.count(func(it *item) bool { return it.syntax == jsonSyntax })
	timeless := !l.time.chosen() && options.Time == Override{} && objects*2 > len(c.items)
	// Only shippers and back ends use these names. And lines without a time can only be wrappers.
	shipped := []string{"MESSAGE", "log", "_raw", "@message", "textPayload", "line", "LogMessage", "LogEntry", "resultDescription", "ResultDescription"}
	message := l.message.keys[0]
	holder := message[:strings.LastIndexByte(message, '.')+1]
	if l.wraps = slices.Contains(shipped, message[len(holder):]) || timeless; l.wraps {
		return
	}
	given := []string{fold(options.Time.Field), fold(options.Severity.Field), fold(options.Service.Field), fold(options.User.Field)}
	l.carried = map[string]bool{}
	for _, col := range c.columns {
		// What stands outside the record's own object is the store's: an index, an id, a score.
		stored := l.document != nil && holder != "" && !strings.Contains(col.key, ".") && !slices.Contains(messageNames, col.name)
		l.carried[col.key] = stored || c.isCarried(col, message) || slices.Contains(l.time.keys, col.key) || col.name != "" && slices.Contains(given, col.name)
	}
	if c.count(func(it *item) bool { return it.syntax == jsonSyntax && l.isWrapper(it) })*10 < objects*9 {
		l.carried = nil
	}
}

// isCarried reports whether a record loses nothing of use when a column is left out of its body.
func (c census) isCarried(col *column, message string) bool {
	switch {
	case slices.Contains(messageNames, col.name):
		return col.key == message
	case slices.Contains(severityNames, col.name):
		return holdsNames(col) || c.holdsNumbers(col)
	}
	return isKnown(col.name) || isOrigin(col.name)
}

// chooseTelling finds the columns of a table that add to its message: an error, a stack trace or a request.
func (l *Layout) chooseTelling(c census) {
	var request []string
	answered := false
	for _, key := range l.table.columns { // a column of errors may be empty in all of the sample
		switch l.meaning(&column{key: key, name: fold(key)}).Field {
		case term.CauseField, term.ClassField, term.CodeField, term.StackField:
			l.telling = append(l.telling, key)
		case term.StatusField:
			if col := c.find(key); col != nil && col.share(func(value string) bool { return term.ParseStatus(value) != 0 }) >= 0.5 {
				request, answered = append(request, key), true
			}
		case term.MethodField, term.PathField:
			request = append(request, key)
		}
	}
	if answered {
		l.telling = append(l.telling, request...)
	}
	l.telling = slices.DeleteFunc(l.telling, func(key string) bool { return slices.Contains(l.message.keys, key) })
}

// wordiest returns the column with the most words, if it has several to a row.
func wordiest(c census, times []string) []string {
	var best []string
	most := len(c.items)
	for _, col := range c.columns {
		spaces := 0
		for _, value := range col.values {
			spaces += strings.Count(value, " ")
		}
		if spaces > most && !slices.Contains(times, col.key) && !strings.Contains(col.name, "agent") {
			best, most = []string{col.key}, spaces
		}
	}
	return best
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
