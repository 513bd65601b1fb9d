package term

import "strings"

// Severities, as OpenTelemetry numbers them.
const (
	Trace int32 = 1
	Debug int32 = 5
	Info  int32 = 9
	Warn  int32 = 13
	Error int32 = 17
	Fatal int32 = 21
)

// Severity returns the severity that a level's name or its pino or bunyan number stands for, or 0.
func Severity(level string) int32 {
	if is(level, 0, letter) { // some loggers number the steps within a level: DEBUG2, INFO+2
		for is(level, len(level)-1, digit) || at(level, len(level)-1) == '+' || at(level, len(level)-1) == '-' {
			level = level[:len(level)-1]
		}
	}
	var folded [len("informational")]byte
	if len(level) > len(folded) {
		return 0
	}
	for i := range len(level) {
		folded[i] = level[i] | 0x20
	}
	switch string(folded[:len(level)]) {
	case "trace", "trc", "trce", "verbose", "vrb", "finest", "finer", "silly", "10":
		return Trace
	case "debug", "dbg", "dbug", "debu", "fine", "config", "20":
		return Debug
	case "info", "inf", "information", "informational", "notice", "note", "30":
		return Info
	case "warn", "warning", "wrn", "40":
		return Warn
	case "error", "err", "eror", "erro", "fail", "severe", "50":
		return Error
	case "fatal", "ftl", "fata", "panic", "dpanic", "crit", "critical", "alert", "emerg", "emergency", "60":
		return Fatal
	}
	return 0
}

// FieldSeverity returns the severity in a level's field, or 0. The field's name says which scale a number is on.
func FieldSeverity(name, level string) int32 {
	if len(level) == 1 && is(level, 0, upper) {
		return letterSeverity(level[0])
	}
	if len(level) > 3 || !all(level, digit) {
		return Severity(level)
	}
	return numberedSeverity(name, number(level))
}

func letterSeverity(c byte) int32 {
	return [...]int32{0, Trace, Debug, Info, Warn, Error, Fatal}[strings.IndexByte("VDIWEF", c)+1]
}

// number returns the value of a few digits.
func number(digits string) (n int) {
	for i := range len(digits) {
		n = n*10 + int(digits[i]-'0')
	}
	return n
}

// SpokenSeverity returns the severity that one of a sentence's first words names, as in "Fatal error in worker", or 0.
// Only WARN and above count: "trace" and "info" are as often plain nouns.
func SpokenSeverity(text string) int32 {
	const firstWords = 8
	for i, words := 0, 0; i < len(text) && words < firstWords; i++ {
		if end := skip(text, i, alnum); end > i {
			if word := text[i:end]; spokenLevels.hasFold(word) && at(text, i-1) != '/' && at(text, end) != '_' && at(text, end) != '=' {
				return Severity(word)
			}
			i, words = end, words+1
		}
	}
	return 0
}

var spokenLevels = WordSet(`warn warning error err severe fatal panic critical emergency`)

// StartsWithLevel reports whether text begins with a label such as "SEVERE:".
func StartsWithLevel(text string) bool {
	end := skip(text, 0, upper)
	return at(text, end) == ':' && Severity(text[:end]) != 0
}
