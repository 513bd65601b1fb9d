package term

import "encoding/binary"

// blockSize is the number of bytes that one word of a mask covers.
const blockSize = 64

// block classifies blockSize bytes of text, a bit for each, the first byte in the lowest bit.
type block struct {
	word  uint64 // letters, digits and bytes beyond ASCII
	digit uint64
	name  uint64 // word, and the . _ - that join words into a key
	gap   uint64 // what ends a value that has no quotes: space, tab, comma, ampersand
}

const (
	ones  = 0x0101010101010101
	highs = 0x8080808080808080
)

// classifyPortable lowers the ASCII letters of text in place and fills blocks, which must cover text exactly.
// It reports whether text is plain: ASCII with no control character but tabs.
func classifyPortable(blocks []block, text []byte) bool {
	var odd uint64
	for i := range blocks {
		var b block
		for shift := 0; shift < blockSize; shift += 8 {
			at := text[i*blockSize+shift:]
			x := binary.LittleEndian.Uint64(at)
			upper, digit, tab := between(x, 'A', 'Z'), between(x, '0', '9'), between(x, '\t', '\t')
			word := upper | between(x, 'a', 'z') | digit | x&highs
			binary.LittleEndian.PutUint64(at, x|upper>>2)
			odd |= x&highs | between(x, 0, ' '-1)&^tab
			b.word |= gather(word) << shift
			b.digit |= gather(digit) << shift
			b.name |= gather(word|between(x, '-', '.')|between(x, '_', '_')) << shift
			b.gap |= gather(tab|between(x, ' ', ' ')|between(x, ',', ',')|between(x, '&', '&')) << shift
		}
		blocks[i] = b
	}
	return odd == 0
}

// between sets the high bit of each byte of x that lies in the ASCII range from lo to hi.
// The high bits are cleared first, so that no sum carries into the next byte.
func between(x, lo, hi uint64) uint64 {
	low := x &^ highs
	return (low + (0x80-lo)*ones) &^ (low + (0x7f-hi)*ones) &^ x & highs
}

// gather packs the high bits of the bytes of x into one byte.
func gather(x uint64) uint64 {
	return x * 0x0002040810204081 >> 56
}
