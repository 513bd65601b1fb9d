package topic

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

// body returns the line that says what, where and how many.
func (k *Tracker) body(t *topic, e *Event) string {
	count, since := countOf(e.Users, e.CountedBy), e.FirstSeen.Format(time.TimeOnly)
	var end string
	switch {
	case e.State == Merged:
		end = "merged into topic " + e.MergedInto
	case e.Reason == Ended:
		end = fmt.Sprintf("ended after %s, %s at the peak", e.Duration.Round(time.Second), countOf(e.PeakUsers, e.CountedBy))
	case e.Reason == BecameNormal:
		end = fmt.Sprintf("still there after %s and now taken as normal, %s at the peak", e.Duration.Round(time.Second), countOf(e.PeakUsers, e.CountedBy))
	case e.Reason == NoData:
		end = fmt.Sprintf("no more data after %s, %s at the peak", e.Duration.Round(time.Second), countOf(e.PeakUsers, e.CountedBy))
	case k.settings.Microblog: // there is no baseline
		end = count + " since " + since
	default:
		end = fmt.Sprintf("%s (%s expected) since %s", count, expectedOf(e.ExpectedUsers), since)
	}
	if len(e.ConfinedTo) > 0 && e.State != Merged {
		end += ", only on " + e.ConfinedTo[0]
	}
	return oneLine(placeOf(e.Services) + t.Headline + ", " + end)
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
