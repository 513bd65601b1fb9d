package input

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/snappy"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/format"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/spool"
)

// A run is a sequence of records in a spool. It consists of blocks, each the length and the Snappy
// compression of about runBlockBytes of whole records.
const runBlockBytes, blockHeaderBytes = 32 << 10, 4

func appendRecord(dst []byte, r *record) []byte {
	flags := int64(r.part) << 2
	if r.undated {
		flags |= 1
	}
	if r.bare {
		flags |= 2
	}
	for _, n := range [...]int64{r.key, r.time - r.key, int64(r.source), r.serial, int64(r.severity), int64(r.stream), flags} {
		dst = binary.AppendVarint(dst, n)
	}
	for _, s := range [...]string{r.body, r.service, r.host, r.user, r.trace} {
		dst = append(binary.AppendVarint(dst, int64(len(s))), s...)
	}
	return dst
}

type runWriter struct {
	spool         *spool.Spool
	start         int64
	block, packed []byte
}

func newRunWriter(to *spool.Spool) *runWriter { return &runWriter{spool: to, start: to.Size()} }

func (w *runWriter) write(encoded []byte) error {
	if w.block = append(w.block, encoded...); len(w.block) < runBlockBytes {
		return nil
	}
	return w.flush()
}

func (w *runWriter) flush() error {
	if len(w.block) == 0 {
		return nil
	}
	size := blockHeaderBytes + snappy.MaxEncodedLen(len(w.block))
	w.packed = slices.Grow(w.packed[:0], size)[:size]
	n := len(snappy.Encode(w.packed[blockHeaderBytes:], w.block))
	binary.LittleEndian.PutUint32(w.packed, uint32(n))
	w.block = w.block[:0]
	_, err := w.spool.Write(w.packed[:blockHeaderBytes+n])
	return err
}

func (w *runWriter) finish() (cursor, error) {
	err := w.flush()
	return &runCursor{data: io.NewSectionReader(w.spool, w.start, w.spool.Size()-w.start)}, err
}

type runCursor struct {
	data  io.Reader
	block []byte
	text  string // the block again, for records to take their strings from
	at    int
}

func (c *runCursor) next(r *record) error {
	if c.at == len(c.block) {
		if err := c.load(); err == io.EOF { //nolint:errorlint // ReadFull returns it bare
			return err
		} else if err != nil {
			return fmt.Errorf("cannot read a temporary file back: %w", err)
		}
	}
	*r = record{}
	r.key = c.number()
	r.time = r.key + c.number()
	r.source, r.serial, r.severity, r.stream = int(c.number()), c.number(), int32(c.number()), uint64(c.number())
	flags := c.number()
	r.undated, r.bare, r.part = flags&1 != 0, flags&2 != 0, format.Part(flags>>2)
	r.body, r.service, r.host, r.user, r.trace = c.string(), c.string(), c.string(), c.string(), c.string()
	return nil
}

func (c *runCursor) load() error {
	var header [blockHeaderBytes]byte
	if _, err := io.ReadFull(c.data, header[:]); err != nil {
		return err
	}
	packed := make([]byte, binary.LittleEndian.Uint32(header[:]))
	if _, err := io.ReadFull(c.data, packed); err != nil {
		return err
	}
	block, err := snappy.Decode(c.block[:cap(c.block)], packed)
	c.block, c.text, c.at = block, string(block), 0
	return err
}

func (c *runCursor) number() int64 {
	n, size := binary.Varint(c.block[c.at:])
	c.at += size
	return n
}

func (c *runCursor) string() string {
	length := int(c.number())
	c.at += length
	return c.text[c.at-length : c.at]
}
