package format

import (
	"errors"
	"slices"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
)

// The size of the sample that choices are made from.
const sampleLines, sampleBytes = 2000, 2 << 20

// ErrNoHeader says that a file that must be CSV is not.
var ErrNoHeader = errors.New("none of its first lines is a CSV header that fits the rows below")

// Detect finds a log's layout from its first lines. It uses lines up.
func Detect(lines *text.Lines, options Options) (*Layout, error) {
	var sample []string
	for len(sample) < sampleLines && lines.Bytes < sampleBytes {
		line, err := lines.Next()
		if err != nil { // whoever reads the log meets the same error after the same lines
			break
		}
		sample = append(sample, line)
		if lines.Unfinished() && documentStart.MatchString(opening(sample)) { // the next line may be a gigabyte away
			break
		}
	}
	lines.Unread(sample)

	l := &Layout{keys: options.Keys, timeLayout: options.TimeLayout, finder: stamp.NewFinder(nil, options.TimeLayout)}
	if err := l.findFraming(sample, options); err != nil || l.otlp {
		return l, err
	}
	var items []item
	framer := l.framer(lines, false)
	for size := 0; len(items) < sampleLines && size < sampleBytes; {
		var it item
		if framer.next(&it) != nil {
			break
		}
		items, size = append(items, it), size+len(it.raw)
	}
	l.choose(items, options)
	return l, nil
}

// findFraming finds how the log is cut into items, and what wraps them.
func (l *Layout) findFraming(sample []string, options Options) error {
	may := func(format string) bool { return options.Format == "" || options.Format == format }
	filled := slices.DeleteFunc(slices.Clone(sample), blank)

	l.otlp = options.Format == OTLP || may(OTLP) && otlpStart.MatchString(opening(filled))
	if l.otlp || may(JSON) {
		l.document = findDocument(filled, l.otlp, options.TimeLayout)
	}
	if l.otlp {
		l.Description = Description{Format: "OTLP JSON", Time: "as recorded", Severity: "as recorded", Service: "as recorded", User: "as recorded"}
		return nil
	}
	if l.document != nil {
		l.Format = "JSON"
		return nil
	}
	if l.journal = options.Format == "" && isJournalExport(filled); l.journal {
		l.Format = "journald export"
		return nil
	}
	if t := findDirected(sample); t != nil && may(CSV) {
		l.Format, l.table = "W3C extended log", t
		return nil
	}
	for _, e := range envelopes {
		if e.tell == nil {
			e.tell = e.unwrap
		}
		if e.format != "" && e.format != JSON && e.format == options.Format || may(e.format) && mostly(filled, e.tell) {
			l.Format, l.envelope = e.name, e.unwrap
			return nil
		}
	}
	if may(CSV) {
		l.table = findTable(sample, options.TimeLayout, options.Format == CSV)
	}
	if l.table != nil {
		l.Format, l.TitleLines = "CSV", l.table.titleLines
	} else if options.Format == CSV {
		return ErrNoHeader
	}
	return nil
}

// mostly reports whether most lines that are not part of a stack trace have the envelope.
func mostly(lines []string, has envelope) bool {
	var it item
	balance := 0
	for _, line := range lines {
		if it.reset(0, line); has(&it) {
			balance++
		} else if !partOfTrace(line) && PartOf(afterStamp(line)) == NoPart {
			balance--
		}
	}
	return balance > 0
}
