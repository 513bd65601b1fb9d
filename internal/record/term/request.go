package term

import (
	"net/http"
	"net/netip"
	"strings"
)

// Request is an HTTP request that a line reports.
type Request struct {
	Method, Path string
	Status       int
	Client       string
	// Bare says that the line tells of nothing else, as in an access log.
	Bare bool
}

// requestBytes is how far into a line its request may begin.
const requestBytes = 512

// IsMethod reports whether a word is an HTTP method.
func IsMethod(word string) bool {
	switch word {
	case http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete, http.MethodPatch, http.MethodHead, http.MethodOptions,
		http.MethodConnect, http.MethodTrace, "PROPFIND":
		return true
	}
	return false
}

var isStatus = func() (is [600]bool) {
	for status := range is {
		// Proxies add 499 for a client that left, and 520 to 530 for failures of the origin.
		is[status] = http.StatusText(status) != "" || status == 499 || status >= 520 && status <= 530
	}
	return is
}()

// ParseStatus returns the HTTP status that value spells, or 0.
func ParseStatus(value string) int {
	if len(value) == 3 && value[0] <= '5' && all(value, digit) && isStatus[number(value)] {
		return number(value)
	}
	return 0
}

// Path returns the path of a URL or request target, without its query. It returns "" if target is neither.
func Path(target string) string {
	if at(target, 0) != '/' {
		_, rest, isURL := strings.Cut(target, "://")
		slash := strings.IndexByte(rest, '/')
		if !isURL {
			return ""
		} else if slash < 0 {
			return "/"
		}
		target = rest[slash:]
	}
	if end := strings.IndexAny(target, "?#; "); end >= 0 {
		return target[:end]
	}
	return target
}

// FindRequest finds a method with a path in a line, and the status and client around them. Path may be a whole URL.
// The status is the first number after the request that can be one, or else the first before it.
func FindRequest(line string) (r Request, ok bool) {
	start, end := r.find(line)
	if r.Method == "" {
		return r, false
	}
	if next := skipBlanks(line, end); strings.HasPrefix(line[next:], "HTTP/") {
		end = skip(line, next+len("HTTP/"), digit|dot)
	}
	quoted := at(line, start-1) == '"'
	if at(line, end) == '"' {
		end++
	}
	before, after := line[:start], line[end:]
	if quoted {
		before = line[:start-1]
		if len(after) >= 4 && at(after, 4) == ' ' {
			r.Status = ParseStatus(after[1:4])
		}
	}
	if r.Bare = r.Status != 0; !r.Bare {
		var head, tail surroundings
		head.read(before)
		tail.read(after)
		if r.Status = tail.status; r.Status == 0 || quoted && head.status != 0 && !tail.named {
			r.Status = head.status
		}
		r.Bare = r.Status != 0 && !head.prose && !tail.prose
		if !quoted && tail.client != "" { // the W3C layout has the server's address first
			r.Client = tail.client
			return r, true
		}
	}
	if r.Bare {
		if r.Client = visitor(before, after); r.Client == "" {
			r.Client = leader(before)
		}
	}
	return r, true
}

// find sets the method and path, and returns where the one begins and the other ends.
func (r *Request) find(line string) (start, end int) {
	head := line[:min(len(line), requestBytes)]
	for end < len(head) {
		n := strings.IndexByte(head[end:], '/')
		if n < 0 {
			break
		}
		target := end + n
		if end = target + 1; at(line, target-1) == ':' && at(line, end) == '/' {
			target = skipBack(line, target-1, lower)
		}
		if c := at(line, target-1); c != ' ' && c != '\t' && c != '"' {
			continue
		}
		word, start := methodBefore(line, target)
		if !IsMethod(word) && at(line, target-1) == '\t' { // a host may stand between them
			word, start = methodBefore(line, skipBack(line, target-1, alnum|joiner|dot))
		}
		if end = len(line); IsMethod(word) {
			if n := strings.IndexByte(line[target:], line[target-1]); n >= 0 {
				end = target + n
			}
			if n := strings.IndexByte(line[target:end], '"'); n >= 0 {
				end = target + n
			}
			r.Method, r.Path = word, line[target:end]
			return start, end
		}
		if n := strings.IndexByte(line[target:], ' '); n >= 0 && at(line, target-1) == ' ' {
			end = target + n
		} else {
			end = tokenEnd(line, target)
		}
	}
	return 0, 0
}

