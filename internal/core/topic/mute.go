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

// Aliases are the other fingerprints and bodies that a mute may know a topic by: those that earlier releases gave it.
type Aliases struct{ Fingerprints, Bodies []string }

// Covers reports whether the mute keeps an event's topic from opening.
func (m Mute) Covers(e *Event, also Aliases) bool {
	if !m.Until.IsZero() && !e.Time.Before(m.Until) {
		return false
	}
	if m.Pattern == nil {
		return m.Fingerprint == e.Fingerprint || slices.Contains(also.Fingerprints, m.Fingerprint)
	}
	return m.Pattern.MatchString(e.Body) || slices.ContainsFunc(e.Examples, m.Pattern.MatchString) || slices.ContainsFunc(also.Bodies, m.Pattern.MatchString)
}
