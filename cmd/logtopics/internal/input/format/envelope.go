package format

import (
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
)

// takeStamp reads the stamp that s starts with, if a space follows, and returns the rest.
func (it *item) takeStamp(s string) (rest string, ok bool) {
	var length int
	it.stamp, length = stamp.Parse(s)
	it.written = s[:length]
	rest, ok = strings.CutPrefix(s[length:], " ")
	return rest, ok && length > 0
}

func isStream(name string) bool { return name == "stdout" || name == "stderr" }

// cri unwraps "2024-03-17T16:13:38.811Z stdout F line".
func cri(it *item) bool {
	rest, ok := it.takeStamp(it.raw)
	it.stream, rest, _ = strings.Cut(rest, " ")
	tags, body, _ := strings.Cut(rest, " ")
	tag, _, _ := strings.Cut(tags, ":")
	it.body, it.unwrapped, it.partial = body, true, tag == "P"
	return ok && isStream(it.stream) && (tag == "P" || tag == "F")
}

// docker unwraps a line of Docker's json-file driver, in which a whole line ends in a line feed.
func docker(it *item) bool {
	if !it.addJSON(it.raw) {
		return false
	}
	for i := range it.fields {
		switch f := &it.fields[i]; f.key {
		case "log":
			it.body, it.unwrapped = f.value(), true
		case "stream":
			it.stream = f.raw
		}
	}
	it.partial = !strings.HasSuffix(it.body, "\n")
	if !it.partial {
		it.body = strings.TrimRight(it.body, "\r\n")
	}
	return it.unwrapped && isStream(it.stream)
}

// wholeDocker is docker for telling the format: shippers keep the fields but drop the line feed.
func wholeDocker(it *item) bool { return docker(it) && !it.partial }

// compose unwraps "web-1  | line", as docker compose prints it.
func compose(it *item) bool {
	name, rest := word(it.raw)
	rest, ok := strings.CutPrefix(strings.TrimLeft(rest, " "), "|")
	if !ok || name == "" || !isLetter(name[0]) || severityOfWord(name) != 0 {
		return false
	}
	if i := strings.LastIndexAny(name, "-_"); i > 0 && allDigits(name[i+1:]) {
		name = name[:i]
	}
	it.add("container", name)
	it.body = strings.TrimPrefix(rest, " ")
	return true
}

// stamped unwraps a structured line that a tool such as kubectl has put a time before.
func stamped(it *item) bool {
	rest, ok := it.takeStamp(it.raw)
	it.body, it.unwrapped = rest, true
	return ok && strings.HasPrefix(rest, `{"`)
}
