package format

import (
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
)

// reader makes entries of items. It holds each back until it has seen that the next does not continue it.
type reader struct {
	layout *Layout
	framer framer
	item   item
	err    error

	held       Entry
	holding    bool
	heldJSON   bool   // its body is JSON
	heldInJSON bool   // its line is
	joined     []byte // the held body, once lines have been added to it
}

func (*reader) Skipped() int { return 0 }

func (r *reader) Next(e *Entry) error {
	for r.err == nil {
		if r.err = r.framer.next(&r.item); r.err != nil {
			break
		}
		var next Entry
		r.layout.peel(&r.item)
		r.layout.fill(&next, &r.item)
		if r.holding && r.continues(&next) && r.join(next.Body) {
			continue
		}
		released := r.release(e)
		r.held, r.holding = next, true
		r.heldJSON, r.heldInJSON = inBraces(next.Body), inBraces(r.item.raw)
		if released {
			return nil
		}
	}
	if r.release(e) {
		return nil
	}
	return r.err
}

// continues reports whether next is more of the held record. A line with a time of its own is not;
// if it is in a stack trace all the same, that shows once the lines are in order of time.
func (r *reader) continues(next *Entry) bool {
	it := &r.item
	switch {
	case r.heldJSON || r.heldInJSON || r.layout.table != nil:
		return false
	case it.sequel:
		return next.Stream == r.held.Stream
	case next.Stamp.Kind != stamp.None || it.unwrapped:
		return false
	case len(it.body) < len(it.raw) && next.Stream != r.held.Stream: // the prefix is another's
		return false
	}
	return partOfTrace(next.Body) || it.syntax == prose && r.held.Stamp.Kind != stamp.None
}

// join adds line to the held body, unless that would make it too long.
func (r *reader) join(line string) bool {
	if max(len(r.held.Body), len(r.joined))+1+len(line) > MaxBody {
		return false
	}
	if len(r.joined) == 0 {
		r.joined = append(r.joined, r.held.Body...)
	}
	r.joined = append(append(r.joined, '\n'), line...)
	return true
}

// release moves the held entry, if there is one, to e.
func (r *reader) release(e *Entry) bool {
	if !r.holding {
		return false
	}
	*e, r.holding = r.held, false
	if len(r.joined) > 0 {
		e.Body, r.joined = string(r.joined), r.joined[:0]
	}
	if len(e.Body) > MaxBody {
		e.Body, e.Cut = strings.Clone(text.Cut(e.Body, MaxBody)), true
	}
	return true
}

// peel reads an item's layers as far as the chosen values lie.
func (l *Layout) peel(it *item) {
	switch {
	case !it.unwrapped:
		if l.parseBody(it); it.syntax == jsonSyntax && l.isWrapper(it) {
			l.takeMessage(it)
		}
	case l.table != nil && !l.takeMessage(it):
		if it.outer = len(it.fields); it.outer > 1 {
			it.body = asLogfmt(it.fields)
		}
		return
	}
	it.outer = len(it.fields)
	if it.unwrapped {
		if it.body = text.StripColours(it.body); l.deep {
			l.parseBody(it)
		}
	}
}

func (l *Layout) isWrapper(it *item) bool {
	if l.wraps || l.carried == nil {
		return l.wraps
	}
	for i := it.around; i < len(it.fields); i++ {
		if !l.carried[it.fields[i].key] {
			return false
		}
	}
	return true
}

// takeMessage makes the message the body, and reports whether there is one.
func (l *Layout) takeMessage(it *item) bool {
	message := trimEnd(l.message.value(it))
	if message != "" {
		it.body, it.unwrapped = message, true
	}
	return message != ""
}

// parseBody adds the body's fields and, if it is prose, its time.
func (l *Layout) parseBody(it *item) {
	switch {
	case (it.unwrapped || !l.indented(it)) && it.addJSON(it.body):
		it.syntax = jsonSyntax
	case isLogfmt(it.body):
		it.syntax = logfmtSyntax
		if it.addPairs(it.body, false); l.proseTime && it.stamp.Kind == stamp.None {
			it.setStamp(l.finder.Find(it.body))
		}
	default:
		it.syntax = prose
		m := l.finder.Find(it.body)
		if it.stamp.Kind == stamp.None && (l.proseTime || !it.unwrapped) {
			it.setStamp(m)
		}
		if before := len(it.fields); l.dialect != nil && !l.dialect.apply(it, m) {
			it.fields = it.fields[:before]
		}
		if l.pairs {
			it.addPairs(it.body, true)
		}
	}
}

// indented reports whether a line in a file of prose is indented, and so part of the record above even if it is JSON.
func (l *Layout) indented(it *item) bool { return l.proseTime && it.body != "" && it.body[0] <= ' ' }

// fill sets e from the chosen values of a peeled item.
func (l *Layout) fill(e *Entry, it *item) {
	*e = Entry{
		Line: it.line, Stamp: it.stamp, Written: it.written, Body: trimEnd(it.body), Severity: l.severityOf(it),
		Service: l.serviceOf(it), Host: l.host.value(it), User: l.userOf(it), Trace: l.trace.value(it),
	}
	if l.timeGiven || e.Stamp.Kind == stamp.None {
		e.Written = l.time.value(it)
		if date := l.date.value(it); date != "" {
			e.Written = date + " " + e.Written
		}
		e.Stamp = l.timeLayout.Value(e.Written)
	}
	if l.placeInStream(e, it); l.telling != nil {
		l.addTelling(e, it)
	}
}

func inBraces(s string) bool { return strings.HasPrefix(s, "{") && strings.HasSuffix(s, "}") }
