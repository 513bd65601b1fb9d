package term

import "strings"

// Prefix is what a logger writes before a message: time, level, process, thread, logger, context and place in the source.
type Prefix struct {
	End      int
	Severity int32
	Trace    string
}

// prefixBytes is how far into a line its prefix may reach.
const prefixBytes = 512

// ReadPrefix finds the prefix of a line. It goes from token to token. One that may as well begin the message,
// such as a bare name, is in doubt until a token that can only be a prefix's follows it.
func ReadPrefix(line string, keys *Keys) Prefix {
	r := prefixReader{line: line, keys: keys}
	for i := skipBlanks(line, 0); i < min(len(line), prefixBytes); i = skipBlanks(line, i) {
		end, sure := r.token(i)
		if end <= i {
			break
		}
		if i = end; sure {
			r.End, r.doubts, r.words = end, 0, 0
		} else if r.doubts++; r.doubts > r.patience() {
			break
		}
	}
	return r.Prefix
}

type prefixReader struct {
	Prefix
	line          string
	keys          *Keys
	timed, syslog bool // it has a time, and one that begins with a month
	named         bool // it has a logger's name
	doubts, words int  // the tokens in doubt, and the plain words among them
}

func (r *prefixReader) marked() bool { return r.timed || r.Severity != 0 }

// patience is the number of tokens that may be in doubt.
func (r *prefixReader) patience() int {
	if r.Severity == 0 && r.words < 2 {
		return 4
	}
	if r.words < 2 && !r.named {
		return 1
	}
	return 0
}

// token reads the token at i. It returns its end, or 0 if it is surely the message's.
func (r *prefixReader) token(i int) (end int, sure bool) {
	line := r.line
	switch c := line[i]; {
	case c == '[' || c == '(':
		return r.groups(i)
	case c == '|':
		return i + 1, r.marked() && r.words == 0 || r.words == 0 && r.doubts == 1
	case c == '{' || c == '"':
		return 0, false
	case is(line, i, digit):
		if end = timeEnd(line, i); end > 0 {
			r.timed = true
			return end, r.words == 0
		}
	}
	classes := uint8(0)
	for end = i; end < len(line) && !endsToken[line[end]]; end++ {
		classes |= classOf[line[end]]
	}
	token := line[i:end]
	if classes&letter == 0 {
		return r.symbols(token, end, classes)
	}
	if n := r.level(token, i); n > 0 {
		return i + n, true
	}
	return r.name(token, end, classes)
}

var endsToken = [256]bool{' ': true, '\t': true, '|': true}

// symbols reads a token without letters: a separator, or the number of a process or connection.
func (r *prefixReader) symbols(token string, end int, classes uint8) (int, bool) {
	if classes&digit == 0 {
		return end, r.marked() && strings.Trim(token, "-:>") == ""
	}
	if token[0] == '<' && r.End == 0 { // syslog's priority, which the time follows at once
		if strings.HasSuffix(token, ">1") {
			return r.syslogHeader(end), true
		}
		return strings.IndexByte(token, '>') + 1, true
	}
	return end, r.marked() && r.doubts == 0 && (token[0] == '*' || token[0] == '+' || strings.IndexByte(token, '#') >= 0 || token[len(token)-1] == ']')
}

// syslogHeader returns the end of the time, host, program, process and message id of RFC 5424, which follow i.
func (r *prefixReader) syslogHeader(i int) int {
	r.timed = true
	for range 5 {
		i = tokenEnd(r.line, skipBlanks(r.line, i))
	}
	return i
}

// timeEnd returns the end of the date or time of day at i, or 0.
func timeEnd(line string, i int) int {
	end := skip(line, i, digit)
	switch n, c := end-i, at(line, end); {
	case c == ':' && n <= 2 && is(line, end+2, digit):
	case (c == '-' || c == '/') && (n == 4 && at(line, end+3) == c || n <= 2 && (at(line, end+3) == c || at(line, end+4) == c)):
	case c == '.' && (n == 4 && at(line, end+3) == c || n == 10), n == 8 && c == 'T':
	default:
		return 0
	}
	for end < len(line) && !endsToken[line[end]] && line[end] != '[' {
		end++
	}
	return end
}

