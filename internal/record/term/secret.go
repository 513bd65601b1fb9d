package term

import (
	"slices"
	"strings"
)

// secretEndings end the names of fields that hold a credential, as Fold leaves them.
var secretEndings = [...]string{
	"password", "passwd", "pwd", "passphrase", "secret", "token", "apikey", "accesskey", "secretkey", "privatekey", "accountkey",
	"authorization", "cookie", "credential", "credentials", "signature",
}

// IsSecretName reports whether a field of this name holds a credential.
func IsSecretName(name string) bool {
	var space [32]byte
	folded := View(Fold(space[:0], name[max(0, len(name)-len(space)):]))
	for _, ending := range secretEndings {
		if at(folded, len(folded)-2) == ending[len(ending)-2] && strings.HasSuffix(folded, ending) {
			return true
		}
	}
	return folded == "pass" || folded == "auth" || folded == "sig"
}

// carrierEndings end the names of settings in which a credential may stand with nothing to give it away.
var carrierEndings = [...]string{"commandline", "cmdline", "cmd", "args", "arguments", "opts", "options", "connectionstring", "dsn", "headers", "key", "webhook", "webhookurl"}

// MayBeSecret reports whether an attribute may hold a credential or a mail address, by its name or by its value.
func MayBeSecret(name, value string) bool {
	folded := View(Fold(nil, name))
	if IsSecretName(name) || IsSecretName(name[strings.LastIndexAny(name, "._-")+1:]) ||
		slices.ContainsFunc(carrierEndings[:], func(ending string) bool { return strings.HasSuffix(folded, ending) }) ||
		strings.HasSuffix(folded, "command") && strings.Contains(value, " ") {
		return true
	}
	_, hasAddress := AppendAnonymous(nil, value, "")
	return hasAddress || Redact(value) != value
}

// AppendAnonymous appends text with a Hole for each mail address, each URL's user and password, and id where it stands as a word.
// It reports false, and appends nothing, if text has none of them.
func AppendAnonymous(dst []byte, text, id string) ([]byte, bool) {
	copied := 0
	start, end := nextAddress(text, 0)
	first, last := NextID(text, id, 0)
	for start < end || first < last {
		if start < end && (first == last || start <= first) {
			dst, copied = append(append(dst, text[copied:max(copied, start)]...), Hole...), max(copied, end)
			start, end = nextAddress(text, end)
		} else {
			if first >= copied {
				dst = append(append(dst, text[copied:first]...), Hole...)
			}
			copied = max(copied, last)
			first, last = NextID(text, id, last)
		}
	}
	if copied == 0 {
		return dst, false
	}
	return append(dst, text[copied:]...), true
}

// NextID returns the bounds of the first place from i on where id stands as a word. They are equal if there is none.
func NextID(text, id string, i int) (start, end int) {
	for id != "" {
		n := strings.Index(text[i:], id)
		if n < 0 {
			break
		}
		start, end = i+n, i+n+len(id)
		partOfNumber := joinsValues[at(text, start-1)] && is(text, start-2, digit) || at(text, end) == '.' && is(text, end+1, digit)
		if !is(text, start-1, alnum) && !is(text, end, alnum) && !partOfNumber {
			return start, end
		}
		i = end
	}
	return 0, 0
}

// nextAddress returns the bounds of the first mail address, or user and password of a URL, from i on.
func nextAddress(text string, i int) (start, end int) {
	for from := i; ; {
		n := strings.IndexByte(text[i:], '@')
		if n < 0 {
			return 0, 0
		}
		sign := i + n
		i = sign + 1
		token := from + strings.LastIndexAny(text[from:sign], " \t\"") + 1
		from = i
		if scheme := strings.Index(text[token:sign], "://"); scheme >= 0 {
			start = token + scheme + len("://")
			if user, _, _ := strings.Cut(text[start:sign], ":"); !strings.Contains(user, "/") {
				return start, sign + strings.LastIndexByte(text[sign:tokenEnd(text, sign)], '@')
			}
		}
		for start = sign; start > token && (is(text, start-1, alnum|joiner|dot) || strings.IndexByte("+%'", text[start-1]) >= 0 && is(text, start-2, alnum) || text[start-1] >= 0xc0 && text[start-1] < 0xe0 || start > 1 && text[start-2] >= 0xc0 && text[start-2] < 0xe0); {
			start--
		}
		domain := strings.TrimRight(text[i:skip(text, i, alnum|joiner|dot)], ".")
		if at(text, start-1) == ':' && is(text, start-2, alnum) && !strings.HasSuffix(text[:start], "mailto:") && !strings.Contains(domain, ".") { // user:password@tcp(host)
			return start, sign
		}
		if top := strings.LastIndexByte(domain, '.'); start < sign && top > 0 && all(domain[top+1:], letter) && domain[top+1:] != "service" {
			return start, i + len(domain)
		}
	}
}

