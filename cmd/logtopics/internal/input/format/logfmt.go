package format

import "strings"

func inKey(b byte) bool {
	return isLetter(b) || isDigit(b) || b == '_' || b == '.' || b == '-' || b == '@'
}

// isLogfmt reports whether s starts with two key=value pairs.
func isLogfmt(s string) bool {
	at := 0
	for range 2 {
		start := at
		for at < len(s) && inKey(s[at]) {
			at++
		}
		if at == start || at == len(s) || s[at] != '=' {
			return false
		}
		_, at = pairValue(s, at+1)
		at = skipSpace(s, at)
	}
	return true
}

// addPairs adds every key=value of s. Loose pairs stand in prose, whose punctuation they lose.
func (it *item) addPairs(s string, loose bool) {
	for len(it.fields) < maxFields {
		equals := strings.IndexByte(s, '=')
		if equals < 0 {
			return
		}
		start := equals
		for start > 0 && inKey(s[start-1]) {
			start--
		}
		f, end := pairValue(s, equals+1)
		if loose && end > equals+1 && s[equals+1] != '"' {
			if stop := strings.IndexAny(f.raw, ",;&)]}\""); stop >= 0 {
				f.raw, end = f.raw[:stop], equals+1+stop
			}
			f.raw = strings.Trim(f.raw, "'.:")
		}
		if f.key, f.loose = s[start:equals], loose; f.key != "" {
			it.fields = append(it.fields, f)
		}
		s = s[end:]
	}
}

// pairValue reads the value at s[at] and returns its end.
func pairValue(s string, at int) (field, int) {
	if at < len(s) && s[at] == '"' {
		end, quoting := stringEnd(s, at+1)
		return field{raw: s[at+1 : end], quoting: quoting}, min(end+1, len(s))
	}
	end := at
	for end < len(s) && s[end] > ' ' {
		end++
	}
	return field{raw: s[at:end]}, end
}
