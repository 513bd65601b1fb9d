package format

import (
	"cmp"
	"hash/maphash"
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
)

var streamSeed = maphash.MakeSeed()

// placeInStream sets what is needed to put a stack trace together again.
func (l *Layout) placeInStream(e *Entry, it *item) {
	mix := func(s string) {
		if e.Stream *= 31; s != "" {
			e.Stream += maphash.String(streamSeed, s)
		}
	}
	mix(e.Service)
	mix(e.Host)
	mix(it.stream)
	for _, key := range l.instance {
		if f := it.find(key); f != nil {
			mix(f.raw)
		}
	}
	e.Stream = e.Stream<<2 | 1
	switch {
	case strings.HasPrefix(e.Body, "{"):
		// Nothing joins a program's own JSON, but an export makes JSON of every line.
		if e.Stream |= 2; !it.unwrapped {
			e.Part = PartOf(l.message.value(it))
		}
	case it.unwrapped || e.Stamp.Kind == stamp.None:
		e.Part, e.Bare = PartOf(e.Body), true
	case strings.HasPrefix(e.Body, e.Written):
		e.Part, e.Bare = PartOf(withoutGap(e.Body[len(e.Written):])), it.hasRuntimeStamp()
	}
}

// Said returns what the program wrote in a body: the message of JSON, or prose without the time before it.
func (l *Layout) Said(body string) string {
	var it item
	if it.addJSON(body) {
		return cmp.Or(trimEnd(l.message.value(&it)), body)
	}
	return afterStamp(body)
}

func afterStamp(line string) string {
	if _, length := stamp.Parse(line); length > 0 {
		return withoutGap(line[length:])
	}
	return line
}

// withoutGap takes off the one space or tab that follows a time.
func withoutGap(s string) string {
	if s != "" && s[0] <= ' ' {
		return s[1:]
	}
	return s
}
