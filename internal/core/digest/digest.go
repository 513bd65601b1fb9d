// Package digest carries cells from a collector that counts to one that judges. A digest is outside input to its reader.
//
// The format, in which fixed-size numbers are little-endian and the others are as package wire writes them:
//
//	magic, version (1 byte), a block of Snappy, CRC-32C of all before it (4 bytes)
//
// The block holds the header and then the cells. A source is spelled out where it first comes, and is a number after that.
// Keys and hashes of users must mean the same to both ends, so a change in how they are made is a change of version.
package digest

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"time"

	"github.com/klauspost/compress/snappy"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
)

const (
	magic = "ltd"
	// Version is that of the digests that this release writes. It reads all up to it.
	Version = 1
	// MaxBytes is the size of the largest digest, packed or not.
	MaxBytes = 1 << 20
	// A digest takes no further cell beyond fullBytes, and no further attributes of sources beyond brimBytes.
	// That leaves room for the largest cell, and keeps it within a Kafka message.
	fullBytes = 384 << 10
	brimBytes = 512 << 10
)

// The reasons for refusing a digest.
var (
	ErrDamaged   = errors.New("the digest is damaged")
	ErrOversized = errors.New("the digest is too large")
	ErrNewer     = errors.New("the digest is from a newer release")
)

// Header says who made a digest, and under which settings.
type Header struct {
	Agent  uint64 // differs between collectors, and between runs of one
	Number int64  // counts the agent's digests from 1

	Microblog bool
	Quantum   time.Duration
	Reading   uint64
}

// Digest is some cells of one agent, in the order of their steps.
type Digest struct {
	Header
	Cells []*cell.Cell
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func pack(plain []byte) []byte {
	data := append(append([]byte(magic), Version), snappy.Encode(nil, plain)...)
	return binary.LittleEndian.AppendUint32(data, crc32.Checksum(data, castagnoli))
}

func unpack(data []byte) ([]byte, error) {
	const head, tail = len(magic) + 1, 4
	end := len(data) - tail
	switch {
	case len(data) > MaxBytes:
		return nil, fmt.Errorf("%w: it has %d bytes, and may have %d", ErrOversized, len(data), MaxBytes)
	case end < head || string(data[:len(magic)]) != magic || data[len(magic)] == 0:
		return nil, fmt.Errorf("%w: it does not begin as a digest does", ErrDamaged)
	case data[len(magic)] > Version:
		return nil, fmt.Errorf("%w: it has version %d, and this one reads up to version %d; upgrade the detector before its agents", ErrNewer, data[len(magic)], Version)
	case crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]):
		return nil, fmt.Errorf("%w: its checksum does not match", ErrDamaged)
	}
	if size, err := snappy.DecodedLen(data[head:end]); err == nil && size > MaxBytes {
		return nil, fmt.Errorf("%w: it unpacks to %d bytes, and may have %d", ErrOversized, size, MaxBytes)
	}
	plain, err := snappy.Decode(nil, data[head:end])
	if err != nil {
		return nil, fmt.Errorf("%w: it cannot be unpacked", ErrDamaged)
	}
	return plain, nil
}