func methodBefore(line string, end int) (word string, start int) {
	for end > 0 && (line[end-1] == ' ' || line[end-1] == '\t' || line[end-1] == '"' || line[end-1] == '|') {
		end--
	}
	start = skipBack(line, end, upper)
	return line[start:end], start
}

// visitor returns the first address before a request, unless a list of forwarders after it shows that to be a proxy's.
func visitor(before, after string) string {
	first := ""
	for i := 0; i < len(before); i = skipBlanks(before, tokenEnd(before, i)) {
		if first, _ = Address(before[i:]); first != "" {
			break
		}
	}
	if captured := capturedForwarders(before); captured != "" {
		return Remote(captured)
	}
	if first != "" && lacksForwarders(after, first) {
		return Remote(first)
	} else if first != "" {
		// A list that ends with the first address has been followed already, unless that is a private one.
		list := forwarders(after)
		if list == first {
			return Remote(first)
		}
		if address, port := Address(list); address != "" && port == 0 && (!strings.HasSuffix(list, first) || isPrivate(first)) {
			return Remote(address)
		}
		return Remote(first)
	}
	for found := true; found; {
		_, after, found = strings.Cut(after, `"`)
		if address, port := Address(after); address != "" && port == 0 {
			return Remote(address)
		}
	}
	return Remote(first)
}

// leader returns what an access line has in the place of its client, if that is no remote address.
// The requests of the machine itself, or all that came with no forwarded address, are those of one client.
func leader(line string) string {
	if startsWithoutClient(line) {
		return "no address"
	}
	address, _ := Address(line)
	return address
}

func startsWithoutClient(line string) bool {
	return strings.HasPrefix(line, "- [") || strings.HasPrefix(line, "- - ")
}

// lacksForwarders is a quick test for the usual ends of an access line: the user agent, or after it only the line's own address again.
func lacksForwarders(after, address string) bool {
	fields, quoted := strings.CutSuffix(after, `"`)
	if rest, again := strings.CutSuffix(fields, address); again {
		return quoted && strings.HasSuffix(rest, `" "`) && strings.Count(rest, `"`) == 5
	}
	return quoted && strings.HasSuffix(fields, ")") && strings.Count(fields, `"`) == 3
}

// forwarders returns the quoted field of an access line that may list them: the third after the request, as
// nginx has it, one that is labelled so, or else the last.
func forwarders(after string) (list string) {
	for n := 1; ; n++ {
		open := strings.IndexByte(after, '"')
		if open < 0 {
			if after != "" {
				return ""
			}
			return list
		}
		end := Closing(after, open)
		label := after[:open]
		list, after = after[open+1:end], after[min(end+1, len(after)):]
		if n == 3 && label == " " && after != "" || len(label) > 1 && (hasSuffixFold(label, "for:") || hasSuffixFold(label, "for=")) {
			if address, port := Address(list); address != "" && port == 0 {
				return list
			}
		}
	}
}

// capturedForwarders returns the last address among the headers that HAProxy logs as {host|forwarded} before a request.
func capturedForwarders(before string) (found string) {
	if !strings.HasSuffix(before, "} ") {
		return ""
	}
	_, headers, _ := strings.Cut(before, "{")
	headers, _, _ = strings.Cut(headers, "}")
	for header := range strings.SplitSeq(headers, "|") {
		if address, port := Address(header); address != "" && port == 0 {
			found = address
		}
	}
	return found
}

