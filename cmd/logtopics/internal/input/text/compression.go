package text

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// Gzip names the one compression whose reader needs little memory.
const Gzip = "gzip"

var compressions = []struct {
	name  string
	magic *regexp.Regexp // of the first bytes in hexadecimal
	open  func(*bufio.Reader) (io.ReadCloser, error)
}{
	{Gzip, regexp.MustCompile(`^1f8b`), func(r *bufio.Reader) (io.ReadCloser, error) { return gzip.NewReader(r) }},
	{"zstd", regexp.MustCompile(`^(28b52ffd|5.2a4d18)`), openZstd},
	{"bzip2", regexp.MustCompile(`^425a68..314159265359`), func(r *bufio.Reader) (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(r)), nil }},
	{"xz", regexp.MustCompile(`^fd377a585a00`), openXz},
}

// Decompress returns the plain bytes of r and the name of their compression, which it knows by
// content. The name is empty if there is none. The caller closes the result, and then r.
func Decompress(r io.Reader) (plain io.ReadCloser, compression string, err error) {
	stored := &counter{Reader: r}
	buffered := bufio.NewReaderSize(stored, sniffBytes)
	head, _ := buffered.Peek(10) // an error comes again with the first read
	magic := fmt.Sprintf("%x", head)
	for _, c := range compressions {
		if c.magic.MatchString(magic) {
			if plain, err = c.open(buffered); err != nil {
				return nil, "", fmt.Errorf("the %s data cannot be read: %w", c.name, err)
			}
			return &bounded{counter{Reader: plain}, plain, stored}, c.name, nil
		}
	}
	return io.NopCloser(buffered), "", nil
}

// Beyond freeBytes, what has shrunk maxRatio times is padding, and would be read without end.
const freeBytes, maxRatio = 256 << 20, 1000

var errSwells = fmt.Errorf("it unpacks to more than %d times its size; if it is a log all the same, unpack it yourself", maxRatio)

type counter struct {
	io.Reader
	bytes int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.bytes += int64(n)
	return n, err
}

type bounded struct {
	plain counter
	io.Closer
	stored *counter
}

func (b *bounded) Read(p []byte) (int, error) {
	if b.plain.bytes > max(freeBytes, b.stored.bytes*maxRatio) {
		return 0, errSwells
	}
	return b.plain.Read(p)
}

func openZstd(r *bufio.Reader) (io.ReadCloser, error) {
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

// openXz looks at the size of the first block's dictionary, as package xz allocates whatever a file asks for.
func openXz(r *bufio.Reader) (io.ReadCloser, error) {
	const filtersFrom, lzma2, codeOf256MiB = 14, "\x21\x01", 32
	head, _ := r.Peek(40)
	if _, size, _ := bytes.Cut(head[min(filtersFrom, len(head)):], []byte(lzma2)); len(size) > 0 && size[0] > codeOf256MiB && size[0] <= 40 {
		return nil, errors.New("its dictionary is over 256 MiB; pipe it through xz -dc")
	}
	plain, err := xz.NewReader(r)
	return io.NopCloser(plain), err
}
