package input

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/format"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/stamp"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
)

// A survey reads a file's head and, where it can seek, short stretches from there to the end.
const (
	headRecords, headBytes     = 2000, 4 << 20
	stretches, stretchRecords  = 8, 100
	minTailBytes, maxTailBytes = 16 << 10, 64 << 20
)

var errEmpty = errors.New("it has no records")

// surveyAll makes a source of each input that is a log. A folder may hold other things too.
func (s *Stream) surveyAll(paths []string, stdin io.Reader) error {
	origins, err := findOrigins(paths, stdin, s.note)
	if err != nil {
		return err
	}
	var refusal error
	// passOver closes what is no log. It returns err if the user asked for that very file.
	passOver := func(o *origin, err error) error {
		if closing := o.close(); closing != nil || !o.inFolder && !errors.Is(err, errEmpty) {
			return errors.Join(err, closing)
		}
		s.note("Passed over %v", err)
		if refusal == nil && !errors.Is(err, errEmpty) {
			refusal = err
		}
		return nil
	}
	budget := int64(s.config.memory)
	for _, named := range origins {
		files, err := s.filesIn(named)
		if err != nil {
			err = passOver(named, err)
		}
		for i := 0; i < len(files) && err == nil; i++ {
			o := files[i]
			src := &source{origin: o, index: len(s.sources), encoding: s.config.encoding, small: o.size >= 0 && o.size <= budget}
			if err = src.survey(&s.config, s.note); err != nil {
				err = passOver(o, err)
			} else if s.sources = append(s.sources, src); src.small {
				budget -= o.size
			}
		}
		if err != nil {
			return err
		}
	}
	if len(s.sources) == 0 {
		return refusal
	}
	return nil
}

// filesIn returns the members of an archive, which it closes, or else o alone.
func (s *Stream) filesIn(o *origin) ([]*origin, error) {
	if err := o.readAhead(int64(s.config.memory)); err != nil {
		return nil, fmt.Errorf("%s: %w", o.name, cause(err))
	}
	files, err := unpack(o, s.members, s.note)
	if err == nil && files[0] != o {
		err = o.close()
	}
	return files, err
}

// survey finds the source's layout and samples its times.
func (s *source) survey(c *config, note func(string, ...any)) error {
	r, err := s.openText(0, nil)
	if err != nil {
		return s.failure(nil, err)
	}
	s.form = r.lines.Form
	s.layout, err = format.Detect(r.lines, c.format)
	if r.close(); err != nil {
		return fmt.Errorf("%s:1: %w; give another --format, or none", s.name, err)
	}
	s.evidence.Now = time.Now()
	if err := s.surveyHead(note); err != nil {
		return err
	}
	if s.layout.Doubt != "" {
		note("%s: %s", s.name, s.layout.Doubt)
	}
	if s.layout.TitleLines > 0 {
		note("%s: the %s above the header taken for a title", s.name, count(s.layout.TitleLines, "line", "is", "are"))
	}
	if !s.whole && s.size >= 0 && s.form == (text.Form{Encoding: text.UTF8}) && s.layout.ByLine() {
		return s.surveyRest()
	}
	return nil
}

func (s *source) surveyHead(note func(string, ...any)) error {
	r, err := s.openText(0, nil)
	if err != nil {
		return s.failure(nil, err)
	}
	defer r.close()
	records := 0
	var first, e format.Entry
	for r.lines.Bytes < headBytes && len(s.stamps) < headRecords || records < 2 {
		if err := r.Next(&e); errors.Is(err, io.EOF) || ended(err) && records > 0 {
			s.whole = true
			break
		} else if err != nil {
			return s.failure(r, err)
		}
		if records++; records == 1 {
			first = e
		}
		s.sample(&e)
	}
	switch {
	case records == 0:
		return fmt.Errorf("%s: %w", s.name, errEmpty)
	case len(s.stamps) == 0:
		return s.timeless(first, r.lines.Number)
	}
	s.head = r.lines.Bytes
	s.noteCodePage(r.lines, note)
	return nil
}

func (s *source) sample(e *format.Entry) {
	if e.Stamp.Kind == stamp.None {
		return
	}
	if len(s.stamps) == 0 {
		s.firstDated = detach(e)
	}
	if s.firstOpen.Line == 0 && e.Stamp.Kind.Open() {
		s.firstOpen = detach(e)
	}
	s.stamps = append(s.stamps, e.Stamp)
	s.evidence.Add(e.Stamp)
}

