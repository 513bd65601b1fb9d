package term

// blockSize is the number of bytes that one word of a mask covers.
const blockSize = 64

// block classifies blockSize bytes of text, a bit for each, the first byte in the lowest bit.
type block struct {
	digit uint64
	id    uint64 // digits, a to f, and the - . : that join them
}

// classifyPortable fills blocks, which must cover text exactly.
func classifyPortable(blocks []block, text []byte) {
	for i := range blocks {
		var b block
		for bit, c := range text[i*blockSize:][:blockSize] {
			class := uint64(maskOf[c])
			b.digit |= class & 1 << bit
			b.id |= class >> 1 << bit
		}
		blocks[i] = b
	}
}

var maskOf = func() (masks [256]uint8) {
	for _, c := range "abcdef-.:" {
		masks[c] = 2
	}
	for c := '0'; c <= '9'; c++ {
		masks[c] = 3
	}
	return masks
}()