func isPrivate(address string) bool {
	parsed, err := netip.ParseAddr(address)
	return err == nil && (parsed.IsPrivate() || parsed.IsLoopback())
}

// surroundings are what a line has on one side of its request, outside quotes.
type surroundings struct {
	status int
	named  bool // a word says that status is one
	client string
	prose  bool
}

func (s *surroundings) read(text string) {
	previous, telling := "", false
	for i := skipBlanks(text, 0); i < len(text); i = skipBlanks(text, i) {
		if text[i] == '"' {
			i, previous = min(Closing(text, i)+1, len(text)), ""
			continue
		}
		end := tokenEnd(text, i)
		token := strings.Trim(text[i:end], "[](),;:|")
		if cache := skip(token, 0, upper|joiner); cache > 0 && at(token, cache) == '/' && len(token) == cache+len("/503") { // TCP_MISS/503
			token = token[cache+1:]
		}
		if status := ParseStatus(token); status != 0 && s.status == 0 && !isMeasure(text[end:]) {
			if s.named = statusWords.hasFold(previous); s.named || !all(previous, lower) {
				s.status = status
			}
		} else if address, port := Address(token); s.client == "" && s.status == 0 && port == 0 && !all(previous, letter) {
			s.client = Remote(address)
		}
		wasTelling := telling
		telling = len(token) > 2 && all(token[1:], lower) && !IsRequestWord(token)
		s.prose = s.prose || telling && wasTelling
		i, previous = end, token
	}
}

// isMeasure reports whether the number that rest follows has a unit.
func isMeasure(rest string) bool {
	start := skipBlanks(rest, 0)
	return units.hasFold(rest[start:skip(rest, start, letter)])
}

var (
	units       = WordSet(`ms s us ns sec seconds millis milliseconds bytes kb mb rows items records times`)
	statusWords = WordSet(`status statuscode code error returned returns responded response completed http got with`)
	// requestWords are those that a line about any request might have, and the names of statuses.
	requestWords = func() Set {
		words := WordSet(`request requests response http https access log handled handling completed complete finished done served
			responded returned status code errored incoming outgoing received sent processed end ended took len time duration call api`)
		for status := range isStatus {
			for word := range strings.FieldsSeq(strings.ToLower(http.StatusText(status))) {
				words[word] = true
			}
		}
		return words
	}()
)

// IsRequestWord reports whether a line about any request might have a word.
func IsRequestWord(word string) bool {
	return requestWords.hasFold(word) || vagueWords.hasFold(word) || logStopWords.hasFold(word)
}

// StatusAt returns the number at text[i:] if the words around it show it to be an HTTP status, and else 0.
func StatusAt(text string, i int) int {
	end := skip(text, i, alnum)
	status := ParseStatus(text[i:end])
	if status == 0 || is(text, i-1, alnum|dot) || at(text, end) != ' ' && is(text, end+1, digit) || isMeasure(text[end:]) {
		return 0
	}
	word, _ := wordBefore(text, i)
	name, rest := http.StatusText(status), strings.TrimLeft(text[end:], " :(-")
	if statusWords.hasFold(word) && !strings.EqualFold(word, "with") && !strings.EqualFold(word, "got") ||
		name != "" && len(rest) >= len(name) && strings.EqualFold(rest[:len(name)], name) ||
		strings.HasSuffix(strings.TrimRight(text[:i], `012." `), "HTTP/") {
		return status
	}
	return 0
}

// FindStatus returns the first HTTP status that a sentence names, as in "upstream returned 502", or 0.
func FindStatus(text string) int {
	for i := 0; i < len(text); i++ {
		if is(text, i, digit) {
			if status := StatusAt(text, i); status != 0 {
				return status
			}
			i = skip(text, i, alnum)
		}
	}
	return 0
}

// StartsAsAccessLine reports whether a line begins with a client's address or a quoted request, and so has no logger's prefix.
func StartsAsAccessLine(line string) bool {
	return ipv4End(line) > 0 || at(line, 0) == '"' || startsWithoutClient(line)
}
