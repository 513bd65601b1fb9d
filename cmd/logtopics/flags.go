package main

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/settings"
)

// The defaults of --top.
const (
	defaultTop       = 50
	defaultExplained = 10
)

// options are what the command line asks for.
type options struct {
	paths    []string
	input    input.Options
	settings settings.Sources

	json, failOnTopic, help, version bool
	html                             string
	top, topExplained                int
	explain                          *regexp.Regexp // nil without --explain
}

// flagGroups returns the flags, bound to o, in the groups of the help text.
func (o *options) flagGroups() []*pflag.FlagSet {
	return []*pflag.FlagSet{o.outputFlags(), o.inputFlags(), o.settingFlags()}
}

func newGroup(name string) *pflag.FlagSet {
	flags := pflag.NewFlagSet(name, pflag.ContinueOnError)
	flags.SortFlags = false
	return flags
}

func (o *options) outputFlags() *pflag.FlagSet {
	f := newGroup("Output")
	f.StringVar(&o.html, "html", "", "FILE\talso write a self-contained report")
	f.BoolVar(&o.json, "json", false, "print the events as JSON Lines, then a summary")
	f.Func("explain", "PATTERN\tinstead of the topics, say how the lines that\nmatch were read, and what kept them from a topic", o.setExplain)
	f.IntVar(&o.top, "top", defaultTop, "N\tshow the first N topics (default 50), or lines\nwith --explain (default 10)")
	f.BoolVar(&o.failOnTopic, "fail-on-topic", false, "exit with status 1 if a topic opened")
	f.BoolVarP(&o.help, "help", "h", false, "print this text")
	f.BoolVar(&o.version, "version", false, "print the version")
	return f
}

func (o *options) setExplain(pattern string) (err error) {
	if _, err = regexp.Compile(pattern); err != nil {
		return fmt.Errorf("%w; to match the text as it is, write %s", err, regexp.QuoteMeta(pattern))
	}
	o.explain, err = regexp.Compile("(?i)" + pattern)
	return err
}

func (o *options) inputFlags() *pflag.FlagSet {
	f, in := newGroup("Input (each is found from the logs, unless you set it)"), &o.input
	f.StringVar(&in.Format, "format", "", "NAME\totlp, json, logfmt, csv, syslog, cri or text")
	f.StringVar(&in.Encoding, "encoding", "", "NAME\tsuch as windows-1251 or big5")
	for _, value := range []struct {
		name     string
		override *input.Override
	}{{"user", &in.User}, {"service", &in.Service}, {"severity", &in.Severity}, {"time", &in.Time}} {
		f.StringVar(&value.override.Field, value.name+"-field", "", "NAME\tthe field or column that holds the "+value.name)
		f.StringVar(&value.override.Pattern, value.name+"-pattern", "", "REGEXP\tor a pattern whose first group is the "+value.name)
	}
	f.StringVar(&in.TimeFormat, "time-format", "", "LAYOUT\tsuch as '%d/%m/%Y %H:%M:%S', or the unit of an\nepoch number: s, ms, us or ns")
	f.StringVar(&in.DateOrder, "date-order", "", "ORDER\tdmy, mdy or ymd, for dates such as 01/02/03")
	f.IntVar(&in.Year, "year", 0, "YEAR\tthat of the first record, if times have none")
	f.StringVar(&in.Timezone, "timezone", "", "ZONE\tof times that name none, and of the times shown:\nEurope/Berlin, +02:00 or local (default UTC)")
	return f
}

func (o *options) settingFlags() *pflag.FlagSet {
	f, s := newGroup("Detection"), &o.settings
	f.StringVar(&s.File, "config", "", "FILE\ttake the settings from a collector's YAML")
	f.StringVar(&s.Component, "component", "", "ID\twhich log_topics in it, if there are several")
	f.Func("quantum", "DURATION\tthe step in which time advances (default 10s,\nor what fits short or sparse logs)", override(s, "quantum", time.ParseDuration))
	f.Func("learning-period", "DURATION\tthe time at the start that is learned as normal\n(default 10m, or what fits)", override(s, "learning_period", time.ParseDuration))
	f.Func("min-users", "N\tthe fewest users that make a topic (default 4)", override(s, "min_users", strconv.Atoi))
	f.Func("set", "KEY=VALUE\tany other setting; can be repeated", func(pair string) error {
		s.Overrides = append(s.Overrides, pair)
		return nil
	})
	return f
}

// override returns the action of a flag that is short for --set.
func override[T any](s *settings.Sources, key string, parse func(string) (T, error)) func(string) error {
	return func(text string) error {
		value, err := parse(text)
		s.Overrides = append(s.Overrides, fmt.Sprintf("%s=%v", key, value))
		return err
	}
}

func parseFlags(args []string) (*options, error) {
	o, flags := &options{}, newGroup("logtopics")
	for _, group := range o.flagGroups() {
		flags.AddFlagSet(group)
	}
	if err := flags.Parse(args); err != nil {
		return nil, fmt.Errorf("%w; logtopics --help lists the flags", err)
	}
	o.paths, o.topExplained = flags.Args(), defaultExplained
	if flags.Changed("top") {
		o.topExplained = o.top
	}
	switch {
	case o.top < 1:
		return nil, fmt.Errorf("--top is %d; it must be at least 1", o.top)
	case flags.Changed("html") && (o.html == "" || strings.HasPrefix(o.html, "-")):
		return nil, errors.New("--html needs the name of a file to write, such as report.html")
	}
	return o, nil
}
