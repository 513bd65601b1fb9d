package format

import (
	"fmt"
	"regexp"
	"strings"
)

// selector picks one value from an item: what a pattern matches, or the first of some fields.
type selector struct {
	keys    []string
	pattern *regexp.Regexp
}

// pick returns the value and the name of its field. The value is empty if the item has none.
func (s *selector) pick(it *item) (key, value string) {
	if s.pattern != nil {
		if value = s.match(it.body); value == "" && it.raw != it.body {
			value = s.match(it.raw)
		}
		return "", value
	}
	for _, key := range s.keys {
		if f := it.find(key); f != nil {
			return key, f.value()
		}
	}
	return "", ""
}

func (s *selector) value(it *item) string {
	_, value := s.pick(it)
	return value
}

// find returns the first field with the key that is not empty, or nil.
func (it *item) find(key string) *field {
	for i := range it.fields {
		if f := &it.fields[i]; f.key == key && present(f.raw) {
			return f
		}
	}
	return nil
}

// present reports whether value is more than a way of writing nothing.
func present(value string) bool { return value != "" && value != "-" }

// match returns the first group that took part in the match, or the whole match if the pattern has no group.
func (s *selector) match(text string) string {
	groups := s.pattern.FindStringSubmatch(text)
	if len(groups) > 1 {
		groups = groups[1:]
	}
	for _, group := range groups {
		if group != "" {
			return group
		}
	}
	return ""
}

func (s *selector) chosen() bool { return s.pattern != nil || len(s.keys) > 0 }

func (s *selector) String() string {
	switch {
	case s.pattern != nil:
		return "pattern " + s.pattern.String()
	case len(s.keys) > 0:
		return fmt.Sprintf(`field "%s"`, strings.Join(s.keys, `", else "`))
	}
	return ""
}
