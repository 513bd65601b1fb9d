package stamp

import "time"

// timeAfterDate reads whatever parts a date from its time, then the time.
func (c *cursor) timeAfterDate(s *Stamp) bool {
	if !c.skipAny("Tt_:-|\t") {
		c.skipAny(",;")
		c.padding()
		_ = c.skip("@ ") || c.skip("at ") || c.skip("- ") || c.skip("| ") || c.skip("][") || c.skip("] [")
	}
	return c.clock(s) || s.Kind == YearFirst && c.packedClock(s)
}

// clock reads 16:13, 16:13:38.811, 4:13:38 PM, 16.13.38 and the like.
func (c *cursor) clock(s *Stamp) bool {
	start := c.at
	hour, ok := c.small()
	separator := c.peek()
	if !ok || !c.skipAny(":.-") {
		c.at = start
		return false
	}
	minute, ok := c.small()
	var second int16
	var nanos int64
	if c.peek() == separator && isDigit(c.peekAt(1)) {
		c.at++
		second, ok = c.small()
		nanos = c.subsecond()
	} else if separator != ':' || !s.Kind.HasYear() {
		ok = false
	}
	if !ok || !s.setClock(int64(c.meridiem(hour)), int64(minute), int64(second), nanos) {
		c.at = start
		return false
	}
	return true
}

// packedClock reads 161338, with or without a fraction.
func (c *cursor) packedClock(s *Stamp) bool {
	start := c.at
	n, digits := c.number()
	var nanos int64
	if digits == 9 {
		n, nanos = n/1000, n%1000*1e6
	} else {
		nanos = c.fraction()
	}
	if digits != 6 && digits != 9 || !s.setClock(n/10000, n/100%100, n%100, nanos) {
		c.at = start
		return false
	}
	return true
}

func (s *Stamp) setClock(hour, minute, second, nanos int64) bool {
	s.nanos = ((hour*60+minute)*60+second)*int64(time.Second) + nanos
	return hour < 24 && minute < 60 && second <= 60
}

// subsecond reads a fraction, or the count of milliseconds that some loggers put after a colon.
func (c *cursor) subsecond() int64 {
	if c.peek() != ':' || !isDigit(c.peekAt(1)) {
		return c.fraction()
	}
	start := c.at
	c.at++
	millis, digits := c.number()
	if digits > 3 {
		c.at = start
		return 0
	}
	return millis * 1e6
}

// fraction reads the digits after a decimal point or comma, as billionths.
func (c *cursor) fraction() int64 {
	if p := c.peek(); p != '.' && p != ',' || !isDigit(c.peekAt(1)) {
		return 0
	}
	c.at++
	var nanos int64
	for place := 8; isDigit(c.peek()); place-- {
		if place >= 0 {
			nanos += int64(c.peek()-'0') * pow10[place]
		}
		c.at++
	}
	return nanos
}

// meridiem reads AM or PM, if it comes next, and returns hour on the 24-hour clock.
func (c *cursor) meridiem(hour int16) int16 {
	start := c.at
	_ = c.skip(" ") || c.skip("\u202f") || c.skip("\u00a0")
	half := c.peek() | 0x20
	if hour > 12 || half != 'a' && half != 'p' || c.peekAt(1)|0x20 != 'm' || isLetter(c.peekAt(2)) {
		c.at = start
		return hour
	}
	c.at += 2
	if half == 'p' {
		return hour%12 + 12
	}
	return hour % 12
}

// zone reads a zone, if one comes next.
func (c *cursor) zone(s *Stamp) {
	if c.peek()|0x20 == 'z' && !isLetter(c.peekAt(1)) {
		c.at++
		s.zoned = true
		return
	}
	end := c.at
	c.skip(" ")
	if c.offset(s) {
		return
	}
	name := c.capitals()
	if minutes, ok := zoneMinutes(name); ok {
		s.zoned, s.offset = true, minutes*60
		if minutes == 0 {
			c.offset(s)
		}
	} else if name != "CST" && name != "IST" && name != "BST" { // each of these names several zones
		c.at = end
	}
}

// offset reads +02, +0200 or +02:00.
func (c *cursor) offset(s *Stamp) bool {
	start, sign := c.at, c.peek()
	if sign != '+' && sign != '-' {
		return false
	}
	c.at++
	hours, digits := c.number()
	var minutes int64
	if digits == 4 {
		hours, minutes = hours/100, hours%100
	} else if c.peek() == ':' && isDigit(c.peekAt(1)) {
		c.at++
		minutes, _ = c.number()
	}
	if digits != 2 && digits != 4 || hours > 14 || minutes >= 60 || minutes%15 != 0 || isLetter(c.peek()) {
		c.at = start
		return false
	}
	s.zoned, s.offset = true, int32(hours*3600+minutes*60)
	if sign == '-' {
		s.offset = -s.offset
	}
	return true
}

// zoneMinutes returns the offset of a zone whose abbreviation has one common meaning.
func zoneMinutes(name string) (int32, bool) {
	switch name {
	case "UTC", "GMT", "Z":
		return 0, true
	case "CET", "WEST":
		return 60, true
	case "CEST", "EET", "SAST":
		return 2 * 60, true
	case "EEST", "MSK":
		return 3 * 60, true
	case "HKT", "SGT", "AWST":
		return 8 * 60, true
	case "JST", "KST":
		return 9 * 60, true
	case "AEST":
		return 10 * 60, true
	case "AEDT":
		return 11 * 60, true
	case "NZST":
		return 12 * 60, true
	case "NZDT":
		return 13 * 60, true
	case "EDT":
		return -4 * 60, true
	case "EST", "CDT":
		return -5 * 60, true
	case "MDT":
		return -6 * 60, true
	case "MST", "PDT":
		return -7 * 60, true
	case "PST":
		return -8 * 60, true
	}
	return 0, false
}
