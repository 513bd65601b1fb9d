package format

import (
	"slices"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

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

// addTelling makes the body of a row logfmt, if other cells add to its message.
func (l *Layout) addTelling(e *Entry, it *item) {
	fields := []field{{key: "msg", raw: l.message.value(it)}}
	for _, key := range l.telling {
		if f := it.find(key); f != nil {
			fields = append(fields, *f)
		}
	}
	if len(fields) > 1 && fields[0].raw != "" && !inBraces(e.Body) {
		e.Body, e.Part = asLogfmt(fields), NoPart
	}
}
