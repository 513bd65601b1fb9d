// Package input reads files, folders, archives and standard input as one stream of log records, merged by
// time, in bounded memory. docs/formats.md says what it reads and how it chooses.
//
//	stream, err := input.Open(paths, os.Stdin, options)
//	...
//	defer stream.Close()
//	show(stream.Choices(), stream.Notes())
//	for {
//		logs, err := stream.Next()
//		if errors.Is(err, io.EOF) {
//			break
//		}
//		...
//	}
//	show(stream.Summary(), stream.Notes())
//
// Errors and notes are whole sentences for the user, and cite the command's flags. They, like
// Choices, may hold file names and field names as they came, control characters included.
package input

import (
	"errors"
	"fmt"
	"io"
	"time"

	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/spool"
)

// Choices says how one file is read. Each value is a phrase for a person, such as `field "ts"`.
type Choices struct {
	File     string
	Format   string
	Encoding string // with the compression, if any
	Time     string
	Severity string
	Service  string
	User     string
}

// Summary is about the records delivered so far.
type Summary struct {
	Records int64
	// Undated counts the records that had no time of their own.
	Undated int64
	// From and To are the earliest and the latest time, in UTC, or zero while there is no record.
	From, To time.Time
}

// Stream yields the records of all inputs in the order of their times. It starts no goroutine and
// is not safe for concurrent use.
type Stream struct {
	config   config
	sources  []*source
	members  *spool.Spool // the files that came in archives
	sorter   sorter
	merger   merger
	stitcher stitcher
	meter    meter
	notes    []string

	records, undated int64
	span             span
	err              error
}

// Open looks at every input and settles how to read it. A path is a file, a folder or "-" for
// stdin; no paths means stdin. Small inputs, and those that are not in order of time, are read
// and sorted before it returns.
func Open(paths []string, stdin io.Reader, options Options) (*Stream, error) {
	return open(paths, stdin, options, usualLimits)
}

func open(paths []string, stdin io.Reader, options Options, limits limits) (*Stream, error) {
	config, err := options.compile(limits)
	if err != nil {
		return nil, err
	}
	s := &Stream{config: config, members: spool.New(limits.memory), meter: meter{report: options.Progress}}
	s.sorter = sorter{spool: spool.New(limits.memory), limit: limits.memory}
	s.merger = merger{sorter: &s.sorter, room: limits.openFiles}
	for _, step := range []func() error{
		func() error { return s.surveyAll(paths, stdin) },
		s.checkOverrides,
		s.settleOrders,
		s.settleYears,
		s.start,
	} {
		if err := step(); err != nil {
			return nil, errors.Join(err, s.Close())
		}
	}
	return s, nil
}

// start sorts the sources that need it, and readies the merge.
func (s *Stream) start() error {
	for _, src := range s.sources {
		s.meter.expect(src.size)
	}
	for _, src := range s.sources {
		c := &fileCursor{source: src, stream: s}
		if src.layout.IsOTLP() || !src.small && !src.clock.Descending && !src.jumbled && !src.layout.Nested() {
			s.merger.addFile(c)
		} else if err := s.sort(c); err != nil {
			return err
		}
	}
	runs, err := s.sorter.finish()
	if err != nil {
		return err
	}
	s.stitcher = stitcher{from: s.deliver, sources: s.sources}
	return s.merger.start(runs)
}

// Next returns the next batch, which then belongs to the caller, or [io.EOF] after the last.
// Its records are in merged order. A lone OTLP input keeps its own batches.
func (s *Stream) Next() (plog.Logs, error) {
	b := newBatch()
	for s.err == nil {
		var r record
		if s.err = s.stitcher.next(&r); s.err != nil {
			break
		}
		s.count(&r)
		b.add(&r)
		if r.original != nil && r.original.Last || b.full() && (r.original == nil || len(s.sources) > 1) {
			break
		}
	}
	s.meter.tell()
	if b.records == 0 {
		return b.logs, s.err
	}
	return b.logs, nil
}

func (s *Stream) count(r *record) {
	s.records++
	s.span.add(r.time)
	if r.undated {
		s.undated++
	}
}

// deliver takes the next record from the merge.
func (s *Stream) deliver(r *record) error {
	err := s.merger.next(r)
	if err == nil && s.sources[r.source].sorted {
		s.meter.delivered++
	}
	return err
}

// Choices returns how each file is read, in the order in which they were named.
// Among many files, those that are read alike differ only in File.
func (s *Stream) Choices() []Choices {
	const fewFiles = 4
	choices := make([]Choices, len(s.sources))
	for i, src := range s.sources {
		choices[i] = src.choices(len(s.sources) > fewFiles)
	}
	return choices
}

// Zone returns the zone of --timezone.
func (s *Stream) Zone() *time.Location { return s.config.zone }

// Notes returns what the user should know and has not been told by an earlier call: a file passed
// over, a guess, a line cut. Call it after [Open] and again after the last batch.
func (s *Stream) Notes() []string {
	notes := s.notes
	s.notes = nil
	return notes
}

func (s *Stream) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

// Summary counts what [Stream.Next] has returned so far.
func (s *Stream) Summary() Summary {
	from, to := s.span.times()
	return Summary{Records: s.records, Undated: s.undated, From: from, To: to}
}

// Close closes the files and removes the temporary ones. It leaves stdin open.
func (s *Stream) Close() error {
	s.merger.close()
	err := errors.Join(s.sorter.spool.Close(), s.members.Close())
	for _, src := range s.sources {
		err = errors.Join(err, src.close())
	}
	return err
}
