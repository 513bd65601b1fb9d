package term

import "strings"

const (
	wrapperBytes = 96 // how far into a message the words that relay another may end
	stderr       = `stderr: "`
	phpMessage   = "PHP message: "
)

// Relayed returns what another program said, if text only passes that on, as a web server does with the standard error of a script.
// It is empty if that is only a torn piece.
func Relayed(text string) (said string, ok bool) {
	head, _, _ := strings.Cut(text[:min(len(text), wrapperBytes)], "\n")
	if at(text, 0) == '{' || StartsWithPair(text) { // a field of it may be relayed
		return "", false
	}
	if wrapper, _, found := strings.Cut(head, stderr); found && (strings.HasSuffix(wrapper, " sent in ") || strings.HasSuffix(wrapper, " said into ")) {
		said = text[len(wrapper)+len(stderr):]
		if end := strings.Index(said, `" while `); end >= 0 {
			said = said[:end]
		} else {
			said = strings.TrimSuffix(strings.TrimRight(said, "\r\n"), `"`)
		}
	} else if start := strings.Index(head, phpMessage); start >= 0 {
		said = text[start:]
	} else {
		return "", false
	}
	if _, messages, found := strings.Cut(said, phpMessage); found {
		return gravest(messages), true
	}
	if said, _, _ = strings.Cut(said, "\n"); strings.Contains(said, ".php on line ") && !strings.Contains(said, ":  ") {
		return "", true
	}
	return said, true
}

// gravest returns the message that ended a PHP script, or else the first whole one. All of a request's come in one line.
func gravest(messages string) (first string) {
	for more := true; more; {
		var said string
		said, messages, more = strings.Cut(messages, phpMessage)
		ended := strings.HasPrefix(said, "PHP Fatal") || strings.HasPrefix(said, "PHP Parse")
		if !ended && first != "" {
			continue
		}
		said, _, _ = strings.Cut(said, "\n")
		said, _, _ = strings.Cut(said, `\n`)
		if place := strings.LastIndex(said, " on line "); place >= 0 {
			said = said[:skip(said, place+len(" on line "), digit)]
		} else if !ended && (len(said) < len("PHP ") || strings.HasPrefix(said, "PHP ")) { // it is torn
			continue
		}
		if first = strings.TrimRight(said, "; '"); ended {
			break
		}
	}
	return first
}
