package parts

import (
	"strings"

	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// Limits on the reading of a text.
const (
	maxLineBytes    = 4096
	maxRoutineBytes = 512 // of a message below WARN
	maxRelayedBytes = 16 << 10
	maxWrappers     = 4 // a message in a field of a message, and so on
)

// read reads the message, and any message that a field of it holds.
func (s *Splitter) read(record plog.LogRecord) {
	source := ""
	for depth := 0; s.next.value != "" && depth < maxWrappers; depth++ {
		text := s.next.value
		s.next = ranked{}
		if text[0] == '{' || text[0] <= ' ' {
			if rest, ok := s.walker.JSON(text, s); ok {
				s.next.offer(strings.TrimSpace(rest), callerRank)
				source = text
				continue
			}
		}
		if filled := s.fill(text, record, source); filled != "" {
			if text = filled; depth == 0 && record.Body().Str() != "" {
				s.Filled = filled
			}
		}
		if s.text(text); s.Message != "" {
			if s.next.value != "" && !s.IsRoutine() { // a sentence came before the field
				s.cause.offer(term.Head(s.next.value, maxCauseBytes), callerRank)
			}
			return
		}
	}
}

// text reads a text of one line or more. The first that has more than a prefix holds the message.
func (s *Splitter) text(text string) {
	for range maxWrappers {
		line, rest := firstLine(text)
		if rest != "" {
			text = s.withQuotationJoined(text, line, rest)
			line, rest = firstLine(text)
		}
		prefix := s.line(s.withoutColours(strings.TrimSuffix(line, "\r")), text)
		if s.Prefix == "" {
			s.Prefix = prefix
		}
		if len(line) < len(text) || s.relayed {
			s.noteTail(text)
		}
		if rest == "" || s.relayed {
			return
		}
		if prefix != "" && !s.stated && term.StartsWithLevel(rest) { // the first line is all prefix, as in java.util.logging
			s.Message = ""
		}
		if s.Message != "" || s.isFrame || s.next.value != "" || s.Status != 0 {
			s.readStack(rest, prefix)
			return
		}
		text = strings.TrimLeft(rest, " \r\n")
	}
}

func firstLine(text string) (line, rest string) {
	if end := strings.IndexByte(text[:min(len(text), maxLineBytes)], '\n'); end >= 0 {
		return text[:end], text[end+1:]
	}
	return term.Head(text, maxLineBytes), ""
}

// withQuotationJoined puts spaces for the line breaks within a short quotation that opens on the first line: they are part of a value.
func (s *Splitter) withQuotationJoined(text, first, rest string) string {
	const longest = 128
	open := strings.LastIndexAny(first, `"'`)
	if open < 1 || strings.IndexByte(" (=", first[open-1]) < 0 || len(text) > maxLineBytes {
		return text
	}
	inner, after, closed := strings.Cut(rest, first[open:open+1])
	if !closed || len(inner) > longest || after != "" && !isFiller[after[0]] || strings.Contains(first, `stderr: "`) {
		return text
	}
	start, end := len(s.made), len(first)+len(inner)+1
	s.made = append(s.made, text...)
	for i := start; i < start+end; i++ {
		if s.made[i] == '\n' {
			s.made[i] = ' '
		}
	}
	return term.View(s.made[start:])
}

func (s *Splitter) withoutColours(line string) string {
	if strings.IndexByte(line, 0x1b) < 0 {
		return line
	}
	start := len(s.made)
	s.made = term.AppendPlain(s.made, line)
	return term.View(s.made[start:])
}

// line reads the first line of text, and returns its prefix.
func (s *Splitter) line(line, text string) string {
	if term.StartsAsAccessLine(line) {
		if request, _ := term.FindRequest(line); request.Bare {
			s.noteRequest(request, line)
			return ""
		}
	}
	prefix := term.ReadPrefix(line, s.keys)
	if prefix.Severity != 0 && s.Severity == 0 {
		s.Severity, s.stated = prefix.Severity, true
	}
	s.note(term.Key{Field: term.TraceField}, "", prefix.Trace, true)
	start := prefix.End
	if start > 0 && start < len(line) && line[start] == ' ' {
		start++
	}
	if s.isFrame = term.IsFrame(line[start:]) || !s.IsRoutine() && term.IsSourceLine(line[start:]); s.isFrame {
		return line[:prefix.End]
	}
	if !strings.HasPrefix(text, line) { // it had colours
		text = line
	}
	if said, ok := term.Relayed(text[start:min(len(text), maxRelayedBytes)]); ok {
		s.Message, s.isFrame, s.relayed = said, said == "", true
		s.noteLabelled(line[:start])
		return line[:prefix.End]
	}
	if s.IsRoutine() && len(line) > start+maxRoutineBytes && !term.StartsWithPair(line) && !term.StartsWithPair(line[start:]) && line[start] != '{' &&
		!namesError(line[:start+maxRoutineBytes]) {
		s.noteTail(line)
		line = term.Head(line, start+maxRoutineBytes)
	}
	start = min(start, len(line))
	line = s.withoutClient(line, start)
	if request, ok := term.FindRequest(line[start:]); ok {
		if start > 0 && (request.Status == 0 || request.Bare && request.Client == "") { // they may look like part of a prefix
			if whole, _ := term.FindRequest(line); whole.Bare && (prefix.Severity == 0 || request.Bare) && (request.Status == 0 || request.Status == whole.Status) {
				request = whole
			}
		}
		if request.Bare {
			s.noteRequest(request, line)
			return line[:start]
		} else if s.Status == 0 {
			s.Method, s.Status = request.Method, request.Status
			s.path.offer(request.Path, 0)
		}
	}
	s.Message = unquoted(term.WithoutLink(s.withoutFields(s.withoutObject(line, start), start)))
	return line[:min(len(line), prefix.End)]
}

// unquoted returns a message without the quotes that some loggers put around it.
func unquoted(text string) string {
	if len(text) > 2 && text[0] == '"' && term.Closing(text, 0) == len(text)-1 {
		return text[1 : len(text)-1]
	}
	return text
}

// noteRequest takes a line of an access log. Of its fields only those count that name its user: the rest may be a visitor's own text.
func (s *Splitter) noteRequest(r term.Request, line string) {
	s.Method, s.Status, s.path = r.Method, r.Status, ranked{value: r.Path}
	s.client.offer(r.Client, visitorRank)
	for pair, ok := term.NextPair(line, 0); ok; pair, ok = term.NextPair(line, pair.End) {
		if key := s.keys.Of(pair.Name); key.Field == term.UserField || key.Field == term.TraceField {
			s.note(key, pair.Name, pair.Value, true)
		}
	}
}

// withoutObject reads the JSON object with which a line ends, as the fields of its message.
func (s *Splitter) withoutObject(line string, start int) string {
	for len(line) >= start+len(" []") && strings.HasSuffix(line, " []") { // Monolog's empty context
		line = line[:len(line)-len(" []")]
	}
	open := strings.IndexByte(line[start:], '{')
	if open += start; open < start || open > start && line[open-1] != ' ' && line[open-1] != '\t' {
		return line
	}
	if rest, ok := s.walker.JSON(line[open:], s); ok && strings.TrimSpace(rest) == "" {
		return line[:open]
	}
	return line
}

// withoutFields reads the key=value fields of a line. It returns the text from start on, less the fields at either end of it.
func (s *Splitter) withoutFields(line string, start int) string {
	trailing, last := len(line), start // where the latest run of fields begins and ends
	for pair, ok := term.NextPair(line, 0); ok; pair, ok = term.NextPair(line, pair.End) {
		key := s.keys.Of(pair.Name)
		if pair.Start > 0 && (line[pair.Start-1] == '?' || line[pair.Start-1] == '&') && key.Field != term.UserField {
			continue
		}
		switch key.Field {
		case term.MessageField, term.CauseField:
			pair = s.whole(pair, line)
		case term.StatusField, term.OutcomeField:
			pair = withReason(pair, line)
		}
		s.note(key, pair.Name, pair.Value, true)
		switch {
		case pair.Start < start:
		case last == start && isGap(line[start:pair.Start]):
			start, last = pair.End, pair.End
		case pair.Start < last || !isGap(line[last:pair.Start]):
			if trailing, last = pair.Start, pair.End; line[pair.Start-1] != ' ' && line[pair.Start-1] != '\t' {
				trailing = len(line)
			}
		default:
			last = pair.End
		}
	}
	if !isGap(line[last:]) {
		trailing = len(line)
	}
	return trim(line[start:max(start, trailing)])
}

// whole returns a field whose value is a sentence. Without quotes, that runs up to the next field.
func (s *Splitter) whole(pair term.Pair, line string) term.Pair {
	if pair.Quoted {
		if strings.IndexByte(pair.Value, '\\') >= 0 {
			pair.Value = s.walker.Unescape(pair.Value)
		}
	} else if strings.HasPrefix(line[pair.End:], " ") || strings.HasPrefix(line[pair.End:], ": ") {
		first, end := pair.End-len(pair.Value), len(line)
		if next, ok := term.NextPair(line, pair.End); ok {
			end = max(pair.End, next.Start)
		}
		pair.Value, pair.End = trim(line[first:end]), end
	}
	return pair
}

// withReason returns a failed outcome with the brackets that explain it, as in "status=deferred (no route to host)".
func withReason(pair term.Pair, line string) term.Pair {
	if !pair.Quoted && strings.HasPrefix(line[pair.End:], " (") && term.TellsFailure(pair.Value) {
		end := min(term.Closing(line, pair.End+1)+1, len(line))
		pair.Value, pair.End = line[pair.End-len(pair.Value):end], end
	}
	return pair
}

func isGap(text string) bool { return trim(text) == "" }

// trim cuts blanks and the punctuation of lists from both ends of text.
func trim(text string) string {
	for text != "" && isFiller[text[0]] {
		text = text[1:]
	}
	for text != "" && isFiller[text[len(text)-1]] {
		text = text[:len(text)-1]
	}
	return text
}

var isFiller = [256]bool{' ': true, '\t': true, ',': true, ';': true, ':': true, '|': true}
