package config

import (
	"errors"
	"fmt"
	"regexp"
	"time"

	"go.opentelemetry.io/collector/confmap"
)

// Mute keeps the topics that match either Fingerprint or Pattern from opening.
type Mute struct {
	// Fingerprint is the logtopics.fingerprint of an earlier event.
	Fingerprint string `mapstructure:"fingerprint,omitempty"`
	// Pattern is a regular expression, tried on an event's body and on its examples.
	Pattern string `mapstructure:"pattern,omitempty"`
	// Until ends the muting. Zero means never.
	Until time.Time `mapstructure:"until,omitempty"`

	_ struct{} // prevents unkeyed literals
}

// Unmarshal reads a mute whose until is a date or an RFC 3339 time, quoted or not.
func (m *Mute) Unmarshal(conf *confmap.Conf) error {
	var raw struct {
		Fingerprint string `mapstructure:"fingerprint"`
		Pattern     string `mapstructure:"pattern"`
		Until       any    `mapstructure:"until"`
	}
	if err := conf.Unmarshal(&raw); err != nil {
		return fmt.Errorf("%w; a mute has a fingerprint or a pattern, in quotes, and may have until", err)
	}
	until, err := parseUntil(raw.Until)
	*m = Mute{Fingerprint: raw.Fingerprint, Pattern: raw.Pattern, Until: until}
	return err
}

func parseUntil(value any) (time.Time, error) {
	switch v := value.(type) {
	case nil:
		return time.Time{}, nil
	case time.Time: // YAML has parsed what was not in quotes
		return v, nil
	case string:
		for _, layout := range []string{time.DateOnly, time.RFC3339} {
			if t, err := time.Parse(layout, v); err == nil {
				return t, nil
			}
		}
	}
	return time.Time{}, fmt.Errorf("until is %q; it must be a date such as 2027-03-01 or a time such as 2027-03-01T08:00:00Z", fmt.Sprint(value))
}

var fingerprintForm = regexp.MustCompile(`^[0-9a-f]{16}$`)

func (m *Mute) check() error {
	switch {
	case m.Fingerprint == "" && m.Pattern == "":
		return errors.New("it has neither a fingerprint nor a pattern; give it one of them")
	case m.Fingerprint != "" && m.Pattern != "":
		return fmt.Errorf("it has both the fingerprint %q and the pattern %q; make them two entries", m.Fingerprint, m.Pattern)
	case m.Fingerprint != "" && !fingerprintForm.MatchString(m.Fingerprint):
		return fmt.Errorf("fingerprint is %q; it must be the 16 lower-case hex digits of an event's logtopics.fingerprint", m.Fingerprint)
	}
	if _, err := regexp.Compile(m.Pattern); err != nil {
		return fmt.Errorf("pattern is %q; it must be a regular expression in RE2 syntax: %w", m.Pattern, err)
	}
	return nil
}
