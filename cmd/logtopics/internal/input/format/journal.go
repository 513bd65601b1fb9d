package format

import (
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
)

func isJournalExport(sample []string) bool {
	return len(sample) > 1 && strings.HasPrefix(sample[0], "__CURSOR=") && strings.Contains(sample[1], "=")
}

// journalFramer makes an item of each entry of journalctl -o export, which has a field a line and an empty line after the last.
type journalFramer struct{ lines *text.Lines }

func (f journalFramer) next(it *item) error {
	it.reset(0, "")
	for {
		line, err := f.lines.Next()
		if (err != nil || blank(line)) && len(it.fields) > 0 {
			if message := it.find("MESSAGE"); message != nil {
				it.raw = message.raw
			} else {
				it.raw = asLogfmt(it.fields)
			}
			it.body, it.unwrapped = it.raw, true
			return nil
		} else if err != nil {
			return err
		}
		key, value, ok := strings.Cut(trimEnd(line), "=")
		switch last := len(it.fields) - 1; {
		case blank(line) || last == maxFields:
		case last < 0:
			it.line = f.lines.Number
			it.add(key, value)
		case strings.Trim(key, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") == "" && key != "":
			if it.add(key, value); !ok { // a value of several lines follows, after its length in binary
				value, _ = f.lines.Next()
				it.fields[last+1].raw = withoutLength(value)
			}
		case len(it.fields[last].raw) < MaxBody:
			it.fields[last].raw += "\n" + line
		}
	}
}

// withoutLength drops what is left of a 64-bit length once its zeros are gone: a byte, and perhaps a second, small one.
func withoutLength(value string) string {
	for i := range value {
		if i > 0 {
			return strings.TrimLeftFunc(value[i:], func(r rune) bool { return r < ' ' })
		}
	}
	return ""
}
