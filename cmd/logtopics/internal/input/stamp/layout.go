package stamp

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Layout is a spelling that the user gave. The nil Layout reads every spelling that [Parse] knows.
type Layout struct {
	reference string // in the notation of package time
	unit      int64  // or, for a plain number, the nanoseconds in one
	kind      Kind
	zoned     bool
}

var units = map[string]int64{"s": 1e9, "%s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1}

var directives = strings.NewReplacer(
	"%Y", "2006", "%y", "06", "%m", "01", "%d", "02", "%e", "_2", "%j", "002",
	"%b", "Jan", "%h", "Jan", "%B", "January", "%a", "Mon", "%A", "Monday",
	"%H", "15", "%I", "03", "%M", "04", "%S", "05", "%p", "PM", "%f", "999999999", "%L", "999",
	"%z", "Z0700", "%:z", "Z07:00", "%Z", "MST", "%F", "2006-01-02", "%T", "15:04:05",
)

// NewLayout reads a format in strptime's or Go's notation, or one of the units s, ms, us and ns.
func NewLayout(format string) (*Layout, error) {
	if unit, ok := units[format]; ok {
		return &Layout{unit: unit}, nil
	}
	reference := directives.Replace(format)
	if _, unknown, found := strings.Cut(reference, "%"); found {
		return nil, fmt.Errorf("%%%.1s is not a known directive", unknown)
	}
	// What survives a round trip shows which parts the layout has.
	probe := time.Date(2017, 11, 28, 9, 47, 0, 0, time.FixedZone("XYZ", 3600))
	back, err := time.Parse(reference, probe.Format(reference))
	if err != nil || back.Hour() != probe.Hour() && back.Day() != probe.Day() {
		return nil, errors.New("it has neither an hour nor a day")
	}
	_, offset := back.Zone()
	l := &Layout{reference: reference, kind: TimeOfDay, zoned: offset != 0}
	if back.Year() == probe.Year() {
		l.kind = YearFirst
	} else if back.Day() == probe.Day() {
		l.kind = NoYear
	}
	return l, nil
}

// Parse reads the stamp that text starts with and returns its length, or 0 if there is none.
func (l *Layout) Parse(text string) (Stamp, int) {
	if l == nil {
		return Parse(text)
	}
	if l.unit != 0 {
		c := cursor{text: text}
		n, digits := c.number()
		if digits == 0 || digits > 19 || n < 0 || n > (MaxYear-MinYear)*year/l.unit {
			return Stamp{}, 0
		}
		return Unix(n*l.unit + c.fraction()/(1e9/l.unit)), c.at
	}
	text = text[:min(len(text), len(l.reference)+32)]
	t, err := time.Parse(l.reference, text)
	if extra, ok := errors.AsType[*time.ParseError](err); ok && strings.Contains(extra.Message, "extra text") {
		text = strings.TrimSuffix(text, extra.ValueElem)
		t, err = time.Parse(l.reference, text)
	}
	if err != nil {
		return Stamp{}, 0
	}
	name, offset := t.Zone()
	s := Stamp{Kind: l.kind, date: [3]int16{int16(t.Year()), int16(t.Month()), int16(t.Day())}}
	if minutes, ok := zoneMinutes(name); ok && strings.Contains(l.reference, "MST") {
		s.zoned, s.offset = true, minutes*60
	} else if l.zoned {
		s.zoned, s.offset = true, int32(offset)
	}
	s.setClock(int64(t.Hour()), int64(t.Minute()), int64(t.Second()), int64(t.Nanosecond()))
	return s, len(text)
}

// Value reads a field that holds a time and nothing else. Besides what [Layout.Parse] reads, it
// takes the numbers that spreadsheets make of times: 1.710692018E+09 and days since 1900.
func (l *Layout) Value(text string) Stamp {
	text = strings.Trim(text, " []'")
	s, length := l.Parse(text)
	if length > 0 && (s.Kind != Epoch || length == len(text)) {
		return s
	}
	if l != nil || text == "" || !isDigit(text[0]) {
		return Stamp{}
	}
	number, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil {
		return Stamp{}
	}
	const daysBefore1970 = 25569
	if days := number - daysBefore1970; days > minEpoch/86400 && days < maxEpoch/86400 {
		t := time.UnixMilli(int64(days*86400e3 + 0.5)).UTC()
		return Stamp{Kind: YearFirst, date: [3]int16{int16(t.Year()), int16(t.Month()), int16(t.Day())}, nanos: t.UnixNano() % day}
	}
	s, _ = Parse(strconv.FormatFloat(number, 'f', -1, 64))
	return s
}