// level reads a token that begins at i as the line's level. It returns how much of it that takes, or 0.
func (r *prefixReader) level(token string, i int) int {
	if r.Severity != 0 || r.words > 1 {
		return 0
	}
	if i == 0 && len(token) == 5 && all(token[1:], digit) && is(r.line, 6, digit) { // glog: E0102 15:04:05
		if r.Severity = letterSeverity(token[0]); r.Severity != 0 {
			return len(token)
		}
	}
	start := 0
	if channel := skip(token, 0, lower); at(token, channel) == '.' && is(token, channel+2, upper) { // production.ERROR:
		start = channel + 1
	}
	end := skip(token, start, letter)
	name, next := token[start:end], at(token, end)
	labelled := next == ':' || next == '[' || at(r.line, i+end) == '\t' || at(r.line, i+end) == '|'
	if end < len(token) && !labelled || name == "panic" || name == "Error" && next == ':' && !r.timed {
		return 0
	}
	// In any other place or case, the word may be part of a sentence.
	if !is(name, 1, upper) && (r.words > 0 || !labelled && (!r.timed || !is(name, 0, lower))) || r.words > 0 && !r.timed && !labelled {
		return 0
	}
	if r.Severity = Severity(name); r.Severity == 0 {
		return 0
	}
	if next != ':' {
		return end
	}
	if logger := skip(token, end+1, alnum|joiner|dot); logger > end+1 && at(token, logger) == ':' { // ERROR:root:message
		r.named = true
		return logger + 1
	}
	return end + 1
}

var calendarWords = WordSet(`jan feb mar apr may jun jul aug sep oct nov dec mon tue wed thu fri sat sun`)

// name reads a token with letters that is no level.
func (r *prefixReader) name(token string, end int, classes uint8) (int, bool) {
	line, last := r.line, token[len(token)-1]
	next := skipBlanks(line, end)
	switch {
	case IsMethod(token):
		return 0, false
	case !r.timed && len(token) == 3 && is(token, 0, upper) && calendarWords.hasFold(token):
		r.syslog = true
		return end, false
	case r.timed && r.doubts == 0 && (token == "UTC" || token == "GMT" || token == "AM" || token == "PM" || token == "LOG:"):
		return end, true
	case r.timed && (token == "stdout" || token == "stderr") && at(line, next+1) == ' ':
		return min(next+1, len(line)), true
	case last == ':' && r.marked():
		if key := r.keys.Of(token[:len(token)-1]); key.Field == TraceField || key.Field == NoiseField && hasSuffixFold(token, "id:") {
			return r.labelledID(key, next)
		}
	}
	if r.Severity != 0 && r.doubts == 0 && strings.HasSuffix(token, "}:") { // a span and its fields
		return end, true
	}
	if name, value, ok := strings.Cut(token, "="); ok {
		if field := r.keys.Of(name).Field; at(value, 0) == '"' || field == MessageField || field == CauseField {
			return 0, false
		}
		return end, false
	}
	if r.doubts <= 1 && isTag(token) || r.syslog && r.doubts == 1 && last == ':' && !r.named {
		r.named = r.syslog || r.Severity != 0
		return end, true
	}
	if classes&dot != 0 || strings.Contains(token, "::") {
		if r.marked() && r.words == 0 && (isPlace(token) || !r.named && isLogger(token, line[next:])) {
			r.named = true
			return end, true
		}
	} else if classes&(digit|joiner) == 0 && last != ',' {
		if r.words++; failureWords.hasFold(strings.TrimSuffix(token, ":")) {
			return 0, false
		}
	}
	if isCode := r.Severity != 0 && classes&lower == 0 && classes&digit != 0; isCode || strings.IndexByte(token, '[') > 0 && classes&lower == 0 || ClassEnd(token) > 0 {
		return 0, false
	}
	return end, false
}

// labelledID reads the value of a label such as "TraceID:", which begins at i.
func (r *prefixReader) labelledID(key Key, i int) (int, bool) {
	end := len(r.line)
	if n := strings.IndexByte(r.line[i:], ' '); n >= 0 {
		end = i + n
	}
	if id := r.line[i:end]; !has(id, digit) || id[0] == '[' { // it is empty outside a trace
		return i, true
	} else if key.Field == TraceField {
		r.Trace = id
	}
	return end, true
}

// isTag reports whether a token is a name with a number in brackets, as in sshd[812]: and Shop.Cart[0].
func isTag(token string) bool {
	token = strings.TrimSuffix(token, ":")
	open := skipBack(token, len(token)-1, digit) - 1
	return open > 0 && token[len(token)-1] == ']' && token[open] == '[' && open < len(token)-2 && has(token[:open], lower)
}

