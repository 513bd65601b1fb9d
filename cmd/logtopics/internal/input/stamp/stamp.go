// Package stamp reads timestamps in the many ways that programs spell them.
//
// Reading has two steps. [Parse] returns what a spelling says, which may lack the year, the date
// or the zone, or leave open which number is the day. A [Clock] adds what is missing from the
// stamps before it.
package stamp

// Kind is a family of spellings.
type Kind uint8

// The kinds of stamp, each with an example.
const (
	None      Kind = iota
	YearFirst      // 2024-03-17 16:13:38, 20240317T161338
	Named          // 17/Mar/2024:16:13:38, Sun Mar 17 16:13:38 2024
	YearLast       // 17/03/2024 16:13:38, 3/17/2024 4:13:38 PM
	ShortYear      // 24/03/17 16:13:38
	Packed         // 240317 161338
	Epoch          // 1710692018.811
	NoYear         // Mar 17 16:13:38, I0317 16:13:38
	TwoPart        // 03-17 16:13:38
	TimeOfDay      // 16:13:38
	Kinds          // the number of kinds
)

// HasYear reports whether stamps of this kind say their year.
func (k Kind) HasYear() bool { return k != None && k < NoYear }

// Stamp is what a timestamp says. The zero Stamp is no time.
type Stamp struct {
	nanos  int64    // since midnight; for Epoch, since 1970
	offset int32    // seconds east of UTC, if zoned
	date   [3]int16 // year, month and day; as written where the order is open
	Kind   Kind
	zoned  bool
	dotted bool // the date's parts are joined by dots
}

// Zoned reports whether the stamp names one instant whatever the reader's time zone.
func (s Stamp) Zoned() bool { return s.zoned }

// Unix returns the stamp for a number of nanoseconds since 1970.
func Unix(nanos int64) Stamp { return Stamp{Kind: Epoch, nanos: nanos, zoned: true} }

// Parse reads the stamp that text starts with and returns its length, or 0 if there is none.
func Parse(text string) (Stamp, int) {
	c := cursor{text: text}
	var s Stamp
	ok := false
	switch first := c.peek(); {
	case isDigit(first):
		ok = c.numeric(&s)
	case isLetter(first):
		ok = c.named(&s)
	}
	if ok && !s.zoned {
		c.zone(&s)
	}
	if !ok || isDigit(c.peek()) || !s.plausible() {
		return Stamp{}, 0
	}
	return s, c.at
}

// plausible reports whether the date exists in some order of its parts.
func (s Stamp) plausible() bool {
	if s.Kind == Epoch || s.Kind == TimeOfDay {
		return true
	}
	for _, order := range orders {
		if _, _, _, ok := s.civil(order); ok {
			return true
		}
	}
	return false
}

// numeric reads a stamp that starts with a digit.
func (c *cursor) numeric(s *Stamp) bool {
	start := c.at
	n, digits := c.number()
	switch {
	case digits <= 2 && c.peek() == ':':
		c.at = start
		s.Kind = TimeOfDay
		return c.clock(s) && c.at-start >= len("0:00:00") && c.peek() != ':'
	case digits <= 2:
		return c.dayFirst(s, n)
	case digits == 4:
		return c.yearFirst(s, n)
	case digits == 6 || digits == 8:
		s.Kind, s.date = YearFirst, unpack(n)
		if digits == 6 {
			s.Kind = Packed
		}
		return c.skipAny("T -_:.") && c.padding() && (c.packedClock(s) || c.clock(s))
	case digits == 12:
		c.at = start
		s.Kind, s.date = Packed, unpack(c.fixed(6))
		return c.packedClock(s)
	case digits == 14 || digits == 17:
		c.at = start
		s.Kind, s.date = YearFirst, unpack(c.fixed(8))
		return c.packedClock(s)
	default:
		return c.epoch(s, n, digits)
	}
}

func unpack(n int64) [3]int16 {
	return [3]int16{int16(n / 10000), int16(n / 100 % 100), int16(n % 100)}
}

