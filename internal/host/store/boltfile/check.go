// Package boltfile finds damage in a bbolt file without opening it as a database.
//
// bbolt maps a file into memory and walks its pages on a goroutine of its own, where a missing or wrong page ends the
// process beyond the reach of any recover. Check makes the same walk with plain reads.
package boltfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"os"
)

// ErrDamaged marks a file that is not safe to open, as against one that could not be read.
var ErrDamaged = errors.New("the file is damaged")

// Version 2 of bbolt's format, whose numbers are in the byte order of the machine.
const (
	magic   = 0xED0CDAED
	version = 2

	minPageSize = 1 << 10
	maxPageSize = 16 << 20
	maxKeySize  = 32 << 10

	headerSize  = 16 // of a page, and of a bucket's value
	elementSize = 16

	branchPage    = 1
	leafPage      = 2
	bucketElement = 1
)

type header struct {
	ID           uint64
	Flags, Count uint16
	Overflow     uint32
}

// meta follows the header of each of the first two pages. The valid one with the later transaction counts.
type meta struct {
	Magic, Version, PageSize, Flags uint32
	Root, Sequence                  uint64
	Freelist, Pages, Transaction    uint64
	Checksum                        uint64
}

// element is a key in a page, with either the page below it or a value.
type element struct {
	key    []byte
	child  uint64
	value  *io.SectionReader
	bucket bool
}

// Check returns nil if bbolt can safely open the file. An empty file passes, as does one of another version of the format.
func Check(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil || info.Size() == 0 {
		return err
	}
	m, err := latestMeta(file)
	if err != nil || m.Version != version {
		return err
	}
	if m.PageSize < minPageSize || m.Pages > uint64(info.Size())/uint64(m.PageSize) {
		return damage("it has %d bytes, and should have %d pages of %d", info.Size(), m.Pages, m.PageSize)
	}
	w := walk{file: file, pageSize: int64(m.PageSize), seen: make([]bool, m.Pages)}
	return w.page(m.Root, nil, nil)
}

func latestMeta(file io.ReaderAt) (*meta, error) {
	first, err := readMeta(file, 0)
	for at := int64(minPageSize); err == nil && at <= maxPageSize; at *= 2 {
		if first != nil && int64(first.PageSize) != at {
			continue
		}
		var second *meta
		if second, err = readMeta(file, at); second != nil && (first == nil || second.Transaction > first.Transaction) {
			return second, nil
		}
	}
	if err == nil && first == nil {
		err = damage("it does not begin as a database does")
	}
	return first, err
}

// readMeta returns nil if the page at an offset has no valid meta.
func readMeta(file io.ReaderAt, at int64) (*meta, error) {
	var m meta
	raw := make([]byte, binary.Size(m))
	if err := read(file, at+headerSize, raw); errors.Is(err, ErrDamaged) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	_, _ = binary.Decode(raw, binary.NativeEndian, &m) // raw has its size
	sum := fnv.New64a()
	sum.Write(raw[:len(raw)-8])
	if m.Magic != magic || m.Checksum != sum.Sum64() {
		return nil, nil
	}
	return &m, nil
}

type walk struct {
	file     io.ReaderAt
	pageSize int64
	seen     []bool // by page
}

// page checks a page and all below it. Its keys must begin with from and stay below to, unless those are nil.
func (w *walk) page(id uint64, from, to []byte) error {
	pages := uint64(len(w.seen))
	if id >= pages {
		return damage("it refers to page %d of %d", id, pages)
	}
	var h header
	at := int64(id) * w.pageSize
	if err := read(w.file, at, &h); err != nil {
		return err
	}
	last := id + uint64(h.Overflow)
	if h.ID != id || last >= pages {
		return damage("page %d has been overwritten", id)
	}
	for i := id; i <= last; i++ {
		if w.seen[i] {
			return damage("page %d is used twice", i)
		}
		w.seen[i] = true
	}
	return w.node(io.NewSectionReader(w.file, at, (1+int64(h.Overflow))*w.pageSize), from, to)
}

func (w *walk) node(page *io.SectionReader, from, to []byte) error {
	elements, err := readElements(page)
	if err != nil {
		return err
	}
	if from != nil && (len(elements) == 0 || !bytes.Equal(elements[0].key, from)) {
		return damage("a page does not begin with the key that leads to it")
	}
	for i, e := range elements {
		next := to
		if i+1 < len(elements) {
			next = elements[i+1].key
		}
		switch {
		case next != nil && bytes.Compare(e.key, next) >= 0:
			err = damage("its keys are out of order")
		case e.value == nil:
			err = w.page(e.child, e.key, next)
		case e.bucket:
			err = w.bucket(e.value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// bucket checks a value that names a bucket's root page or, for a small bucket, holds it.
func (w *walk) bucket(value *io.SectionReader) error {
	var b struct{ Root, Sequence uint64 }
	if err := read(value, 0, &b); err != nil {
		return err
	}
	if b.Root != 0 {
		return w.page(b.Root, nil, nil)
	}
	return w.node(io.NewSectionReader(value, headerSize, value.Size()-headerSize), nil, nil)
}

func readElements(page *io.SectionReader) ([]element, error) {
	var h header
	if err := read(page, 0, &h); err != nil {
		return nil, err
	}
	if h.Flags != leafPage && (h.Flags != branchPage || h.Count == 0) {
		return nil, damage("a page of its tree is neither branch nor leaf")
	}
	table := make([]byte, int(h.Count)*elementSize)
	if err := read(page, headerSize, table); err != nil {
		return nil, err
	}
	elements := make([]element, h.Count)
	for i := range elements {
		e, raw := &elements[i], table[i*elementSize:]
		field := func(n int) int64 { return int64(binary.NativeEndian.Uint32(raw[4*n:])) }
		var keyAt, keySize, valueSize int64
		if h.Flags == branchPage {
			keyAt, keySize, e.child = field(0), field(1), binary.NativeEndian.Uint64(raw[8:])
		} else {
			e.bucket, keyAt, keySize, valueSize = field(0)&bucketElement != 0, field(1), field(2), field(3)
		}
		keyAt += int64(headerSize + i*elementSize)
		if keySize == 0 || keySize > maxKeySize || keyAt+keySize+valueSize > page.Size() {
			return nil, damage("an entry does not fit its page")
		}
		if h.Flags == leafPage {
			e.value = io.NewSectionReader(page, keyAt+keySize, valueSize)
		}
		e.key = make([]byte, keySize)
		if err := read(page, keyAt, e.key); err != nil {
			return nil, err
		}
	}
	return elements, nil
}

func read(from io.ReaderAt, at int64, into any) error {
	err := binary.Read(io.NewSectionReader(from, at, int64(binary.Size(into))), binary.NativeEndian, into)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return damage("a part of it ends too early")
	}
	return err
}

func damage(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}
