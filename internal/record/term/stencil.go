package term

import "encoding/binary"

// MaxStencilBytes is the length of the longest text that has a stencil.
const MaxStencilBytes = 512

// Stencil hashes a text with its numbers and ids blanked out where they stand. It takes no branch on the text, and so is several
// times as fast as an Outline. But it tells numbers of different lengths apart, and blanks the letters a to f that touch one.
type Stencil struct {
	space  [MaxStencilBytes + blockSize]byte
	blocks [MaxStencilBytes/blockSize + 1]block
}

// Hash returns the hash of a text of at most MaxStencilBytes.
func (s *Stencil) Hash(text string) uint64 {
	blocks := s.blocks[:(len(text)+blockSize-1)/blockSize]
	clear(s.space[len(text) : len(text)+blockSize])
	copy(s.space[:], text)
	classify(blocks, s.space[:len(blocks)*blockSize])

	// Two digits in a row show a value. It spreads over its run of id bytes, forwards here and backwards below.
	var carry, lastDigit uint64
	for i := range blocks {
		b := &blocks[i]
		seeds := b.digit&(b.digit<<1|lastDigit) | carry&b.id
		lastDigit = b.digit >> 63
		b.digit = ((b.id+seeds)^b.id)&b.id | seeds
		carry = b.digit >> 63
	}
	hash := uint64(len(text))
	carry = 0
	for i := len(blocks) - 1; i >= 0; i-- {
		id := blocks[i].id
		blank := blocks[i].digit | carry<<63&id
		blank, id = blank|blank>>1&id, id&(id>>1)
		blank, id = blank|blank>>2&id, id&(id>>2)
		blank, id = blank|blank>>4&id, id&(id>>4)
		blank, id = blank|blank>>8&id, id&(id>>8)
		blank, id = blank|blank>>16&id, id&(id>>16)
		blank |= blank >> 32 & id
		carry = blank & 1
		text := (*[blockSize]byte)(s.space[i*blockSize:])
		word := func(n int) uint64 { return binary.LittleEndian.Uint64(text[8*n:]) | spread[uint8(blank>>(8*n))] }
		hash = Mix(Mix(word(0), word(1))+Mix(word(2)+1, word(3))+hash, Mix(word(4), word(5))+Mix(word(6)+1, word(7)))
	}
	return hash
}

// spread turns each bit of its index into a byte.
var spread = func() (words [256]uint64) {
	for bits := range words {
		for i := range 8 {
			words[bits] |= uint64(bits>>i&1) * 0xff << (8 * i)
		}
	}
	return words
}()
