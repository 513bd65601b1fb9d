// Package wire writes and reads the numbers and strings of the stored state and of digests.
package wire

import (
	"encoding/binary"
	"math"
	"unicode/utf8"
)

// Numbers are held within these bounds, so that no sum of what was read can overflow.
const (
	maxInt   = math.MaxInt64 / 2
	maxCount = 1e15
)

// Writer appends values to Data.
type Writer struct{ Data []byte }

// Int writes a number that is not negative.
func (w *Writer) Int(n int64) { w.Data = binary.AppendUvarint(w.Data, uint64(min(max(n, 0), maxInt))) }

// Len writes a length, or another small number.
func (w *Writer) Len(n int) { w.Int(int64(n)) }

// Bool writes a truth value.
func (w *Writer) Bool(b bool) {
	if w.Data = append(w.Data, 0); b {
		w.Data[len(w.Data)-1] = 1
	}
}

// Hash writes 64 bits.
func (w *Writer) Hash(h uint64) { w.Data = binary.LittleEndian.AppendUint64(w.Data, h) }

// Count writes an amount that is not negative, to seven digits.
func (w *Writer) Count(f float64) {
	if !(f > 0) {
		f = 0
	}
	w.Data = binary.LittleEndian.AppendUint32(w.Data, math.Float32bits(float32(min(f, maxCount/2))))
}

// String writes a string.
func (w *Writer) String(s string) {
	w.Len(len(s))
	w.Data = append(w.Data, s...)
}

// Reader reads what a Writer wrote. After the first value that makes no sense it is Failed, and returns only zeros.
type Reader struct {
	Data   []byte
	Failed bool
}

// Require fails the reader unless ok.
func (r *Reader) Require(ok bool) {
	if !ok {
		r.Data, r.Failed = nil, true
	}
}

// Done reports whether all of the data has been read, and made sense.
func (r *Reader) Done() bool { return !r.Failed && len(r.Data) == 0 }

// Int reads a number.
func (r *Reader) Int() int64 {
	n, size := binary.Uvarint(r.Data)
	if r.Require(size > 0 && n <= maxInt); r.Failed {
		return 0
	}
	r.Data = r.Data[size:]
	return int64(n)
}

// UpTo reads a number that is at most limit.
func (r *Reader) UpTo(limit int) int {
	n := r.Int()
	if r.Require(n <= int64(limit)); r.Failed {
		return 0
	}
	return int(n)
}

// Len reads the length of a list of at most limit items, each of which takes a byte or more.
func (r *Reader) Len(limit int) int { return r.UpTo(min(limit, len(r.Data))) }

// Bytes reads n bytes, which refer to Data. It returns nil if there are fewer.
func (r *Reader) Bytes(n int) []byte {
	if r.Require(n <= len(r.Data)); r.Failed {
		return nil
	}
	b := r.Data[:n]
	r.Data = r.Data[n:]
	return b
}

// Bool reads a truth value.
func (r *Reader) Bool() bool { return r.UpTo(1) == 1 }

// Hash reads 64 bits.
func (r *Reader) Hash() uint64 {
	if b := r.Bytes(8); b != nil {
		return binary.LittleEndian.Uint64(b)
	}
	return 0
}

// Count reads an amount.
func (r *Reader) Count() (f float64) {
	if b := r.Bytes(4); b != nil {
		f = float64(math.Float32frombits(binary.LittleEndian.Uint32(b)))
	}
	if r.Require(f >= 0 && f <= maxCount); r.Failed {
		return 0
	}
	return f
}

// String reads valid UTF-8 of at most limit bytes.
func (r *Reader) String(limit int) string {
	b := r.Bytes(r.Len(limit))
	if r.Require(utf8.Valid(b)); r.Failed {
		return ""
	}
	return string(b)
}

// Strings reads at most n strings of at most limit bytes.
func (r *Reader) Strings(n, limit int) []string {
	if n = r.Len(n); n == 0 {
		return nil
	}
	list := make([]string, n)
	for i := range list {
		list[i] = r.String(limit)
	}
	return list
}
