package format

import (
	"slices"
	"strings"

	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/record/parts"
	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// chooseUser finds who a record is for. It ranks users as the detector does, but can see from the
// sample which fields tell them apart. A client that the text names is left for the detector to read.
func (l *Layout) chooseUser(c census) {
	l.trace.keys = c.endingIn(traceNames, func(col *column) bool {
		return col.share(func(value string) bool { return !TraceID(value).IsEmpty() }) >= 0.5
	})
	varies := func(col *column) bool {
		// journald's _UID, like a pod's uid, is about the process.
		ofProcess := isOrigin(col.key) || strings.HasPrefix(col.key, "_") && col.key == strings.ToUpper(col.key)
		return !ofProcess && tellsUsersApart(col.values, len(c.items))
	}
	l.user.keys = c.endingIn(userNames, varies)
	var traces []string
	if l.trace.chosen() && varies(c.find(l.trace.keys[0])) {
		traces = c.find(l.trace.keys[0]).values
	}
	// A proxy gives each line a trace of its own, which then stands for no more than the record.
	if distinct, _ := tally(traces, withoutPort); distinct*10 < len(traces)*9 {
		return
	}
	if l.client.keys = l.clientFields(c); !c.varies(l.clientOf) {
		l.client.keys = nil
	}
	if l.user.chosen() || l.client.chosen() || traces != nil {
		return
	}
	splitter, record := parts.New(l.keys, false), plog.NewLogRecord()
	if l.clientInText = c.varies(func(it *item) string {
		record.Body().SetStr(it.body)
		return strings.Clone(splitter.Split(record, "", 0).Client)
	}); !l.clientInText {
		l.user.keys = c.endingIn(slices.Concat(standInNames, traceNames), varies)
	}
}

// clientFields returns the fields with a client's address, the one that looks furthest past proxies first.
func (l *Layout) clientFields(c census) []string {
	const ofBackEnd = 3
	var found []*column
	for _, col := range c.columns {
		if key := l.meaning(col); key.Field == term.ClientField && key.Rank < ofBackEnd &&
			col.share(func(value string) bool { return term.Client(value) != "" }) >= 0.5 && tellsUsersApart(col.values, len(col.values)) {
			found = append(found, col)
		}
	}
	// Whatever their names, there are more clients than proxies.
	variety := func(col *column) int {
		distinct, _ := tally(col.values, term.Client)
		return distinct
	}
	slices.SortStableFunc(found, func(a, b *column) int { return variety(b) - variety(a) })
	var keys []string
	for _, col := range found {
		keys = append(keys, col.key)
	}
	return keys
}

// meaning returns what the detector takes a column for, by its key or else by its bare name.
func (l *Layout) meaning(col *column) term.Key {
	if key := l.keys.Of(col.key); key.Field != term.OtherField {
		return key
	}
	return l.keys.Of(col.name)
}

func (l *Layout) clientOf(it *item) string { return term.Client(l.client.value(it)) }

// userOf returns a peeled item's user, or else its client.
func (l *Layout) userOf(it *item) string {
	if user := l.user.value(it); !term.IsPlaceholder(user) {
		return withoutPort(user)
	}
	return l.clientOf(it)
}

func (l *Layout) describeUser() string {
	switch all := (selector{slices.Concat(l.user.keys, l.client.keys), l.user.pattern}); {
	case all.chosen():
		return all.String()
	case l.clientInText:
		return "the client that a line names"
	case l.trace.chosen():
		return "trace id in " + l.trace.String()
	}
	return ""
}

// varies reports whether a value that items may have tells users apart.
func (c census) varies(of func(*item) string) bool {
	var values []string
	for i := range c.items {
		if value := of(&c.items[i]); value != "" {
			values = append(values, value)
		}
	}
	return values != nil && tellsUsersApart(values, len(c.items))
}

// tellsUsersApart reports whether a field is in enough of a sample's records, and has enough
// different values, that counting them can show an incident.
func tellsUsersApart(values []string, records int) bool {
	const enough = 8
	values = slices.DeleteFunc(slices.Clone(values), term.IsPlaceholder)
	distinct, commonest := tally(values, withoutPort)
	return len(values)*5 >= records && commonest*10 <= len(values)*9 && distinct >= min(enough, len(values)/2)
}

// tally returns the number of different users among values, and how often the commonest occurs.
func tally(values []string, user func(string) string) (distinct, commonest int) {
	counts := map[string]int{}
	for _, value := range values {
		value = user(value)
		counts[value]++
		commonest = max(commonest, counts[value])
	}
	return len(counts), commonest
}

// withoutPort returns the address alone if user is an address and a port, which changes with each connection.
func withoutPort(user string) string {
	if address, port := term.Address(user); port != 0 {
		return address
	}
	return user
}
