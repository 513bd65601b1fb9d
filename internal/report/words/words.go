// Package words spells numbers, times and foreign text for people.
package words

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	core "github.com/logtopics/logtopicsprocessor/internal/core/message"
)

var english = message.NewPrinter(language.English)

// Number returns n with commas between its thousands.
func Number[N int | int64](n N) string { return english.Sprintf("%d", n) }

// Amount returns x as a whole number, or to two figures if it is below 10.
func Amount(x float64) string {
	if x < 9.95 && x >= 0.005 {
		return strconv.FormatFloat(x, 'g', 2, 64)
	}
	return english.Sprintf("%.0f", x)
}

// Count returns n and a noun with a regular plural: "1 topic", "1,200 records".
func Count[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(n) + " " + noun
}

// Times returns "once", "twice" or "3 times".
func Times(n int) string {
	switch n {
	case 1:
		return "once"
	case 2:
		return "twice"
	}
	return Count(n, "time")
}

// Unit returns the noun for what was counted as a user.
func Unit(countedBy string) string {
	switch countedBy {
	case core.ByTrace:
		return "request"
	case core.ByRecord:
		return "record"
	}
	return "user"
}

// User says what stands for a user.
func User(countedBy string) string {
	switch countedBy {
	case core.ByTrace:
		return "each trace"
	case core.ByRecord:
		return "each record, as it names no user"
	}
	return countedBy
}

// List joins the first items, up to limit, and counts the rest.
func List(items []string, limit int) string {
	if len(items) <= limit {
		return strings.Join(items, ", ")
	}
	return strings.Join(items[:limit], ", ") + " and " + Number(len(items)-limit) + " more"
}

// Duration returns d as a setting is written, less its empty units, and to a precision that suits its size: "1m30s", "10m", "3d4h".
func Duration(d time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case d >= 3*day:
		d = d.Round(time.Hour)
		return strings.TrimSuffix(fmt.Sprintf("%dd%s", d/day, Duration(d%day)), "0s")
	case d >= 3*time.Hour:
		d = d.Round(time.Minute)
	case d >= 10*time.Second:
		d = d.Round(time.Second)
	}
	s := d.Round(time.Millisecond).String()
	if strings.HasSuffix(s, "m0s") {
		s = strings.TrimSuffix(s, "0s")
	}
	if strings.HasSuffix(s, "h0m") {
		s = strings.TrimSuffix(s, "0m")
	}
	return s
}

// Between returns the length of the span that [Span] prints.
func Between(from, to time.Time) string {
	return Duration(to.Truncate(time.Second).Sub(from.Truncate(time.Second)))
}

// Span returns "2026-03-02 14:00:00 to 14:30:00". It repeats the date if that changes.
func Span(from, to time.Time) string {
	layout := time.DateTime
	if from.Format(time.DateOnly) == to.Format(time.DateOnly) {
		layout = time.TimeOnly
	}
	return from.Format(time.DateTime) + " to " + to.Format(layout)
}

// IsControl reports whether r can steer a terminal, break a line or reorder the text around it.
func IsControl(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Visible returns valid UTF-8 in which the control characters of s, but for those in keep, are spelled as escapes: \n, \x1b.
func Visible(s, keep string) string {
	var b strings.Builder
	for _, r := range s {
		if IsControl(r) && !strings.ContainsRune(keep, r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
