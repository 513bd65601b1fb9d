package term

import "strings"

// Address returns the IP address with which text begins, and its port or 0. It returns "" if there is none.
func Address(text string) (address string, port int) {
	bracket := at(text, 0) == '['
	if bracket {
		text = text[1:]
	}
	if c := at(text, skip(text, 0, hexLetter)); c < '0' || c > ':' {
		return "", 0
	}
	text = strings.TrimPrefix(text, "::ffff:")
	end := ipv4End(text)
	if end == 0 {
		end = ipv6End(text)
	}
	if end == 0 || is(text, end, alnum) {
		return "", 0
	}
	rest := text[end:]
	if bracket {
		rest = strings.TrimPrefix(rest, "]")
	}
	if digits := skip(rest, 1, digit); at(rest, 0) == ':' && digits <= len(":65535") {
		port = number(rest[1:digits])
	}
	return text[:end], port
}

func ipv4End(text string) (end int) {
	dots, digits := 0, 0
	for ; end < len(text); end++ {
		if c := text[end]; c-'0' < 10 && digits < 3 {
			digits++
		} else if c == '.' && digits > 0 && dots < 3 {
			dots, digits = dots+1, 0
		} else {
			break
		}
	}
	if dots < 3 || digits == 0 {
		return 0
	}
	return end
}

func ipv6End(text string) (end int) {
	colons := 0
	for ; is(text, end, digit|hexLetter) || at(text, end) == ':'; end++ {
		if text[end] == ':' {
			colons++
		}
	}
	if colons == 7 || colons >= 2 && colons < 8 && end > 2 && strings.Contains(text[:end], "::") {
		return end
	}
	return 0
}

// Client returns the address with which a field or a list of forwarders begins, or "".
func Client(value string) string {
	address, _ := Address(value)
	return Remote(address)
}

// Remote returns an address unless it is the machine's own. In an application's field that is no client: behind a sidecar it would make one user of all.
func Remote(address string) string {
	if address == "::1" || address == "0.0.0.0" || strings.HasPrefix(address, "127.") {
		return ""
	}
	return address
}

// LabelledClient returns the address after the word "client" in a line, as in "client: 192.0.2.1", and where that word begins.
func LabelledClient(line string) (address string, start int) {
	for from := 0; ; {
		n := strings.Index(line[from:], "lient")
		if n < 0 {
			return "", 0
		}
		start, from = from+n-1, from+n+len("lient")
		if at(line, start)|0x20 != 'c' {
			continue
		}
		if at(line, from) == ':' {
			from++
		}
		if address, _ = Address(line[skipBlanks(line, from):]); address != "" {
			return address, start
		}
	}
}

// Words before "from" that show the address after it to be a visitor's, and those that show it to be a server's.
var (
	visits  = WordSet(`connection connect connections request requests login logon password publickey user authentication auth attempt attempts accepted disconnect query packet access handshake`)
	answers = WordSet(`response reply answer read reading fetch fetching receive receiving data heartbeat timeout timed lost refused upstream`)
)

// Caller returns the address in a phrase such as "login from 192.0.2.1", or "". In "no reply from 192.0.2.1" it finds none.
func Caller(line string) string {
	const firstPassingPort = 32768 // servers listen below it
	before, after, found := strings.Cut(line, " from ")
	if !found {
		return ""
	}
	if name := skip(after, 0, alnum|joiner|dot); at(after, name) == '[' { // host[192.0.2.1]
		after = after[name:]
	}
	if address, port := Address(after); address == "" || port != 0 && port < firstPassingPort {
		return ""
	}
	visit := false
	for i := 0; i < len(before); i++ {
		if end := skip(before, i, letter); end > i {
			if answers.hasFold(before[i:end]) {
				return ""
			}
			visit, i = visit || visits.hasFold(before[i:end]), end
		}
	}
	if !visit {
		return ""
	}
	return Client(after)
}
