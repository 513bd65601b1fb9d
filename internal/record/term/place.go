package term

import "strings"

// WithoutPlace returns a message without the place in the source with which it ends, as in "in /srv/a.php on line 3",
// "at lib/a.rb:3" and Python's "function /srv/a.py:3". Like a prefix, that tells where a line was written and not what it says.
func WithoutPlace(text string) string {
	line := skipBack(text, len(text), digit)
	if line == len(text) {
		return text
	}
	rest, ok := strings.CutSuffix(text[:line], ":")
	if !ok {
		if rest, ok = strings.CutSuffix(rest, " on line "); !ok {
			return text
		}
	}
	ending := skipBack(rest, len(rest), lower)
	if at(rest, ending-1) != '.' || !sourceEndings[rest[ending:]] {
		return text
	}
	file := strings.LastIndexByte(rest, ' ')
	word := skipBack(rest, file, alnum|joiner)
	if word < 2 || rest[word-1] != ' ' {
		return text
	}
	isFunction := rest[ending:] == "py" && rest[file+1] == '/' && strings.Contains(rest[:word-1], " ")
	if before := rest[word:file]; before == "in" || before == "at" || isFunction {
		return rest[:word-1]
	}
	return text
}
