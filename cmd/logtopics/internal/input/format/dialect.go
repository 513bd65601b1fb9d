package format

import (
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
)

// dialect is a kind of prose whose severity or user has a fixed place that the detector does not know.
type dialect struct {
	name string
	// read adds the fields of a line, given what stands before and after its stamp and the stamp
	// itself. It reports whether the line is of this dialect.
	read func(it *item, before, written, after string) bool
}

var dialects = []dialect{
	{"access log", accessLog},
	{"PostgreSQL", postgres},
	{"glog", glog},
	{"logcat", logcat},
	{"Redis", redis},
}

func (d *dialect) apply(it *item, m stamp.Match) bool {
	return m.Kind != stamp.None && d.read(it, it.body[:m.Start], it.body[m.Start:m.End], it.body[m.End:])
}

// findDialect returns the dialect of most of the dated lines, or nil.
func findDialect(lines []string, finder *stamp.Finder) *dialect {
	counts := make([]int, len(dialects))
	dated := 0
	var it item
	for _, line := range lines {
		m := finder.Find(line)
		if m.Kind != stamp.None {
			dated++
		}
		for i := range dialects {
			if it.reset(0, line); dialects[i].apply(&it, m) {
				counts[i]++
			}
		}
	}
	for i, count := range counts {
		if count*2 > dated {
			return &dialects[i]
		}
	}
	return nil
}

// accessLog reads the user in `[vhost] client - user [time] "request"`.
func accessLog(it *item, before, _, after string) bool {
	before, ok := strings.CutSuffix(before, " [")
	if !ok || !strings.HasPrefix(after, `] `) || !strings.Contains(after, `"`) {
		return false
	}
	it.add("remote_user", before[strings.LastIndexByte(before, ' ')+1:])
	return strings.Count(before, " ") >= 2
}

// postgres reads `time [7] user@db ERROR:  ...`, whatever else log_line_prefix adds.
func postgres(it *item, _, _, after string) bool {
	prefix, _, ok := strings.Cut(after, ":  ")
	if !ok {
		return false
	}
	start := strings.LastIndexAny(prefix, " :]") + 1
	switch level := prefix[start:]; level {
	case "DETAIL", "HINT", "STATEMENT", "CONTEXT", "QUERY", "LOCATION":
		it.sequel = true
	case "LOG":
		it.add("level", "info")
	case "DEBUG", "INFO", "NOTICE", "WARNING", "ERROR", "FATAL", "PANIC":
		it.add("level", level)
	default:
		return false
	}
	if user, _, ok := strings.Cut(prefix[:start], "@"); ok {
		it.add("user", user[strings.LastIndexAny(user, " :")+1:])
	}
	return true
}

// glog reads "E0317 16:13:38.811".
func glog(it *item, _, written, _ string) bool {
	return len(written) > 1 && isDigit(written[1]) && it.addLetter(written[0])
}

// logcat reads "time 1702 2395 W Tag: ..." and "time W/Tag( 1702): ...".
func logcat(it *item, _, _, after string) bool {
	first, rest := word(after)
	if len(first) > 2 && first[1] == '/' {
		return it.addLetter(first[0])
	}
	thread, rest := word(rest)
	letter, _ := word(rest)
	return allDigits(first) && allDigits(thread) && len(letter) == 1 && it.addLetter(letter[0])
}

// redis reads "7:M time # ...".
func redis(it *item, before, _, after string) bool {
	process, role, _ := strings.Cut(before, ":")
	mark, _ := word(after)
	if !allDigits(process) || len(role) != 2 || len(mark) != 1 {
		return false
	}
	i := strings.Index(".-*#", mark)
	return i >= 0 && it.addLetter("DDIW"[i])
}

// addLetter adds the level that starts with letter, and reports whether there is one.
func (it *item) addLetter(letter byte) bool {
	level := levelOfLetter(letter)
	if level != "" {
		it.add("level", level)
	}
	return level != ""
}