// detach copies what messages say of an entry, so that its block of text can go.
func detach(e *format.Entry) format.Entry {
	return format.Entry{Line: e.Line, Stamp: e.Stamp, Written: strings.Clone(e.Written), Body: strings.Clone(text.Cut(e.Body, 256))}
}

// surveyRest samples the middle and the end of a file that is too long for its head to be all of it.
func (s *source) surveyRest() error {
	if s.firstDated.Stamp.Kind == stamp.TimeOfDay { // days may pass unseen between two stretches
		return nil
	}
	for i := range int64(stretches) {
		if offset := s.size * i / stretches; offset > 2*s.head {
			if _, err := s.surveyFrom(offset, stretchRecords); err != nil {
				return err
			}
		}
	}
	for tail := int64(minTailBytes); tail <= maxTailBytes; tail *= 4 {
		if found, err := s.surveyFrom(max(s.size-tail, 1), s.size); err != nil || found {
			return err
		}
	}
	return nil
}

// surveyFrom samples up to limit records from offset on, and reports whether any had a time.
func (s *source) surveyFrom(offset, limit int64) (bool, error) {
	r, err := s.openText(offset, nil)
	if err != nil {
		return false, s.failure(nil, err)
	}
	defer r.close()
	before := len(s.stamps)
	var e format.Entry
	for ; limit > 0 && r.Next(&e) == nil; limit-- { // the last pass reports errors, with their line
		if e.Stamp.Kind == s.firstDated.Stamp.Kind {
			s.sample(&e)
		}
	}
	return len(s.stamps) > before, nil
}

// timeless returns the error for a log with no times.
func (s *source) timeless(first format.Entry, lines int) error {
	where := fmt.Sprintf("%s:%d: found no time in this line (%q) or", s.name, first.Line, text.Cut(first.Body, 60))
	if where += " any other"; !s.whole {
		where += fmt.Sprintf(" of the first %d", lines)
	}
	switch {
	case s.layout.IsOTLP():
		return fmt.Errorf("%s; OTLP records need timeUnixNano or observedTimeUnixNano, and other JSON needs --format json", where)
	case len(s.layout.Fields) > 0:
		return fmt.Errorf("%s; name its field with --time-field (%s) and, if its spelling is rare, give --time-format", where, s.fieldList())
	}
	return fmt.Errorf("%s; say where it is with --time-pattern and, if its spelling is rare, give --time-format", where)
}

func (s *source) fieldList() string {
	const most = 20
	fields := s.layout.Fields
	if len(fields) == 0 {
		return "there are no fields"
	}
	if len(fields) > most {
		fields = append(slices.Clone(fields[:most]), "...")
	}
	return "there are: " + strings.Join(fields, ", ")
}

// checkOverrides refuses a field or pattern that no input has, and notes one that may yet come.
func (s *Stream) checkOverrides() error {
	f := s.config.format
	given := slices.ContainsFunc([]format.Override{f.Time, f.Severity, f.Service, {Pattern: f.User.Pattern}}, func(o format.Override) bool { return o != format.Override{} })
	for _, src := range s.sources {
		if given && src.layout.IsOTLP() {
			s.note("%s: OTLP records pass as they are; of the flags for fields and patterns, only --user-field applies to them", src.name)
		}
		for _, flag := range src.layout.Unmet {
			hint := ""
			if strings.HasSuffix(flag, "-field") {
				hint = " (" + src.fieldList() + ")"
			}
			if !slices.ContainsFunc(s.sources, func(other *source) bool { return !other.whole || !slices.Contains(other.layout.Unmet, flag) }) {
				return fmt.Errorf("%s: %s matches no record%s", src.name, flag, hint)
			}
			s.note("%s: %s matches none of the first records%s", src.name, flag, hint)
		}
	}
	return nil
}

// count writes a number with its noun and verb: "1 line is", "2 lines are".
func count(n int, noun, singular, plural string) string {
	if n == 1 {
		return fmt.Sprintf("1 %s %s", noun, singular)
	}
	return fmt.Sprintf("%d %ss %s", n, noun, plural)
}
