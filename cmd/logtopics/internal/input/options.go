package input

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // for --timezone on machines with no zone files

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/format"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// Options hold the command's flags as the user typed them; [Open] checks them. With the zero
// Options everything is found from the input.
type Options struct {
	// Time, Severity, Service and User are --time-field and --time-pattern, and so on.
	Time, Severity, Service, User Override
	// TimeFormat is --time-format: strptime's or Go's notation, or a number's unit (s, ms, us, ns).
	TimeFormat string
	// DateOrder is --date-order: ymd, mdy or dmy.
	DateOrder string
	// Year is --year: that of the oldest record of each file whose times have none.
	Year int
	// Timezone is --timezone, for times that name none: Europe/Berlin, local or +02:00. The default is UTC.
	Timezone string
	// Encoding is --encoding, such as windows-1251.
	Encoding string
	// Format is --format: otlp, json, logfmt, csv, syslog, cri or text.
	Format string

	// Progress, if set, is called often from within Open and Next, with how many of the inputs'
	// bytes are dealt with. The total is -1 if a long pipe is among them.
	Progress func(done, total int64)
}

// Override says where a value is: in the field with this name, or in the first group of this
// regular expression. At most one of the two is set.
type Override struct {
	Field, Pattern string
}

// limits bound the memory in use. Tests lower them.
type limits struct {
	// memory is the number of bytes that are sorted at once, that a spool keeps before it turns to
	// a file, and that the inputs which count as small have together.
	memory int
	// openFiles is the number of files that the merge reads at once.
	openFiles int
}

var usualLimits = limits{memory: 32 << 20, openFiles: 128}

// config is the checked form of Options.
type config struct {
	limits
	format   format.Options
	order    stamp.Order
	year     int
	zone     *time.Location
	encoding string
}

func (o Options) compile(limits limits) (config, error) {
	c := config{limits: limits, order: stamp.Order(strings.ToLower(o.DateOrder)), year: o.Year, encoding: o.Encoding}
	c.format.Format, c.format.Keys = strings.ToLower(o.Format), term.NewKeys(nil, nil)
	if o.Format != "" && !slices.Contains(format.Names, c.format.Format) {
		return c, fmt.Errorf("--format is %q; it must be one of %s", o.Format, strings.Join(format.Names, ", "))
	}
	if !slices.Contains([]stamp.Order{"", stamp.YMD, stamp.MDY, stamp.DMY}, c.order) {
		return c, fmt.Errorf("--date-order is %q; it must be dmy, mdy or ymd", o.DateOrder)
	}
	if o.Year != 0 && (o.Year < stamp.MinYear || o.Year > stamp.MaxYear) {
		return c, fmt.Errorf("--year is %d; it must be from %d to %d", o.Year, stamp.MinYear, stamp.MaxYear)
	}
	if o.Encoding != "" {
		if err := text.CheckEncoding(o.Encoding); err != nil {
			return c, fmt.Errorf("--encoding is %q: %w", o.Encoding, err)
		}
	}
	var err error
	if c.zone, err = parseZone(o.Timezone); err != nil {
		return c, fmt.Errorf("--timezone is %q; it must be a name such as Europe/Berlin, an offset such as +02:00, or local", o.Timezone)
	}
	if o.TimeFormat != "" {
		if c.format.TimeLayout, err = stamp.NewLayout(o.TimeFormat); err != nil {
			return c, fmt.Errorf("--time-format is %q: %w; write it like \"%%d/%%m/%%Y %%H:%%M:%%S\", or name a number's unit: s, ms, us or ns", o.TimeFormat, err)
		}
	}
	for _, each := range []struct {
		name string
		from Override
		to   *format.Override
	}{
		{"time", o.Time, &c.format.Time},
		{"severity", o.Severity, &c.format.Severity},
		{"service", o.Service, &c.format.Service},
		{"user", o.User, &c.format.User},
	} {
		if *each.to, err = each.from.compile(each.name); err != nil {
			return c, err
		}
	}
	return c, nil
}

func (o Override) compile(name string) (format.Override, error) {
	if o.Pattern == "" {
		return format.Override{Field: o.Field}, nil
	}
	if o.Field != "" {
		return format.Override{}, fmt.Errorf("--%s-field and --%s-pattern are both set; give one of them", name, name)
	}
	pattern, err := regexp.Compile(o.Pattern)
	if err != nil {
		return format.Override{}, fmt.Errorf("--%s-pattern: %w", name, err)
	}
	return format.Override{Pattern: pattern}, nil
}

func parseZone(name string) (*time.Location, error) {
	for _, layout := range []string{"-07:00", "-0700", "-07"} {
		if t, err := time.Parse(layout, name); err == nil {
			_, offset := t.Zone()
			return time.FixedZone(name, offset), nil
		}
	}
	switch strings.ToLower(name) {
	case "local":
		return time.Local, nil
	case "utc":
		return time.UTC, nil
	}
	return time.LoadLocation(name)
}
