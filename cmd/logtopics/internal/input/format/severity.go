package format

import (
	"strconv"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/core/term"
)

// severityOfWord returns the severity that a level's name stands for, or 0.
func severityOfWord(level string) int32 {
	// Some loggers number the steps within a level: DEBUG2, trace8, INFO+2.
	level = strings.TrimRight(level, "0123456789+-")
	if severity := term.Severity(level); severity != 0 || len(level) > len("informational") {
		return severity
	}
	switch strings.ToLower(level) {
	case "finer", "silly":
		return term.Trace
	case "fine", "config":
		return term.Debug
	case "informational":
		return term.Info
	case "alert":
		return term.Fatal
	}
	return 0
}

func levelOfLetter(letter byte) string {
	return [...]string{"", "verbose", "debug", "info", "warn", "error", "fatal"}[strings.IndexByte("VDIWEF", letter)+1]
}

// severityOf returns the severity in a field, whose name says which scale a number is on.
func severityOf(key, level string) int32 {
	if len(level) == 1 && !isDigit(level[0]) {
		level = levelOfLetter(level[0])
	}
	if !allDigits(level) {
		return severityOfWord(level)
	}
	steps := [...]int32{term.Trace, term.Debug, term.Info, term.Warn, term.Error, term.Fatal}
	n, _ := strconv.Atoi(level)
	switch {
	case hasSuffixFold(key, "status"): // an HTTP status, not a level
		return 0
	case hasSuffixFold(key, "number") && n <= 24: // OpenTelemetry
		return int32(n)
	case n < 8: // syslog
		return [...]int32{term.Fatal, term.Fatal, term.Fatal, term.Error, term.Warn, term.Info, term.Info, term.Debug}[n]
	case key == "levelno" && n <= 50: // Python
		return steps[n/10]
	case n >= 10 && n <= 60: // pino and bunyan
		return steps[n/10-1]
	case n >= 100 && n <= 600: // Monolog
		return steps[min(n/100, len(steps)-1)]
	}
	return 0
}

func hasSuffixFold(s, suffix string) bool {
	return len(s) >= len(suffix) && strings.EqualFold(s[len(s)-len(suffix):], suffix)
}

// isPriority reports whether key is syslog's or journald's. Both file all of a program's output
// under one priority, so a routine one says less than the line itself.
func isPriority(key string) bool { return key == "priority" || key == "PRIORITY" }

// statedSeverity returns the severity of a level in capitals or brackets among a line's first words, or 0.
func statedSeverity(line string) int32 {
	for range 6 {
		var w string
		w, line = word(line)
		name := strings.Trim(w, "[]:")
		if name != "" && (w[0] == '[' || name[len(name)-1]-'A' < 26) {
			if severity := severityOfWord(name); severity != 0 {
				return severity
			}
		}
	}
	return 0
}
