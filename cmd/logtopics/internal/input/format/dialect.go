package format

import (
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
)

// dialect is a kind of prose whose severity or user has a fixed place.
type dialect struct {
	name string
	// read adds the fields of a line, given what stands before and after its stamp and the stamp
	// itself. It reports whether the line is of this dialect.
	read func(it *item, before, written, after string) bool
}

var dialects = []dialect{
	{"access log", accessLog},
	{"nginx error log", nginxError},
	{"Apache error log", apacheError},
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

// accessLog reads `[vhost] client - user [time] "request"`.
func accessLog(it *item, before, _, after string) bool {
	before, ok := strings.CutSuffix(before, " [")
	if !ok || !strings.HasPrefix(after, `] `) || !strings.Contains(after, `"`) {
		return false
	}
	var words [3]string // the last three
	for w := range strings.SplitSeq(before, " ") {
		if strings.HasSuffix(words[2], ",") { // the proxies after a forwarded client
			words[2] = strings.TrimSuffix(words[2], ",") + w[len(strings.TrimSuffix(w, ",")):]
		} else {
			words = [3]string{words[1], words[2], w}
		}
	}
	it.add("remote_addr", words[0])
	it.add("remote_user", words[2])
	return words[0] != ""
}

// nginxError reads `time [error] 7#7: ..., client: 10.0.0.1, ...`.
func nginxError(it *item, before, _, after string) bool {
	level, rest := word(after)
	process, rest := word(rest)
	if before != "" || !strings.HasPrefix(level, "[") || !strings.Contains(process, "#") {
		return false
	}
	it.add("level", strings.Trim(level, "[]"))
	it.add("client", between(rest, ", client: ", ","))
	return true
}

// apacheError reads `[time] [core:error] [pid 7] [client 10.0.0.1:4711] ...`.
func apacheError(it *item, before, written, after string) bool {
	rest, ok := strings.CutPrefix(after, "] [")
	level, rest, _ := strings.Cut(rest, "]")
	level = level[strings.IndexByte(level, ':')+1:]
	if !ok || before != "[" || !isLetter(written[0]) || severityOfWord(level) == 0 {
		return false
	}
	it.add("level", level)
	it.add("client", between(rest, "[client ", "]"))
	return true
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

func between(s, start, end string) string {
	_, s, _ = strings.Cut(s, start)
	s, _, _ = strings.Cut(s, end)
	return s
}
