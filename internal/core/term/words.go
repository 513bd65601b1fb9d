package term

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// words finds the words of the text that place has just put at base. It visits only the first byte of each word.
func (s *Scanner) words(base int, role Role) {
	text := s.Text[base:cap(s.Text)]
	size := len(s.Text) - 1 - base
	var (
		carry     uint64 // whether the block before ended inside a word
		skipTo    int    // the end of a key, or of a value that makes no terms
		valueEnd  int
		valueRole Role
	)
	for i := 0; i*blockSize < size; i++ {
		b, next := &s.blocks[i], &s.blocks[i+1]
		starts := b.word &^ (b.word<<1 | carry)
		carry = b.word >> 63
		// Of the words that begin with a digit only a status can matter, and it has three of them.
		three := b.digit & from(b.digit, next.digit, 1) & from(b.digit, next.digit, 2) &^ from(b.word, next.word, 3)
		for starts &= three | ^b.digit; starts != 0; starts &= starts - 1 {
			bit := bits.TrailingZeros64(starts)
			at := i*blockSize + bit
			if at < skipTo {
				continue
			}
			nameEnd := at + bits.TrailingZeros64(^from(b.name, next.name, bit))
			if c := text[nameEnd]; c == '=' || c == '"' && isJSONKey(text, at, nameEnd) {
				skipTo, valueEnd, valueRole = s.field(text[:size+1], at, nameEnd)
				continue
			}
			wordRole := role
			if at < valueEnd {
				wordRole = valueRole
			}
			n := bits.TrailingZeros64(^from(b.word, next.word, bit))
			if n < 2 || n > maxWordBytes {
				continue
			}
			if digits := from(b.digit, next.digit, bit) & (1<<n - 1); digits != 0 {
				if digits&1 != 0 {
					if s.statusInText(base+at, wordRole) {
						role = noRole
					}
					continue
				}
				if digits&(digits-1) != 0 || n >= 4 && isHex(text[at:at+n]) {
					continue
				}
			}
			if n <= 5 && s.Text[base+at-1] == '-' && endsInID(text[:at-1]) || n == 8 && text[at+n] == '-' && isHex(text[at:at+n]) {
				continue
			}
			s.keep(base+at, n, wordRole)
		}
	}
}

// from returns the 64 bits that begin at bit n of lo and go on in hi.
func from(lo, hi uint64, n int) uint64 {
	return lo>>(n&63) | hi<<1<<(^n&63)
}

// isJSONKey tells the key in {"path":"/"} from the quotation in an error such as open "path": denied.
func isJSONKey(text []byte, start, end int) bool {
	if text[end+1] != ':' || start < 2 || text[start-1] != '"' {
		return false
	}
	before := text[start-2]
	if before == ' ' && start > 2 {
		before = text[start-3]
	}
	return before == '{' || before == ','
}

func isHex(word []byte) bool {
	for _, c := range word {
		if c > 'f' {
			return false
		}
	}
	return true
}

// endsInID reports whether the last word of text has several digits, or is hex with one.
// What hangs on such a word by a hyphen is more of the id: a group of a UUID, the random end of a pod's name.
func endsInID(text []byte) bool {
	digits, start := 0, len(text)
	for ; start > 0 && len(text)-start < maxWordBytes; start-- {
		if c := text[start-1]; isDigit(c) {
			digits++
		} else if c < 'a' || c > 'z' {
			break
		}
	}
	return digits > 1 || len(text)-start >= 4 && isHex(text[start:])
}

func isDigit(c byte) bool { return c-'0' < 10 }

// field reads the key at text[start:end]. It returns where the next word may begin, and the end and role of the value.
func (s *Scanner) field(text []byte, start, end int) (skipTo, valueEnd int, role Role) {
	key, first := s.keys.Of(stringOf(text[start:end])), end+1
	if text[end] == '"' {
		if first++; text[first] == ' ' && first+1 < len(text) {
			first++
		}
	}
	quote := text[first]
	if quote == '"' || quote == '\'' {
		first++
		valueEnd = closingQuote(text, first, quote)
	} else {
		valueEnd = s.nextGap(first)
	}
	if key.Field >= StatusField {
		value := stringOf(bytes.TrimRight(text[first:valueEnd], ")]}.;:\"\\"))
		if s.note(key, value) || key.Field == StatusField && s.statusAt(len(s.Text)-len(text)+first, len(value)) {
			return valueEnd, 0, noRole
		}
	}
	if quote == '{' {
		return first, 0, noRole
	}
	return first, valueEnd, roleOf(key.Field)
}

// closingQuote returns the index of the first quote from start on that is not escaped, or else of the space that ends text.
func closingQuote(text []byte, start int, quote byte) int {
	for {
		n := bytes.IndexByte(text[start:], quote)
		if n < 0 {
			return len(text) - 1
		}
		if start += n + 1; text[start-2] != '\\' {
			return start - 1
		}
	}
}

func (s *Scanner) nextGap(at int) int {
	for {
		if gaps := s.blocks[at/blockSize].gap >> (at % blockSize); gaps != 0 {
			return at + bits.TrailingZeros64(gaps)
		}
		at += blockSize - at%blockSize
	}
}

// keep makes s.Text[start:start+n] a word of the message, if there is room. 16 bytes from start must be readable.
func (s *Scanner) keep(start, n int, role Role) {
	m := &s.message
	if role != Prose || len(s.Words)-m.firstWord >= maxWords {
		if !s.hasRoom(role) {
			return
		}
	}
	s.Words = append(s.Words, Word{uint32(start), uint8(n), role})
	word := s.Text[start : start+16]
	for ; n > 16; n -= 16 {
		m.kind = mix(load(word), load(word[8:])+m.kind)
		start += 16
		word = s.Text[start : start+16]
	}
	mask := &wordMasks[n]
	m.kind = mix(load(word)&mask[0]+uint64(role), load(word[8:])&mask[1]+m.kind)
}

func (s *Scanner) hasRoom(role Role) bool {
	words := len(s.Words) - s.message.firstWord
	switch role {
	case noRole:
		return false
	case Cause, Status:
		return words < maxWords+maxCauseWords
	case Value:
		if s.message.values == maxValueWords || words >= maxWords {
			return false
		}
		s.message.values++
	}
	return words < maxWords
}

// wordMasks[n] keeps the first n of 16 bytes.
var wordMasks = func() (masks [17][2]uint64) {
	for n := range masks {
		masks[n] = [2]uint64{1<<(8*n) - 1, 1<<(8*max(n-8, 0)) - 1}
	}
	return masks
}()

func load(b []byte) uint64 { return binary.LittleEndian.Uint64(b) }
