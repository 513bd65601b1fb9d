package format

import (
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
)

// template is the start of a line, written as text with {holes}. A space stands for one or more,
// except at the end, where what follows may be indented. A hole takes a word up to the text after it.
// It is matched here, and not as a regular expression, because every line pays for it.
type template []part

type part struct {
	hole, text string // the text follows the hole, which the first part lacks
	fits       func(string) bool
}

// holes says what fits each. A hole's value becomes a field of its name; time and stream are the item's own.
var holes = map[string]func(string) bool{
	"time":      nil,
	"_":         func(string) bool { return true },
	"number":    allDigits,
	"stream":    func(s string) bool { return s == "OUT" || s == "ERR" },
	"level":     func(s string) bool { return severityOfWord(s) != 0 },
	"namespace": isLabel,
	"container": isLabel,
	"pod":       func(s string) bool { return isLabel(s) && Workload(s) != s },
	"anypod":    isLabel,
	"task":      func(s string) bool { return isLetter(s[0]) && severityOfWord(s) == 0 },
	"logstream": isLogStream,
	"replica":   func(s string) bool { return isLabel(s) && len(s)-len(Workload(s)) > len("-1234") },
	"dyno":      func(s string) bool { return isLetter(s[0]) && strings.ContainsAny(s, "./") && Workload(s) != s },
}

func newTemplate(spec string) template {
	texts := strings.Split(spec, "{")
	t := template{{text: texts[0]}}
	for _, text := range texts[1:] {
		hole, text, _ := strings.Cut(text, "}")
		t = append(t, part{hole, text, holes[hole]})
	}
	return t
}

// match adds the fields of the holes and returns the rest of s. If s does not fit, it leaves fields behind.
func (t template) match(it *item, s string) (rest string, ok bool) {
	for i, p := range t {
		if p.hole == "time" {
			var length int
			if it.stamp, length = stamp.Parse(s); length == 0 {
				return "", false
			}
			it.written, s = s[:length], s[length:]
		} else if p.hole != "" {
			end := 0
			for end < len(s) && s[end] != ' ' && s[end] != p.text[0] {
				end++
			}
			if end == 0 || !p.fits(s[:end]) {
				return "", false
			}
			it.addHole(p.hole, s[:end])
			s = s[end:]
		}
		for j := range len(p.text) {
			last := i == len(t)-1 && j == len(p.text)-1
			if s == "" || s[0] != p.text[j] {
				return "", s == "" && last && p.text[j] == ' ' // an empty line has lost its space
			}
			if s = s[1:]; p.text[j] == ' ' && !last {
				s = strings.TrimLeft(s, " ")
			}
		}
	}
	return s, true
}

func (it *item) addHole(hole, value string) {
	switch hole {
	case "_", "number":
	case "stream":
		it.stream = value
	case "level", "namespace", "container", "logstream":
		it.add(hole, value)
	default:
		it.add("pod", value)
	}
}

// isLabel reports whether s could name something in Kubernetes.
func isLabel(s string) bool {
	for i := range len(s) {
		if b := s[i]; b-'a' >= 26 && !isDigit(b) && b != '-' && b != '.' {
			return false
		}
	}
	return s != "" && isLetter(s[0]) && severityOfWord(s) == 0
}
