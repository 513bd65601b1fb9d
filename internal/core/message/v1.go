package message

import (
	"strconv"

	"github.com/cespare/xxhash/v2"
)

// MaxSeverity is the highest severity number.
const MaxSeverity = 24

// StatusWord returns the word of a status.
func StatusWord(status int) string { return strconv.Itoa(status) }

// KeyOf returns the key under which state version 1 knew a word of the line.
func (v V1) KeyOf(word string) uint64 {
	if v.Trouble {
		return ^xxhash.Sum64String(word)
	}
	return xxhash.Sum64String(word)
}
