package input

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/format"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
)

const day = 24 * time.Hour

// settleOrders gives each source's clock the order of its dates.
func (s *Stream) settleOrders() error {
	var open []*source
	for _, src := range s.sources {
		src.clock = stamp.Clock{Order: s.config.order, Zone: s.config.zone}
		if src.firstOpen.Line == 0 {
			continue
		}
		if s.config.order != "" {
			if !src.clock.Reads(src.firstOpen.Stamp) {
				return fmt.Errorf("%s:%d: %q is no date in the order %s; give another --date-order, or none", src.name, src.firstOpen.Line, src.firstOpen.Written, s.config.order)
			}
			continue
		}
		if err := src.gatherEvidence(); err != nil {
			return err
		}
		if orders := src.evidence.Orders(); len(orders) == 1 {
			src.clock.Order = orders[0]
		} else {
			open = append(open, src)
		}
	}
	settled := slices.DeleteFunc(slices.Clone(s.sources), func(src *source) bool { return src.clock.Order == "" })
	for _, src := range open {
		if err := src.breakTie(settled, s.note); err != nil {
			return err
		}
	}
	return nil
}

// gatherEvidence reads on, if need be to the end, until the dates have settled their order.
func (s *source) gatherEvidence() error {
	if _, customary := s.evidence.Custom(); customary || s.whole || len(s.evidence.Orders()) == 1 {
		return nil
	}
	r, err := s.openText(0, nil)
	if err != nil {
		return s.failure(nil, err)
	}
	defer r.close()
	s.evidence = stamp.Evidence{Now: s.evidence.Now}
	for e := new(format.Entry); ; {
		if err := r.Next(e); ended(err) {
			return nil
		} else if err != nil {
			return s.failure(r, err)
		}
		if s.evidence.Add(e.Stamp) && len(s.evidence.Orders()) == 1 {
			return nil
		}
	}
}

// log4jShort is a line in the layout "%d{yy/MM/dd HH:mm:ss} %p %c: %m" of the Hadoop family.
var log4jShort = regexp.MustCompile(`^\d\d/\d\d/\d\d \d\d:\d\d:\d\d [A-Z]{4,5} [\w.]*[A-Z][\w$]*: `)

// breakTie orders dates that fit several orders as the other files do, or else by custom.
func (s *source) breakTie(settled []*source, note func(string, ...any)) error {
	orders, e := s.evidence.Orders(), s.firstOpen
	shared := slices.DeleteFunc(slices.Clone(orders), func(order stamp.Order) bool {
		return !slices.ContainsFunc(settled, func(other *source) bool {
			return other.clock.Order == order && other.firstOpen.Stamp.Kind == e.Stamp.Kind
		})
	})
	if len(shared) == 1 {
		s.clock.Order = shared[0]
		return nil
	}
	if s.evidence.Unanimous() {
		s.clock.Order = orders[0]
		return nil
	}
	order, customary := s.evidence.Custom()
	if !customary {
		var ways []string
		for _, order := range orders {
			ways = append(ways, fmt.Sprintf("%s (--date-order %s)", e.Stamp.Date(order), order))
		}
		return fmt.Errorf("%s:%d: the date in %q is ambiguous, and no other line settles it; say whether it is %s", s.name, e.Line, e.Written, strings.Join(ways, " or "))
	}
	if len(orders) == 2 && orders[0] == stamp.YMD && log4jShort.MatchString(e.Body) {
		order = stamp.YMD
	}
	s.clock.Order = order
	note("%s:%d: the date in %q is taken for %s; if that is wrong, use --date-order", s.name, e.Line, e.Written, e.Stamp.Date(order))
	return nil
}