// isPlace reports whether a token is a place in the source, such as pool.go:914] or Cart#41.
func isPlace(token string) bool {
	token = strings.TrimRight(token, ":]>")
	line := skipBack(token, len(token), digit)
	if line == len(token) || line == 0 {
		return false
	}
	return token[line-1] == '#' || token[line-1] == ':' && sourceEndings[token[skipBack(token, line-1, lower):line-1]]
}

var sourceEndings = WordSet(`go py rb js ts rs c cc cpp h java kt scala cs php ex erl lua swift`)

// isLogger reports whether a dotted name that rest follows is a logger's, and not the subject of a sentence.
func isLogger(token, rest string) bool {
	if c := token[len(token)-1]; !is(token, 0, letter) || c == '.' || c == ')' || c == ',' || strings.IndexByte(token, '/') >= 0 || ClassEnd(token) > 0 {
		return false
	} else if port := skipBack(token, len(token), digit); port < len(token) && at(token, port-1) == ':' || rest == "" {
		return rest == "" && c != ':'
	} else if c == ':' || !is(rest, 0, lower) {
		return true
	}
	verb := rest[:skip(rest, 0, lower)]
	return strings.Count(token, ".") > 1 && !logStopWords[verb] && !failureWords[verb] && verb != "not"
}

// groups reads one or more bracketed groups with nothing between them. They are context, unless one is a phrase or they end the line.
func (r *prefixReader) groups(i int) (end int, sure bool) {
	line, kept := r.line, 0
	for end, sure = i, true; at(line, end) == '[' || end == i; {
		last := Closing(line, end)
		if last == len(line) {
			return kept, kept > 0
		}
		inner := strings.TrimSpace(line[end+1 : last])
		if end = last + 1; r.groupMarks(inner) {
			kept = end
		} else {
			sure = sure && isContext(inner)
		}
	}
	if at(line, end) == ':' {
		end++
	}
	switch {
	case kept >= end-1 && kept > 0:
		return end, true
	case at(line, end) != ' ' && at(line, end) != '\t' || skipBlanks(line, end) == len(line) || !sure && r.Severity != 0:
		return kept, kept > 0
	}
	return end, sure && r.words == 0 && (r.marked() || line[i] == '[')
}

// groupMarks reads the text of a group as a level or a time, as in [error], [core:warn] and [12:00:01 INF].
func (r *prefixReader) groupMarks(inner string) bool {
	if r.Severity != 0 && r.timed || r.words > 1 {
		return false
	}
	timed := !r.timed && (timeEnd(inner, 0) > 0 || at(inner, 3) == ' ' && calendarWords.hasFold(inner[:min(3, len(inner))]))
	r.timed = r.timed || timed
	if slash := strings.LastIndexByte(inner, '/'); timed && is(inner, slash-1, upper) { // ERROR/Worker-2
		inner = inner[:slash]
	}
	if start := skipBack(inner, len(inner), letter); r.Severity == 0 && (start == 0 || timed || inner[start-1] == ':' || inner[start-1] == '/') {
		if name := inner[start:]; !nouns[name] {
			r.Severity = Severity(name)
		}
		return timed || r.Severity != 0
	}
	return timed
}

// nouns are the names of levels that, in brackets, more often name a part of a program.
var nouns = WordSet(`config note`)

// isContext reports whether the text of a group is a name, or ids with their labels, and no phrase.
func isContext(inner string) bool {
	first, rest, _ := strings.Cut(inner, " ")
	if rest == "" {
		return ClassEnd(first) == 0
	}
	if has(first, digit) || first == "-" || strings.IndexByte(first, '=') > 0 {
		return !is(first, 0, digit) || !is(rest, 0, letter) || len(first) > 5
	}
	return has(rest, digit) && strings.Count(rest, " ") <= 1 && !TellsFailure(inner)
}

// AfterRepeat returns a later line of a text without the part of the first line's prefix that the logger repeats on it.
func AfterRepeat(line, prefix string) string {
	const shortest = 5
	end := 0
	for i := 0; i <= min(len(line), len(prefix)); i++ {
		if at(line, i) != at(prefix, i) && (!is(line, i, digit) || !is(prefix, i, digit)) {
			break
		} else if at(line, i) == ' ' {
			end = i
		}
	}
	if end < shortest {
		return line
	}
	for at(line, end+1) == '[' {
		last := Closing(line, end+1)
		if last == len(line) || !strings.Contains(prefix, line[end+1:last+1]) {
			break
		}
		end = last + 1
	}
	return line[min(end+1, len(line)):]
}
