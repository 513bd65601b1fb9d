package format

import (
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
)

// takeStamp reads the stamp that s starts with, if a space or a tab follows, and returns the rest.
func (it *item) takeStamp(s string) (rest string, ok bool) {
	var length int
	it.stamp, length = stamp.Parse(s)
	it.written = s[:length]
	rest = withoutGap(s[length:])
	return rest, length > 0 && length+len(rest) < len(s)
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

// prefix unwraps what a tool that tails many programs puts before each line, and the time that it
// may add after that. The first of the templates that fits a line counts.
func prefix(specs ...string) envelope {
	var templates []template
	for _, spec := range specs {
		templates = append(templates, newTemplate(spec))
	}
	return func(it *item) bool {
		for _, t := range templates {
			it.reset(it.line, it.raw)
			rest, ok := t.match(it, it.raw)
			if !ok {
				continue
			}
			if it.body, it.unwrapped = rest, it.stamp.Kind != stamp.None; !it.unwrapped && !stamped(it) {
				it.body, it.unwrapped, it.stamp = rest, false, stamp.Stamp{}
			}
			return true
		}
		return false
	}
}

// stamped takes off a time as runtimes spell it, which is RFC 3339.
func stamped(it *item) bool {
	rest, ok := it.takeStamp(it.body)
	it.body, it.unwrapped = rest, true
	return (ok || rest == "") && it.hasRuntimeStamp()
}

func (it *item) hasRuntimeStamp() bool {
	return it.stamp.Zoned() && len(it.written) > 10 && it.written[10] == 'T'
}

// surelyStamped is stamped for telling the format. A program may spell its own time so, but then
// no structured line or second time follows it.
func surelyStamped(it *item) bool {
	if !stamped(it) {
		return false
	}
	second := anyStamp.Find(it.body)
	return isStructured(it.body) || second.Kind != stamp.None && second.Start <= 1 ||
		second.Kind == stamp.Named && accessLog(new(item), it.body[:second.Start], "", it.body[second.End:])
}

// listed unwraps a structured line that an export has put its time before, once or twice, in any spelling.
func listed(it *item) bool {
	rest, ok := it.takeStamp(it.raw)
	if it.body, it.unwrapped = rest, true; ok && it.raw[len(it.written)] == '\t' {
		it.body = afterStamp(it.body)
	}
	return ok
}

func surelyListed(it *item) bool { return listed(it) && isStructured(it.body) }

func isStructured(s string) bool { return strings.HasPrefix(s, `{"`) || isLogfmt(s) }

var anyStamp = stamp.NewOpenFinder()

// labelled unwraps `2024-03-17T16:13:38Z {app="cart", pod="cart-0"} line`, as Loki's logcli prints it.
func labelled(it *item) bool {
	if !stamped(it) || !strings.HasPrefix(it.body, "{") || strings.HasPrefix(it.body, `{"`) {
		return false
	}
	end := nestedEnd(it.body, 0)
	it.addPairs(it.body[:end], false)
	it.body = strings.TrimLeft(it.body[end:], " ") // it pads the labels to one width
	return end == len("{}") || len(it.fields) > 0
}

// envelopes are tried in this order. Where tell is nil, a line that can be unwrapped speaks for the envelope.
var envelopes = []struct {
	format, name string
	unwrap, tell envelope
}{
	{CRI, "CRI container log", cri, nil},
	{JSON, "Docker container log", docker, wholeDocker},
	{"", "Heroku", prefix("{time} app[{task}]: ", "{time} heroku[{task}]: "), nil},
	{Syslog, "syslog", syslog, surelySyslog},
	{"", "Cloud Foundry", prefix("{time} [{dyno}] {stream} ", " {time} [{dyno}] {stream} "), nil},
	{"", "Fly.io", prefix("{time} {_}[{_}] {_} [{level}]"), nil},
	{"", "logcli output", labelled, nil},
	{"", "Docker Compose output", prefix("{task} | "), nil},
	{"", "process manager output", prefix("{number}|{task} | ", "{number}|{task}| ", "{time} {dyno} | "), nil},
	{"", "kubectl output", prefix("[pod/{anypod}/{container}] "), nil},
	{"", "output of many pods", prefix(
		"{pod} {container} ", "{namespace} {pod} {container} ", // stern
		"[{replica}] ", "[{pod} {container}] ", // kubetail; the first must not take [worker-1] for a pod
		"{namespace}/{anypod}[{container}]: ", // kail
	), nil},
	{"", "lines after a time", stamped, surelyStamped},
	{"", "lines after a time", listed, surelyListed},
	{"", "aws logs tail output", prefix("{time} {logstream} ", "/{_} {logstream} "), nil},
}
