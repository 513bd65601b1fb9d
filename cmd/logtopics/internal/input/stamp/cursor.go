package stamp

import (
	"strings"
	"time"
)

var pow10 = [...]int64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9}

// cursor is a position in the text being parsed.
type cursor struct {
	text string
	at   int
}

func isDigit(b byte) bool  { return b-'0' < 10 }
func isLetter(b byte) bool { return (b|0x20)-'a' < 26 }

// peek returns the next byte, or 0 at the end.
func (c *cursor) peek() byte { return c.peekAt(0) }

func (c *cursor) peekAt(ahead int) byte {
	if c.at+ahead < len(c.text) {
		return c.text[c.at+ahead]
	}
	return 0
}

// skip passes prefix if it comes next.
func (c *cursor) skip(prefix string) bool {
	if !strings.HasPrefix(c.text[c.at:], prefix) {
		return false
	}
	c.at += len(prefix)
	return true
}

// skipAny passes one byte if it is in set.
func (c *cursor) skipAny(set string) bool {
	next := c.peek()
	for i := range len(set) {
		if set[i] == next {
			c.at++
			return true
		}
	}
	return false
}

// padding passes any spaces. It always reports true, so that it can stand in a chain.
func (c *cursor) padding() bool {
	for c.peek() == ' ' {
		c.at++
	}
	return true
}

// number reads a run of digits. Its value is meaningless past 19 of them.
func (c *cursor) number() (value int64, digits int) {
	rest := c.text[c.at:]
	for digits < len(rest) && isDigit(rest[digits]) {
		value = value*10 + int64(rest[digits]-'0')
		digits++
	}
	c.at += digits
	return value, digits
}

// fixed reads the first digits of a run that is known to have that many.
func (c *cursor) fixed(digits int) int64 {
	value, _ := (&cursor{text: c.text[c.at : c.at+digits]}).number()
	c.at += digits
	return value
}

// small reads a number of one or two digits.
func (c *cursor) small() (int16, bool) {
	value, digits := c.number()
	return int16(value), digits == 1 || digits == 2
}

// capitals reads a word if it is all upper case.
func (c *cursor) capitals() string {
	start := c.at
	for c.peek()-'A' < 26 {
		c.at++
	}
	if isLetter(c.peek()) || c.peek() == '_' {
		return ""
	}
	return c.text[start:c.at]
}

var monthNames, weekdayNames = func() (months, weekdays []string) {
	for m := time.January; m <= time.December; m++ {
		months = append(months, m.String())
	}
	for d := time.Sunday; d <= time.Saturday; d++ {
		weekdays = append(weekdays, d.String())
	}
	return months, weekdays
}()

func (c *cursor) month() (int16, bool) {
	i := c.name(monthNames)
	return int16(i + 1), i >= 0
}

func (c *cursor) weekday() bool { return c.name(weekdayNames) >= 0 }

// name reads one of names, whole or cut to three letters or more, and returns its index or -1.
func (c *cursor) name(names []string) int {
	length := 0
	for isLetter(c.peekAt(length)) {
		length++
	}
	if length < 3 {
		return -1
	}
	word := c.text[c.at : c.at+length]
	for i, name := range names {
		if name[0] == word[0]&^0x20 && length <= len(name) && strings.EqualFold(word, name[:length]) {
			c.at += length
			c.skip(".")
			return i
		}
	}
	return -1
}
