// Package wording says what a topic is about, where, and for how many, in the words of its lines.
package wording

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

// Body returns the line that says where, what, and for how many users beside the baseline.
func Body(e *topic.Event) string { return body(e, " ("+expectedOf(e.ExpectedUsers)+" expected)") }

// BodyWithoutBaseline is Body for a topic of which nothing is expected.
func BodyWithoutBaseline(e *topic.Event) string { return body(e, "") }

func body(e *topic.Event, expected string) string {
	duration, peak := e.Duration.Round(time.Second), countOf(e.PeakUsers, e.CountedBy)
	var end string
	switch {
	case e.State == topic.Merged:
		end = "merged into topic " + e.MergedInto
	case e.Reason == topic.Ended:
		end = fmt.Sprintf("ended after %s, %s at the peak", duration, peak)
	case e.Reason == topic.BecameNormal:
		end = fmt.Sprintf("still there after %s and now taken as normal, %s at the peak", duration, peak)
	case e.Reason == topic.NoData:
		end = fmt.Sprintf("no more data after %s, %s at the peak", duration, peak)
	default:
		end = countOf(e.Users, e.CountedBy) + expected + " since " + e.FirstSeen.Format(time.TimeOnly)
	}
	if len(e.ConfinedTo) > 0 && e.State != topic.Merged {
		end += ", only on " + e.ConfinedTo[0]
	}
	return oneLine(placeOf(e.Services) + e.Title + ", " + end)
}

func placeOf(services []string) string {
	const named = 3
	switch {
	case len(services) == 0:
		return ""
	case len(services) > named:
		return fmt.Sprintf("%s and %d more: ", strings.Join(services[:named], ", "), len(services)-named)
	}
	return strings.Join(services, ", ") + ": "
}

func countOf(users int, countedBy string) string {
	noun := "user"
	switch countedBy {
	case message.ByTrace:
		noun = "request"
	case message.ByRecord:
		noun = "record"
	}
	if users != 1 {
		noun += "s"
	}
	return strconv.Itoa(users) + " " + noun
}

func expectedOf(users float64) string {
	if users >= 10 || users < 0.05 {
		return strconv.FormatFloat(users, 'f', 0, 64)
	}
	return strconv.FormatFloat(users, 'f', 1, 64)
}

// oneLine keeps the control characters of a service's name or an attribute out of a pager or a terminal.
func oneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			return ' '
		}
		return r
	}, s)
}
