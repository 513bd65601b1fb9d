package format

import (
	"strconv"
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
)

// syslog unwraps a line of RFC 5424, or of RFC 3164 with or without its priority.
func syslog(it *item) bool {
	rest := it.takePriority(it.raw)
	it.unwrapped = true
	if rest, ok := strings.CutPrefix(rest, "1 "); ok && len(it.fields) > 0 {
		return it.rfc5424(rest)
	}
	rest, ok := it.takeStamp(rest)
	if !ok || it.stamp.Kind == stamp.TimeOfDay {
		return false
	}
	host, rest := word(rest)
	if isTag(host) { // a local daemon leaves the host out
		host, rest = "", host+" "+rest
	} else if host == "" || !inKey(host[0]) || severityOfWord(host) != 0 {
		return false
	}
	it.add("hostname", host)
	it.body = strings.TrimLeft(rest, " ")
	if tag, message := word(rest); isTag(tag) {
		it.add("appname", tag[:strings.IndexAny(tag, "[(:")])
		it.body, it.stream = message, tag // with the process's id
	}
	if blank(it.body) {
		it.body = rest
	} else if strings.Contains(it.body, "#01") {
		it.body = daemonEscapes.Replace(it.body)
	}
	return true
}

// daemonEscapes undoes how rsyslog writes the tabs and line ends of a stack trace.
var daemonEscapes = strings.NewReplacer("#011", "\t", "#012", "\n", "#015", "")

// surelySyslog is syslog for telling the format. Many a program starts its lines with a time and
// two words, so a line without a priority needs a host, a tag, and a time as daemons spell it.
func surelySyslog(it *item) bool {
	if !syslog(it) {
		return false
	}
	if it.fields[0].key == "priority" {
		return true
	}
	traditional := it.stamp.Kind == stamp.NoYear && it.written[3] == ' '
	process := strings.HasSuffix(it.stream, "]:") && len(it.stream) > 3 && isDigit(it.stream[len(it.stream)-3]) // as in journalctl's other spellings
	return (traditional || it.hasRuntimeStamp() || process) && len(it.fields) == 2 && it.fields[0].raw != ""
}

func isTag(s string) bool {
	return len(s) > 1 && s[len(s)-1] == ':' && (inKey(s[0]) || s[0] == '/') && severityOfWord(s[:len(s)-1]) == 0
}

// takePriority reads <34>, with the length that framing on TCP puts before it, and returns the rest.
func (it *item) takePriority(s string) string {
	rest, ok := strings.CutPrefix(strings.TrimLeft(s, "0123456789 "), "<")
	if !ok {
		return s
	}
	number, rest, _ := strings.Cut(rest, ">")
	priority, err := strconv.ParseUint(number, 10, 8)
	if err != nil {
		return s
	}
	it.add("priority", strconv.Itoa(int(priority%8)))
	return rest
}

func (it *item) rfc5424(s string) bool {
	var header [5]string // time, host, application, process and message id
	for i := range header {
		header[i], s = word(s)
	}
	it.stamp, _ = stamp.Parse(header[0])
	it.written = header[0]
	it.add("hostname", header[1])
	if (header[2] == "app" || header[2] == "heroku") && header[3] != "" && isLetter(header[3][0]) { // a drain has the dyno for the process
		header[2] = Workload(header[3])
	}
	it.add("appname", header[2])
	it.stream = header[3]

	end := 0
	for end < len(s) && s[end] == '[' {
		for end < len(s) && s[end] != ']' {
			if s[end] == '"' {
				end, _ = stringEnd(s, end+1)
			}
			end++
		}
		end = min(end+1, len(s))
	}
	it.addPairs(s[:end], true)
	if end == 0 && (s == "-" || strings.HasPrefix(s, "- ")) {
		end = 1
	}
	it.body = strings.TrimPrefix(strings.TrimPrefix(s[end:], " "), "\ufeff")
	if blank(it.body) {
		it.body = it.raw
	}
	return true
}
