package stamp

import (
	"slices"
	"time"
)

// Order says which number of a date such as 01/02/03 is the year, the month and the day.
type Order string

// The orders in use.
const (
	YMD Order = "ymd"
	MDY Order = "mdy"
	DMY Order = "dmy"
)

var orders = [...]Order{YMD, MDY, DMY}

// The years that a stamp may have. They keep nanoseconds since 1970 within an int64.
const (
	MinYear = 1970
	MaxYear = 2200
)

// Open reports whether stamps of this kind leave the order of their date open.
func (k Kind) Open() bool { return k == YearLast || k == ShortYear || k == Packed || k == TwoPart }

// civil returns the date as read in the given order, with year 0 if the stamp has none.
func (s Stamp) civil(order Order) (year, month, day int, ok bool) {
	a, b, c := int(s.date[0]), int(s.date[1]), int(s.date[2])
	short := s.Kind == ShortYear || s.Kind == Packed
	switch {
	case !s.Kind.Open() || short && order == YMD:
		year, month, day = a, b, c
	case order == DMY:
		year, month, day = c, b, a
	default:
		year, month, day = c, a, b
	}
	if short {
		year = fullYear(year)
	}
	if s.Kind.HasYear() && (year < MinYear || year > MaxYear) {
		return 0, 0, 0, false
	}
	return year, month, day, exists(year, month, day)
}

// Date spells out the date as read in the given order.
func (s Stamp) Date(order Order) string {
	day, _ := s.midnight(order)
	if !s.Kind.HasYear() {
		return day.Format("2 January")
	}
	return day.Format("2 January 2006")
}

func fullYear(short int) int {
	if short < MinYear%100 {
		return 2000 + short
	}
	return 1900 + short
}

// exists reports whether the calendar has the date. Year 0 is a leap year.
func exists(year, month, day int) bool {
	if month < 1 || month > 12 || day < 1 {
		return false
	}
	return day <= 28 || day <= time.Date(year, time.Month(month+1), 0, 0, 0, 0, 0, time.UTC).Day()
}

// Evidence gathers what the dates of one file say about their order.
type Evidence struct {
	// Now rules out readings that lie more than a year after it.
	Now time.Time

	last     Stamp
	dates    int
	against  [len(orders)]int // dates that cannot be read in this order
	nextDays [len(orders)]int // changes of date that are a step of one day in this order
}

// Add takes the file's next stamp and reports whether it had anything new to say.
func (e *Evidence) Add(s Stamp) bool {
	if !s.Kind.Open() || s.date == e.last.date || e.last.Kind != None && s.Kind != e.last.Kind {
		return false
	}
	for i, order := range orders {
		day, ok := s.midnight(order)
		if !ok || day.After(e.Now.AddDate(1, 0, 0)) {
			e.against[i]++
		} else if before, ok := e.last.midnight(order); ok && day.Sub(before).Abs() == 24*time.Hour {
			e.nextDays[i]++
		}
	}
	e.last = s
	e.dates++
	return true
}

func (s Stamp) midnight(order Order) (time.Time, bool) {
	year, month, day, ok := s.civil(order)
	return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC), ok
}

// Orders returns the orders that fit the dates best: those with the fewest impossible dates, and
// among them those in which one day most often follows another.
func (e *Evidence) Orders() []Order {
	var best []Order
	var bestScore []int
	for i, order := range orders {
		if order == YMD && (e.last.Kind == YearLast || e.last.Kind == TwoPart) {
			continue
		}
		score := []int{-e.against[i], e.nextDays[i]}
		if c := slices.Compare(score, bestScore); c > 0 {
			best, bestScore = []Order{order}, score
		} else if c == 0 {
			best = append(best, order)
		}
	}
	return best
}

// Custom returns the order that custom gives dates spelled like these, if it is among [Evidence.Orders].
// Where only the place of a two-digit year is open, that is the order that gives the later date.
func (e *Evidence) Custom() (Order, bool) {
	fitting := e.Orders()
	var usual Order
	switch {
	case e.last.Kind == Packed:
		usual = YMD
	case e.last.Kind == TwoPart:
		usual = MDY
	case e.last.dotted:
		usual = DMY
	case len(fitting) == 2 && fitting[0] == YMD:
		usual = YMD
		first, _ := e.last.midnight(YMD)
		if last, _ := e.last.midnight(fitting[1]); last.After(first) {
			usual = fitting[1]
		}
	}
	return usual, slices.Contains(fitting, usual)
}

// Unanimous reports whether every order that fits gives the same dates, as when the only one is 03/03/2024.
func (e *Evidence) Unanimous() bool {
	fitting := e.Orders()
	first, _ := e.last.midnight(fitting[0])
	return e.dates == 1 && !slices.ContainsFunc(fitting, func(order Order) bool {
		day, _ := e.last.midnight(order)
		return !day.Equal(first)
	})
}
