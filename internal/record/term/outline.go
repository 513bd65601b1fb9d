package term

import (
	"encoding/binary"
	"math/bits"
)

// Limits on an outline.
const (
	MaxOutlineBytes = 2048
	maxRuns         = 64
)

// Run is a number, id, time or address in a text.
type Run struct {
	Start, End int
	Whole      bool // it has only digits
}

// Outline is a text without its numbers and ids. It is far cheaper than a skeleton, as it looks at nothing around them.
type Outline struct {
	Hash uint64
	Runs []Run // the first few

	runs   [maxRuns]Run
	space  [MaxOutlineBytes + blockSize]byte
	blocks [MaxOutlineBytes/blockSize + 1]block
}

// Set makes o the outline of a text of at most MaxOutlineBytes. Of each run, only its sort goes into the hash.
func (o *Outline) Set(text string) {
	blocks := o.blocks[:len(text)/blockSize+1]
	clear(o.space[len(text) : len(text)+blockSize])
	copy(o.space[:], text)
	classify(blocks, o.space[:len(blocks)*blockSize])
	o.Runs = o.runs[:0]
	hash, copied, end := uint64(0), 0, 0
	for b := range blocks {
		for digits := blocks[b].digit; ; {
			if done := end - b*blockSize; done > 0 {
				digits &= ^uint64(0) << done
			}
			if digits == 0 {
				break
			}
			run := runAt(text, blocks, b*blockSize+bits.TrailingZeros64(digits))
			if end = run.End; run.Start < copied {
				continue
			}
			hash = o.mix(hash+sortOf(text, run), copied, run.Start)
			if copied = end; len(o.Runs) < maxRuns {
				o.Runs = append(o.Runs, run)
			}
		}
	}
	o.Hash = o.mix(hash, copied, len(text))
}

// mix adds a stretch of the text to a hash, 16 bytes at a time.
func (o *Outline) mix(hash uint64, start, end int) uint64 {
	for ; end-start > 16; start += 16 {
		b := o.space[start : start+16]
		hash = Mix(binary.LittleEndian.Uint64(b), binary.LittleEndian.Uint64(b[8:])+hash)
	}
	b, mask := o.space[start:start+16], &firstBytes[end-start]
	return Mix(binary.LittleEndian.Uint64(b)&mask[0], binary.LittleEndian.Uint64(b[8:])&mask[1]+hash)
}

// firstBytes[n] keeps the first n of 16 bytes.
var firstBytes = func() (masks [17][2]uint64) {
	for n := range masks {
		masks[n] = [2]uint64{1<<(8*n) - 1, 1<<(8*max(n-8, 0)) - 1}
	}
	return masks
}()

// runAt returns the run that has its first digit at i. Its Start is -1 if the digit is part of a word, as in ipv6.
func runAt(text string, blocks []block, i int) Run {
	b := i / blockSize
	digits := bits.TrailingZeros64(^(blocks[b].digit >> (i % blockSize)))
	others := ^blocks[b].id >> (i % blockSize) << (i % blockSize)
	for others == 0 { // the last block ends in padding
		b++
		others = ^blocks[b].id
	}
	end := b*blockSize + bits.TrailingZeros64(others)
	if digits += i; digits%blockSize == 0 {
		digits = skip(text, digits, digit)
	}
	if end > digits {
		if is(text, end, letter) { // it reaches into a word
			end = max(digits, skipBack(text, end, hexLetter))
		}
		for !is(text, end-1, alnum) {
			end--
		}
	}
	if !is(text, i-1, letter) {
		return Run{i, end, end == digits}
	}
	start := skipBack(text, i, hexLetter)
	switch word := skip(text, digits, alnum); {
	case !is(text, start-1, letter) && word-start >= 4 && word <= end:
		return Run{start, end, false}
	case digits == i+1:
		return Run{-1, digits, false}
	}
	return Run{i, end, end == digits}
}

func sortOf(text string, run Run) uint64 {
	switch {
	case run.Whole:
		return 1
	case ipv4End(text[run.Start:]) == 0:
		return 2
	case Remote(text[run.Start:run.End]) == "":
		return 3
	}
	return 4
}
