// Package text turns a file's bytes into lines of UTF-8, whatever their compression, encoding and line ends.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// ErrBinary says that a file is not text.
var ErrBinary = errors.New("this is binary data, not text")

// UTF8 is the name of the encoding that needs no decoding.
const UTF8 = "UTF-8"

// sniffBytes is how much of a file shows its encoding and line ends.
const sniffBytes = 8 << 10

// Form says how a file's text is stored.
type Form struct {
	// Compression is gzip, zstd, bzip2, xz or empty.
	Compression string
	Encoding    string
}

// CheckEncoding returns an error if [Open] does not know the encoding by that name.
func CheckEncoding(name string) error {
	_, err := lookup(name)
	return err
}

func lookup(name string) (encoding.Encoding, error) {
	switch strings.ToUpper(name) {
	case "UTF-32LE":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), nil
	case "UTF-32BE":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM), nil
	case "CP932":
		name = "shift_jis"
	case "CP936":
		name = "gbk"
	case "CP949":
		name = "euc-kr"
	case "CP950":
		name = "big5"
	}
	if e, err := htmlindex.Get(name); err == nil {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e, nil
	}
	return nil, errors.New("no such encoding; some that exist are utf-8, utf-16le, windows-1251, shift_jis and gbk")
}

// Open returns the lines of r. Unless encodingName is set, it finds the encoding by itself and
// returns [ErrBinary] if there is none. The caller closes the lines, and then r.
func Open(r io.Reader, encodingName string) (*Lines, error) {
	plain, compression, err := Decompress(r)
	if err != nil {
		return nil, err
	}
	l := &Lines{Form: Form{Compression: compression}, Limit: MaxLine, separator: '\n', plain: plain, guess: encodingName == ""}
	if err := l.decode(bufio.NewReaderSize(plain, sniffBytes), encodingName); err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}

func (l *Lines) decode(r *bufio.Reader, name string) error {
	head, err := r.Peek(sniffBytes)
	if len(head) == 0 && !errors.Is(err, io.EOF) {
		return err
	}
	l.source = r
	if err != nil { // Peek has used up the error, and not every reader repeats one
		l.source = io.MultiReader(bytes.NewReader(head), failing{err})
	}
	if name == "" {
		name = sniff(head)
	}
	e, err := lookup(name)
	if err != nil {
		return err
	}
	l.Encoding = name
	if e == unicode.UTF8 {
		l.Encoding = UTF8
	} else {
		head, _, _ = transform.Bytes(e.NewDecoder(), head)
		l.source = transform.NewReader(l.source, e.NewDecoder())
	}
	if l.guess && binary(head) {
		return ErrBinary
	}
	if bytes.IndexByte(head, '\n') < 0 && bytes.IndexByte(bytes.TrimRight(head, "\r"), '\r') >= 0 {
		l.separator = '\r'
	}
	return nil
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

// sniff names the encoding by its byte order mark, or UTF-16 by the zeros that it puts beside ASCII.
func sniff(head []byte) string {
	for _, mark := range [...][2]string{
		{"\xff\xfe\x00\x00", "UTF-32LE"}, {"\x00\x00\xfe\xff", "UTF-32BE"}, {"\xff\xfe", "UTF-16LE"}, {"\xfe\xff", "UTF-16BE"},
	} {
		if bytes.HasPrefix(head, []byte(mark[0])) {
			return mark[1]
		}
	}
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/8 && zeros[0] < zeros[1]/8+1:
		return "UTF-16LE"
	case zeros[0] > len(head)/8 && zeros[1] < zeros[0]/8+1:
		return "UTF-16BE"
	}
	return UTF8
}

// binary reports whether head has too many control characters for text. A run of zeros counts as
// one, since a crash or a rotation leaves such runs in logs.
func binary(head []byte) bool {
	controls, others := 0, 0
	for i, b := range head {
		switch {
		case b >= ' ' || b >= '\t' && b <= '\r' || b == escape:
			others++
		case b != 0 || i == 0 || head[i-1] != 0:
			controls++
		}
	}
	return controls > 2 && controls*25 > others
}