// settleYears gives each source's clock its direction and its starting point. Sources that lack a
// year or a date go last, so that they can take it from the others.
func (s *Stream) settleYears() error {
	var latest time.Time
	for _, hasYear := range []bool{true, false} {
		for _, src := range s.sources {
			if src.firstDated.Stamp.Kind.HasYear() != hasYear {
				continue
			}
			times := src.place(latest, s.config.year)
			if len(times) == 0 {
				return fmt.Errorf("%s:%d: there is no such date as %q; see --date-order, --year and --time-format", src.name, src.firstDated.Line, src.firstDated.Written)
			}
			src.stamps, src.first, src.jumbled = nil, times[0], jumbled(times)
			for _, t := range times {
				src.extent.add(t)
			}
			if _, to := src.extent.bulk().times(); latest.IsZero() || hasYear && to.After(latest) {
				latest = to
			}
			s.noteGuess(src)
		}
	}
	return nil
}

func (s *Stream) noteGuess(src *source) {
	first := time.Unix(0, src.first).In(src.clock.Zone)
	switch kind := src.firstDated.Stamp.Kind; {
	case kind == stamp.TimeOfDay:
		s.note("%s:%d: the times have no date; this line is put on %s", src.name, src.firstDated.Line, first.Format(time.DateOnly))
	case !kind.HasYear() && s.config.year == 0:
		s.note("%s:%d: the times have no year; this line is put in %d; if that is wrong, use --year", src.name, src.firstDated.Line, first.Year())
	}
}

// place sets the clock and returns the times of the sample. A log that lacks its year or date ends
// as shortly as it can before it was last written or, if it is a later copy, near the other logs.
func (s *source) place(others time.Time, year int) []int64 {
	s.clock.Start(s.stamps[0], s.modified)
	s.clock.Descending = descending(s.clock.Times(s.stamps))
	switch kind := s.firstDated.Stamp.Kind; {
	case kind.HasYear():
		return s.clock.Times(s.stamps)
	case kind == stamp.TimeOfDay && !others.IsZero():
		return s.placeBefore(others.Add(day/2), 0, 1, slices.Max)
	case kind == stamp.TimeOfDay:
		return s.placeBefore(s.modified.Add(day/2), 0, 1, slices.Max)
	case year != 0:
		return s.placeBefore(time.Date(year+1, 1, 1, 0, 0, 0, -1, s.clock.Zone), 1, 0, slices.Min)
	}
	times := s.placeBefore(s.modified.Add(2*day), 1, 0, slices.Max)
	if len(times) > 0 && !others.IsZero() && s.modified.Sub(time.Unix(0, slices.Max(times))) > 2*day {
		return s.placeBefore(others.AddDate(0, 6, 0), 1, 0, slices.Max)
	}
	return times
}

// placeBefore steps the clock back by years or days until the sample's edge is not after limit and
// all its dates exist. Where no leap year helps, it settles for the first place.
func (s *source) placeBefore(limit time.Time, years, days int, edge func([]int64) int64) []int64 {
	const leapCycle = 4
	var best []int64
	clock := s.clock
	for back := -1; len(best) < len(s.stamps) && (back <= leapCycle || best == nil && back < 1000); back++ {
		clock.Start(s.stamps[0], limit.AddDate(-back*years, 0, -back*days))
		if times := clock.Times(s.stamps); len(times) > len(best) && edge(times) <= limit.UnixNano() {
			best, s.clock = times, clock
		}
	}
	return best
}

// descending reports whether times fall more often than they rise.
func descending(times []int64) bool {
	balance := 0
	for i := 1; i < len(times); i++ {
		if times[i] < times[i-1] {
			balance++
		} else if times[i] > times[i-1] {
			balance--
		}
	}
	return balance > 0
}

// jumbled reports whether many times lie well before an earlier one, as when logs are joined end to end.
func jumbled(times []int64) bool {
	late, latest := 0, int64(0)
	for i, t := range times {
		// One time that is far ahead is a stray, and makes nothing late.
		if latest = max(latest, min(t, times[max(i-1, 0)], times[min(i+1, len(times)-1)])); t < latest-int64(time.Minute) {
			late++
		}
	}
	return late*50 > len(times)
}
