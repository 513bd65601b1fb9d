package term

import "strings"

// Hole stands for a value in a skeleton, and for what Redact takes out.
const Hole = "\x1a"

// AppendSkeleton appends text with a Hole for each number, id, token, short quotation, field's value and dump of data.
// Error codes stay. It stops after limit bytes of the skeleton, so that the length of the values does not move its end.
func AppendSkeleton(dst []byte, text string, limit int) []byte {
	base, copied := len(dst), 0
	for i := 0; ; {
		stop := min(len(text), copied+limit-(len(dst)-base))
		if i < stop {
			i += nextSign(text[i:stop])
		}
		if i >= stop {
			return append(dst, Head(text[copied:], max(0, stop-copied))...)
		}
		start, end := valueAt(text, i)
		if i = max(end, i+1); start == end {
			continue
		}
		// A list of values is one value, whatever its length.
		if between := text[copied:max(start, copied)]; copied == 0 || !onlySeparates(between) {
			dst = append(append(dst, between...), Hole[0])
		}
		copied = end
	}
}

func onlySeparates(text string) bool {
	for i := range len(text) {
		if c := text[i]; c != ' ' && c != ',' && c != '\'' && c != '"' || i > 4 {
			return false
		}
	}
	return true
}

// isSign holds the bytes that show where a value may be.
var isSign = [256]bool{
	'0': true, '1': true, '2': true, '3': true, '4': true, '5': true, '6': true, '7': true, '8': true, '9': true,
	'=': true, '"': true, '\'': true, '{': true,
}

// nextSign returns the index of the first sign in text, or its length.
func nextSign(text string) int {
	for i := range len(text) {
		if isSign[text[i]] {
			return i
		}
	}
	return len(text)
}

// valueAt returns the bounds of the value that the sign at i shows. If there is none, both are where to look on.
func valueAt(text string, i int) (start, end int) {
	switch text[i] {
	case '=':
		if is(text, i-1, alnum) && at(text, i+1) != '=' {
			start, end, _ = valueAfter(text, i)
			return start, end
		}
	case '"', '\'':
		return quotation(text, i)
	case '{':
		if quote := at(text, skip(text, i+1, lower)); quote == '"' || quote == '\'' {
			return i, min(Closing(text, i)+1, len(text))
		}
	default:
		return idAt(text, i)
	}
	return i, i
}

// quotation returns the bounds of a name in the quotes that open at i: up to three words that tell of no failure.
func quotation(text string, i int) (start, end int) {
	const maxSpaces = 2
	if i == 0 || is(text, i-1, alnum) && (text[i-1] != 'u' && text[i-1] != 'b' || is(text, i-2, alnum)) || at(text, i+1) == ' ' || text[i-1] == Hole[0] {
		return i, i
	}
	if end = Closing(text, i); end == len(text) || is(text, end+1, alnum) {
		return i, i
	}
	inner := text[i+1 : end]
	if spaces := strings.Count(inner, " "); spaces > maxSpaces || spaces > 0 && TellsFailure(inner) || strings.HasPrefix(inner, ",") {
		return i, i
	}
	return i + 1, end
}

// idAt returns the bounds of the number or id that has its first digit at i. A word with one digit, such as ipv6, is none.
func idAt(text string, i int) (start, end int) {
	start = skipBack(text, i, letter)
	end, classes := i, uint8(0)
	for ; is(text, end, alnum); end++ {
		classes |= classOf[text[end]]
	}
	if start < i || classes&letter != 0 {
		if first, last := tokenAround(text, start, end); first < last {
			return first, last
		}
	}
	if start < i && !isID(text[start:end]) || end-start <= maxCodeLen && isCode(text, start, end) {
		return end, end
	}
	if at(text, start-1) == '-' && start-1-skipBack(text, start-1, hexLetter) == 8 { // the first group of a UUID
		start -= 9
	}
	for last := start; joinsValues[at(text, end)] && is(text, end+1, alnum); {
		next := skip(text, end+1, alnum)
		// A short word on a hyphen is more of an id: a group of a UUID, the random end of a pod's name.
		if word := text[end+1 : next]; !isID(word) && (text[end] != '-' || end-last < 4 || len(word) > 5 && !all(word, hexLetter)) {
			break
		}
		last, end = end+1, next
	}
	return start, end
}

var joinsValues = [256]bool{'-': true, '.': true, ':': true, '/': true, '_': true, '+': true}

// isID reports whether a run of letters and digits begins with a digit, has several, or is hex with one.
func isID(word string) bool {
	first := skip(word, 0, letter)
	return first == 0 || first < len(word) && (has(word[first+1:], digit) || len(word) >= 4 && all(word, digit|hexLetter))
}

// tokenAround returns the bounds of the random token that text[start:end] is a piece of. They are equal if there is none.
func tokenAround(text string, start, end int) (first, last int) {
	first, last = skipBack(text, start, alnum|joiner), skip(text, end, alnum|joiner)
	if !isRandom(text[first:last]) {
		return end, end
	}
	for isTokenJoint(at(text, first-1)) && is(text, first-2, alnum|joiner) {
		piece := skipBack(text, first-1, alnum|joiner)
		if !has(text[piece:first], upper|digit) {
			break
		}
		first = piece
	}
	for isTokenJoint(at(text, last)) && is(text, last+1, alnum|joiner) {
		piece := skip(text, last+1, alnum|joiner)
		if !has(text[last:piece], upper|digit) {
			break
		}
		last = piece
	}
	for at(text, last) == '=' {
		last++
	}
	return first, last
}

func isTokenJoint(c byte) bool { return c == '+' || c == '/' || c == '.' }

// isRandom reports whether a long run has letters of both cases, and too few of them in runs of one case to be made of words.
func isRandom(run string) bool {
	const shortest, syllable = 16, 4
	if len(run) < shortest || !has(run, upper) || !has(run, lower) || isCamelCase(run) {
		return false
	}
	spoken := 0
	for i := 0; i < len(run); {
		end := skip(run, i, lower)
		if end-i >= syllable-1 && is(run, i-1, upper) || end-i >= syllable {
			spoken += end - i
		} else if capitals := skip(run, i, upper); capitals-i >= syllable && !is(run, capitals, lower) {
			spoken, end = spoken+capitals-i, capitals
		}
		i = max(end, i+1)
	}
	return spoken*2 < len(run)
}

// isCamelCase reports whether a run has no digit, and mostly pieces that can be spoken, however short: getIdsByUserName.
func isCamelCase(run string) bool {
	if has(run, digit) {
		return false
	}
	spoken := 0
	for i := 0; i < len(run); {
		end := skip(run, i+1, lower)
		if piece := run[i:end]; len(piece) > 2 && strings.ContainsAny(piece, "aeiouyAEIOU") {
			spoken += len(piece)
		}
		i = end
	}
	return spoken*3 >= len(run)*2
}
