package topic

import (
	"regexp"
	"slices"
	"time"
)

// Mute keeps known topics from opening. It matches by Fingerprint or by Pattern.
type Mute struct {
	Fingerprint string
	Pattern     *regexp.Regexp // tried on the event's body and on each example
	Until       time.Time      // in the records' time; zero for good
}

func (m Mute) covers(e *Event) bool {
	if !m.Until.IsZero() && !e.Time.Before(m.Until) {
		return false
	}
	if m.Pattern == nil {
		return m.Fingerprint == e.Fingerprint
	}
	return m.Pattern.MatchString(e.Body) || slices.ContainsFunc(e.Examples, m.Pattern.MatchString)
}
