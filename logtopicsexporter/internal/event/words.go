package event

import (
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

// Audience is what the configuration says about those who are told, in any format.
type Audience struct {
	MinLevel Level
	PageURL  string
	Labels   map[string]string
}

// Link returns the address of a topic on the page, or "" if there is no page.
func (a Audience) Link(e *Event) string {
	if a.PageURL == "" {
		return ""
	}
	page, id := a.PageURL, e.ID
	if e.MergedInto != "" {
		id = e.MergedInto
	}
	if !strings.Contains(page, "?") {
		page = strings.TrimSuffix(page, "/") + "/"
	}
	return page + "#topic-" + url.QueryEscape(id)
}

// Outcome names the way in which a topic has ended, or is "" if it is open. Only Resolved says that all is well.
func (e *Event) Outcome() string {
	switch {
	case !e.IsLast():
		return ""
	case e.State == topic.Merged:
		return "Merged"
	case e.Reason == topic.NoData:
		return "No data"
	case e.Reason == topic.BecameNormal:
		return "Now taken as normal"
	case e.Reason == topic.Ended || e.Reason == "":
		return "Resolved"
	default:
		return "No longer followed"
	}
}

// Facts says how large a topic is, or how it ended. It holds no text from logs.
func (e *Event) Facts() string {
	if e.State == topic.Merged {
		return "It goes on as part of another topic."
	}
	if e.State == topic.Resolved {
		facts := fmt.Sprintf("Seen for %v, with %s at the peak.", e.Duration, e.count(max(e.PeakUsers, e.Users)))
		switch e.Reason {
		case topic.NoData:
			return "The detector has lost sight of it, so the trouble may be going on. " + facts
		case topic.BecameNormal:
			return "The lines go on, but are no longer news. " + facts
		}
		return facts
	}
	facts := fmt.Sprintf("%s (%s expected)", e.count(e.Users), strings.TrimSuffix(fmt.Sprintf("%.1f", e.Expected), ".0"))
	if !e.FirstSeen.IsZero() {
		facts += " since " + e.FirstSeen.UTC().Format(time.DateTime) + " UTC"
	}
	if e.Recurrences > 0 {
		facts += ". Seen " + plural(e.Recurrences, "time") + " before"
	}
	return facts + "."
}

// count calls a user by what stood for one.
func (e *Event) count(users int64) string {
	switch e.CountedBy {
	case "record":
		return plural(users, "record")
	case "trace_id":
		return plural(users, "trace")
	default:
		return plural(users, "user")
	}
}

func plural(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
