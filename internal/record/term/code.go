package term

import "strings"

// maxCodeLen is the length of the longest error code, 0x80070005.
const maxCodeLen = 10

// Words that say that the number after them is an error's code, and words that say so of "code" and "status".
var (
	codeWords  = WordSet(`error err errno errcode errorcode exitcode sqlstate sqlcode hresult signal`)
	codeOwners = WordSet(`error exit exited return result response reason status with vendor sql failed`)
	idWords    = WordSet(`for of id number no`)
)

// isCode reports whether the word with digits at text[start:end] is an error's code or a failing HTTP status.
func isCode(text string, start, end int) bool {
	word := text[start:end]
	if joinsValues[at(text, end)] && is(text, end+1, digit) {
		return false
	}
	if family := skipBack(text, start-1, upper); at(text, start-1) == '-' && family < start-2 { // ORA-12541, but not order ORD-12541
		before, _ := wordBefore(text, family)
		return start-family <= 6 && !is(text, family-1, alnum|joiner) && len(word) >= 3 && len(word) <= 5 && all(word, digit) &&
			!idWords.hasFold(before) && (at(before, 0)|0x20 != text[family]|0x20 || at(text, end) == ':')
	}
	before, first := wordBefore(text, start)
	if family := skip(word, 0, upper); family > 0 && len(word)-family >= 3 && all(word[family:], digit) { // E11000
		return start == 0 || at(text, end) == ':' && !is(text, start-2, lower) || failureWords.hasFold(before) || introducesCode(text, before, first) ||
			hasSuffixFold(before, "error") || hasSuffixFold(before, "exception")
	}
	if len(word) == 3 && StatusAt(text, start) != 0 {
		return word[0] >= '4'
	}
	return len(before) >= 3 && introducesCode(text, before, first) && word != "0" && !isMeasure(text[end:]) &&
		(len(word) <= 5 || strings.HasPrefix(word, "0x")) && (!all(word[len(word)-1:], lower) || word[0] == '0')
}

// introducesCode reports whether the word at first says that a code follows.
func introducesCode(text, word string, first int) bool {
	if !strings.EqualFold(word, "code") && !strings.EqualFold(word, "status") {
		return codeWords.hasFold(word)
	}
	owner, _ := wordBefore(text, first)
	return codeOwners.hasFold(owner) || at(text, first-1) != ' ' || at(text, first-2) == ','
}

// IsCode reports whether a word of a skeleton is an error's code. Its other words have one digit at most, and not at the start.
func IsCode(word string) bool { return has(word, digit) && isID(word) }
