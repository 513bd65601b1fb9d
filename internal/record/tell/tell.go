// Package tell makes a line's words, band and title from the parts of a record. It runs once for each kind of message.
package tell

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/record/parts"
	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// Limits on the words of a line.
const (
	messageWords = 24
	causeWords   = 8
	pathWords    = 4
)

// Teller describes lines.
type Teller struct {
	// Ignored words are no line's words.
	Ignored map[string]bool
}

// Told is a line, with the texts that its words came from.
type Told struct {
	*message.Line
	Message, Cause string
}

// Line describes the messages of a service that have this sketch. It leaves Fingerprint and V1 unset.
func (t Teller) Line(k *parts.Sketch, service string) Told {
	s := arrange(k.Message, k.Cause)
	line := &message.Line{Service: service, Severity: k.Severity}
	text, cause := clean(s.message), clean(s.cause)
	words, status := term.AppendWords(nil, text), k.Status
	switch {
	case status != 0 && s.cause == "" && k.Code == "" && onlyReports(words, k.Path):
		path := term.Redact(k.Path)
		line.Status, s = status, sentence{message: k.Method + " " + path + " HTTP " + strconv.Itoa(status)}
		line.Words = t.pick(term.AppendWords([]string{strconv.Itoa(status)}, clean(path)), nil, 1+pathWords)
		if strings.Count(path, "/") > 3 {
			path += term.Hole
		}
		line.Title = finish(requestTitle(k.Method, path, status))
	case k.Message == "" && s.cause == "" && status == 0:
		line.Words, line.Title = t.pick(term.AppendWords(nil, k.Method), nil, 1), servedTitle(k.Method)
		if k.Code != "" {
			line.Words, line.Title = t.pick(term.AppendWords(nil, clean(k.Code)), nil, causeWords), finish(k.Code)
		}
	default:
		if status == 0 {
			status = term.FindStatus(s.message + " - " + s.cause)
		}
		t.word(line, k, s, words)
	}
	grade(line, status, s, text+" - "+cause+" - "+k.Code)
	if line.Band == message.Routine { // only trouble has error codes
		line.Words = slices.DeleteFunc(line.Words, func(word string) bool { return term.IsCode(word) && word != k.Method })
		line.Cause = min(line.Cause, len(line.Words))
	}
	seal(line)
	return Told{line, s.message, s.cause}
}

// word sets the words and title of a line that has a message or a cause.
func (t Teller) word(line *message.Line, k *parts.Sketch, s sentence, words []string) {
	var codes []string
	if k.Status != 0 {
		codes = append(codes, strconv.Itoa(k.Status))
	}
	codes = term.AppendWords(codes, clean(k.Code))
	all := term.AppendWords(nil, clean(s.cause))
	cause := slices.Clone(t.rooted(s.cause, slices.Clone(all), nil, causeWords))
	if s.cause != "" {
		codes = append(codes, slices.DeleteFunc(all, func(word string) bool { return !term.IsCode(word) })...)
		cause, codes = t.pick(append(cause, codes...), nil, causeWords+2), nil
	}
	words = t.pick(append(t.rooted(s.message, words, cause, messageWords), codes...), cause, messageWords+2)
	line.Words, line.Cause = slices.Concat(words, cause), len(cause)
	line.Vague = len(line.Words) > 0 && isVague(line.Words)
	line.Title = finish(s.title(k.Code, k.Status))
}

// onlyReports reports whether the words of a message say no more than that there was a request for a path.
func onlyReports(words []string, path string) bool {
	return !slices.ContainsFunc(words, func(word string) bool {
		return !term.IsRequestWord(word) && term.ParseStatus(word) == 0 && !term.IsMethod(strings.ToUpper(word)) && !strings.Contains(path, word)
	}) && (path != "" || len(words) == 0 || slices.Contains(words, "request") || slices.Contains(words, "completed"))
}

func isVague(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !term.IsVague(word) })
}

func clean(text string) string { return term.View(term.AppendClean(make([]byte, 0, len(text)), text)) }

// pick returns the first distinct words that are neither ignored nor taken. It reuses the space of words.
func (t Teller) pick(words, taken []string, limit int) []string {
	picked := words[:0]
	for _, word := range words {
		if len(picked) < limit && !t.Ignored[word] && !slices.Contains(picked, word) && !slices.Contains(taken, word) {
			picked = append(picked, word)
		}
	}
	return picked
}

// grade sets the band of a line, and its severity if it states none.
func grade(line *message.Line, status int, s sentence, text string) {
	uncaught := s.message == "" || strings.HasPrefix(s.message, "Exception in ") || strings.HasPrefix(s.message, "Unhandled ") || strings.HasPrefix(s.message, "Uncaught")
	thrown := uncaught && s.thrown
	fails := thrown || line.Status == 0 && (term.TellsFailure(text) || hasExitCode(line.Words))
	// An access log has one level for all its lines, so that says nothing of an outage.
	if line.Severity == 0 || line.Status >= 500 && line.Severity < message.Warn {
		spoken := term.SpokenSeverity(s.message)
		switch {
		case thrown || status >= 500:
			line.Severity = max(message.Error, spoken)
		case spoken != 0 && line.Status == 0 && (fails || spoken != message.Error):
			line.Severity = spoken
		case fails || status >= 400:
			line.Severity = message.Warn
		default:
			line.Severity = message.Info
		}
	}
	if line.Severity >= message.Warn || status >= 400 {
		line.Band = message.Trouble
	} else if fails {
		line.Band = message.Suspect
	}
}

// hasExitCode reports whether words name a process's or system call's code, which a skeleton keeps only if it is not 0.
func hasExitCode(words []string) bool {
	return slices.ContainsFunc(words, term.IsCode) && slices.ContainsFunc(words, func(word string) bool {
		return word == "exit" || word == "exited" || word == "errno" || word == "sqlstate"
	})
}

// seal gives a line its key, and its words one small piece of memory.
func seal(line *message.Line) {
	joined := strings.Join(line.Words, " ")
	if line.Words = nil; joined != "" {
		line.Words = strings.Split(strings.Clone(joined), " ")
	}
	if joined != "" || line.Status != 0 {
		line.Key = term.Mix(term.Mix(xxhash.Sum64String(line.Service), uint64(line.Severity)<<16|uint64(line.Status)), xxhash.Sum64String(joined)) | 1
	}
}

// Title returns the title of one message, with its values.
func (t Teller) Title(p *parts.Parts, k *parts.Sketch) string {
	s := arrange(k.Message, k.Cause)
	switch {
	case k.Status != 0 && s.cause == "" && k.Code == "" && onlyReports(term.AppendWords(nil, clean(s.message)), k.Path):
		return finish(requestTitle(k.Method, term.Redact(p.Path), k.Status))
	case k.Message == "" && s.cause == "" && k.Status == 0 && k.Code == "":
		return servedTitle(k.Method)
	}
	own := arrange(p.Message, p.Cause)
	own.form = s.form // so that the titles of a line are alike, however long their values
	return finish(own.title(k.Code, k.Status))
}
