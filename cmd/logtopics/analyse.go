package main

import (
	"errors"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/batch"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/explain"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/fit"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/settings"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/terminal"
	"github.com/logtopics/logtopicsprocessor/internal/host/config"
	"github.com/logtopics/logtopicsprocessor/internal/report/jsonl"
	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// analysis is one run over the input.
type analysis struct {
	*options
	std      streams
	stderr   *terminal.Screen
	progress *terminal.Progress
	notes    []string
	ledger   explain.Ledger
}

// analyse reads the input, writes what the options ask for, and returns the number of topics that opened.
func analyse(o *options, std streams) (opened int, err error) {
	cfg, err := settings.Load(o.settings)
	if err != nil {
		return 0, err
	}
	cfg.UserAttributes = withChosenUser(cfg.UserAttributes, o.input.User)
	switch s := config.DetectorSettings(cfg); {
	case o.explain != nil && s.Microblog:
		return 0, errors.New("--explain tells about kinds of line, and the preset microblog judges terms; leave out one of the two")
	case o.explain != nil && s.OmitExamples:
		return 0, errors.New("--explain matches examples, and the settings keep none; add --set include_examples=true")
	}
	if o.html != "" {
		if err := checkReportPath(o.html); err != nil {
			return 0, err
		}
	}
	a := &analysis{options: o, std: std, stderr: terminal.New(std.err)}
	a.progress = a.stderr.Progress()
	defer a.progress.Clear()
	if !o.json || !terminal.IsTerminal(std.out) { // else the events would run into the bar
		o.input.Progress = a.progress.Set
	}
	result, err := a.read(cfg)
	if err != nil {
		return 0, err
	}
	return result.Opened, a.write(result)
}

// withChosenUser puts first the attributes that --user-field and --user-pattern lead to: the field itself
// in an OTLP record, and user.id in any other.
func withChosenUser(attributes []string, user input.Override) []string {
	switch {
	case user.Field != "":
		return append([]string{user.Field, "user.id"}, attributes...)
	case user.Pattern != "":
		return append([]string{"user.id"}, attributes...)
	}
	return attributes
}

func (a *analysis) read(cfg *config.Config) (result *recap.Recap, err error) {
	stream, err := input.Open(a.paths, a.std.in, a.input)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, stream.Close()) }()
	a.progress.Clear()
	a.stderr.Choices(stream.Choices())
	a.tell(stream.Notes()...)

	var source batch.Source = stream
	if a.settings.File == "" { // a collector's settings are tried as they are
		ahead, err := fit.ReadAhead(stream, cfg)
		if err != nil {
			return nil, err
		}
		defer ahead.Close()
		if note := ahead.Apply(cfg); note != "" {
			a.tell(note)
		}
		source = ahead
	}

	recorder := recap.NewRecorder(config.DetectorSettings(cfg), a.top)
	stats, err := a.detect(source, cfg, recorder)
	if err != nil {
		return nil, err
	}
	a.tell(stream.Notes()...)
	summary := stream.Summary()
	read := recap.Read{Records: summary.Records, Undated: summary.Undated, From: summary.From, To: summary.To}
	if read.Undated > 0 {
		a.tell(words.Count(read.Undated, "record") + " had no time, and took that of a neighbour.")
	}
	a.tell(uncounted(&stats)...)
	run := recap.Run{Read: read, Settings: config.DetectorSettings(cfg), Stats: stats, Notes: a.notes, Zone: stream.Zone()}
	for _, c := range stream.Choices() {
		run.Files = append(run.Files, c.File)
	}
	return recorder.Finish(run), nil
}

func (a *analysis) tell(notes ...string) {
	a.progress.Clear()
	a.stderr.Notes(notes)
	a.notes = append(a.notes, notes...)
}

func (a *analysis) write(result *recap.Recap) error {
	var err error
	if a.html != "" { // first, as a pager that is left early ends the process
		err = writeReport(a.html, result)
	}
	if !a.json {
		a.stderr.Gap()
		stdout := terminal.New(a.std.out)
		if a.explain != nil {
			return errors.Join(err, stdout.Explanation(&a.ledger, result, a.topExplained))
		}
		return errors.Join(err, stdout.Recap(result))
	}
	if a.explain != nil {
		err = errors.Join(err, a.stderr.Explanation(&a.ledger, result, a.topExplained))
	} else if result.Opened == 0 {
		a.tell(result.Headline() + ". " + result.WhyNothing())
	}
	return errors.Join(err, jsonl.WriteSummary(a.std.out, result.Read))
}