var schemes = WordSet(`bearer basic digest token negotiate`)

// Redact returns text with a Hole for each credential that a name or its own look gives away.
func Redact(text string) string {
	var out []byte
	copied := 0
	for i := 0; i < len(text); i++ {
		if !is(text, i, alnum) {
			continue
		}
		name := skip(text, i, alnum|joiner)
		start, end := tokenAround(text, i, name)
		if start == end {
			start, end = secretAfter(text, i, name)
		}
		if i = name; start < end {
			out, copied, i = append(append(out, text[copied:max(start, copied)]...), Hole...), end, end
		}
	}
	if copied == 0 {
		return text
	}
	return string(append(out, text[copied:]...))
}

// secretAfter returns the bounds of the credential that the word text[name:i] announces. They are equal if there is none.
func secretAfter(text string, name, i int) (start, end int) {
	word := text[name:i]
	if strings.HasPrefix(word, "eyJ") || len(word) == 20 && strings.HasPrefix(word, "AKIA") { // a JWT, an AWS key
		return name, skip(text, i, alnum|joiner|dot)
	}
	if len(word) < 3 {
		return 0, 0
	}
	for at(text, i) == '"' || at(text, i) == '\'' || at(text, i) == '\\' {
		i++
	}
	start = skipBlanks(text, i)
	sign := at(text, start)
	assigned := sign == '=' || sign == ':'
	if assigned {
		start = skipBlanks(text, min(len(text), start+1+strings.Count(text[start:min(len(text), start+2)], ">")))
	}
	bearer := strings.EqualFold(word, "bearer")
	if start == i || start == len(text) || !bearer && (!assigned && isPlainWord(text, start) || !IsSecretName(word)) {
		return 0, 0
	}
	if quote := start + strings.IndexAny(text[start:min(len(text), start+2)], `"'`); quote >= start && (quote == start || text[start] == '\\' || text[start] == 'u') {
		return quote + 1, Closing(text, quote)
	}
	if scheme := skip(text, start, letter); at(text, scheme) == ' ' && scheme < len(text) && schemes.hasFold(text[start:scheme]) && assigned {
		start, sign = scheme+1, '='
	}
	end = tokenEnd(text, start)
	if n := strings.IndexByte(text[start:], ';'); n >= 0 && (start+n < end || at(text, name-1) == ';') {
		end = start + n
	}
	end = start + len(strings.TrimRight(text[start:end], `,.:)]}"'`))
	// In "invalid token: signature is wrong" and "password expired", a sentence goes on.
	value := text[start:end]
	plain := all(value, lower) || all(value[min(1, len(value)):], lower) && is(value, 0, upper)
	switch {
	case sign == '=':
	case plain && (TellsFailure(value) || logStopWords.hasFold(value) || secretStates.hasFold(value)):
		return 0, 0
	case assigned && plain && !hasSuffixFold(word, "password") && is(text, end+1, letter) && text[end] == ' ':
		return 0, 0
	case !assigned && !bearer && (plain || !has(value, digit) && !has(value, upper)):
		return 0, 0
	}
	return start, end
}

// isPlainWord reports whether a word in lower case stands at i.
func isPlainWord(text string, i int) bool {
	end := skip(text, i, lower)
	return end > i && at(text, end) == ' '
}

var secretStates = WordSet(`expired missing required token authentication empty yes no not`)