// yearFirst reads what follows a year of four digits.
func (c *cursor) yearFirst(s *Stamp, year int64) bool {
	if !c.skipAny("-/. ") && !c.skip("年") {
		return false
	}
	month, ok := c.small()
	if !ok {
		month, ok = c.month()
	}
	if !ok || !c.skipAny("-/. ") && !c.skip("月") {
		return false
	}
	day, ok := c.small()
	if !ok {
		return false
	}
	c.skip("日")
	s.Kind, s.date = YearFirst, [3]int16{int16(year), month, day}
	return c.timeAfterDate(s)
}

// dayFirst reads what follows a number of one or two digits: a day, a month or a short year.
func (c *cursor) dayFirst(s *Stamp, first int64) bool {
	separator := c.peek()
	if !c.skipAny("-/. ") {
		return false
	}
	c.padding()
	if month, ok := c.month(); ok {
		s.Kind, s.date = NoYear, [3]int16{0, month, int16(first)}
		c.skipAny("-/ ")
		c.year(s, separator != ' ')
		return c.timeAfterDate(s)
	}
	second, ok := c.small()
	if !ok || separator == ' ' {
		return false
	}
	s.Kind, s.date, s.dotted = TwoPart, [3]int16{int16(first), second}, separator == '.'
	if c.peek() == separator {
		c.at++
		third, digits := c.number()
		switch s.date[2] = int16(third); digits {
		case 2:
			s.Kind = ShortYear
		case 4:
			s.Kind = YearLast
		default:
			return false
		}
	}
	return c.timeAfterDate(s)
}

// named reads a stamp that starts with a weekday, a month or glog's severity letter.
func (c *cursor) named(s *Stamp) bool {
	if len(c.text) > 1 && isDigit(c.text[1]) {
		return c.glog(s)
	}
	if c.weekday() {
		c.skip(",")
		c.padding()
		if isDigit(c.peek()) {
			return c.numeric(s)
		}
	}
	month, ok := c.month()
	if !ok || !c.skipAny(" -/") {
		return false
	}
	c.padding()
	day, ok := c.small()
	if !ok {
		return false
	}
	_ = c.skip("st") || c.skip("nd") || c.skip("rd") || c.skip("th")
	s.Kind, s.date = NoYear, [3]int16{0, month, day}
	c.skipAny(",-/")
	c.padding()
	c.year(s, false)
	if !c.timeAfterDate(s) {
		return false
	}
	// The C library puts the year last, after any zone.
	c.zone(s)
	if end := c.at; s.Kind == NoYear && (!c.skip(" ") || !c.year(s, false)) {
		c.at = end
	}
	return true
}

func (c *cursor) glog(s *Stamp) bool {
	if !c.skipAny("IWEF") {
		return false
	}
	n, digits := c.number()
	s.Kind, s.date = NoYear, unpack(n)
	if digits == 8 {
		s.Kind = YearFirst
	}
	return (digits == 4 || digits == 8) && c.skip(" ") && c.clock(s)
}

// year reads the year of a date whose month has a name, if one comes next.
func (c *cursor) year(s *Stamp, mayBeShort bool) bool {
	start := c.at
	n, digits := c.number()
	switch {
	case digits == 4 && n >= MinYear && n < 2100 && !isLetter(c.peek()):
		s.date[0] = int16(n)
	case digits == 2 && (c.peek() == ' ' || mayBeShort && c.text[start-1] != ' '):
		s.date[0] = int16(fullYear(int(n)))
	default:
		c.at = start
		return false
	}
	s.Kind = Named
	return true
}

// The numbers that pass for seconds since 1970: those of ten digits, from 2001 to 2039.
const minEpoch, maxEpoch = 1e9, 2.2e9

// epoch reads what follows a count of seconds, milli-, micro- or nanoseconds.
func (c *cursor) epoch(s *Stamp, n int64, digits int) bool {
	if digits < 10 || digits > 19 || digits%3 != 1 {
		return false
	}
	unit := pow10[19-digits]
	if seconds := n / (1e9 / unit); seconds < minEpoch || seconds > maxEpoch {
		return false
	}
	*s = Unix(n*unit + c.fraction()/(1e9/unit))
	return !isLetter(c.peek())
}
