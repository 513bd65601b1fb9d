package text

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

const (
	// MaxLine is the usual limit on the length of a line, in bytes.
	MaxLine = 1 << 20

	blockBytes   = 32 << 10
	escape       = 0x1b
	noBreakSpace = "\u00a0"
)

// Lines reads text a line at a time. Lines are parts of one string for each block read, so that a
// line costs no allocation.
type Lines struct {
	Form
	// Limit is the length at which a line is cut.
	Limit int
	// Verbatim leaves no-break spaces and separate accents as they are. Text copied from a web page has
	// the first for plain spaces, and macOS writes the second for accented letters.
	Verbatim bool
	// Number is that of the last line returned, from 1.
	Number int
	// Bytes is the amount of text returned so far.
	Bytes int64
	// FirstLegacy is the number of the first line that was not UTF-8, or 0. CodePage names what
	// such lines are read as.
	FirstLegacy int
	CodePage    string

	source    io.Reader
	plain     io.Closer
	separator byte
	guess     bool   // the user named no encoding
	buffer    []byte // the start of a line whose end has not been read
	block     string // whole lines not yet returned
	broken    bool   // block is, or was, a piece of a line that goes on
	dirty     bool   // some line of block needs cleaning
	again     []string
	err       error
}

// Next returns the next line without its end, byte order mark or colour codes. Of a line that is
// longer than Limit it returns the start. At the end of the text it returns [io.EOF].
func (l *Lines) Next() (string, error) {
	if n := len(l.again); n > 0 {
		line := l.again[n-1]
		l.again = l.again[:n-1]
		l.Number++
		return line, nil
	}
	for bytes := l.Bytes; l.Unfinished(); l.Bytes = bytes {
		l.Rest()
	}
	if l.block == "" && !l.fill() {
		return "", l.err
	}
	l.Number++
	return l.take(), nil
}

// Unfinished reports whether there is more of the last line than has been returned.
func (l *Lines) Unfinished() bool { return l.broken && l.block == "" && len(l.again) == 0 }

// Rest returns the next piece of an unfinished line, and false if there is none.
func (l *Lines) Rest() (string, bool) {
	if !l.Unfinished() || !l.fill() {
		return "", false
	}
	return l.take(), true
}

// take returns the first line of the block.
func (l *Lines) take() string {
	line := l.block
	if end := strings.IndexByte(line, l.separator); end >= 0 {
		line, l.block = line[:end], line[end+1:]
	} else {
		l.block = ""
	}
	l.Bytes += int64(len(line)) + 1
	if l.dirty {
		line = l.toUTF8(StripColours(strings.ReplaceAll(line, "\x00", "")))
		if !l.Verbatim {
			line = norm.NFC.String(strings.ReplaceAll(line, noBreakSpace, " "))
		}
	}
	for line != "" && line[len(line)-1] == '\r' {
		line = line[:len(line)-1]
	}
	return strings.TrimPrefix(line, "\ufeff")
}

// Unread puts back the lines last returned.
func (l *Lines) Unread(lines []string) {
	for _, line := range slices.Backward(lines) {
		l.again = append(l.again, line)
	}
	l.Number -= len(lines)
}

// Close frees the decompressor.
func (l *Lines) Close() { l.plain.Close() }

// fill reads until it has a block of whole lines, and reports whether there was any text left.
func (l *Lines) fill() bool {
	end := 0
	for l.broken = false; end == 0 && l.err == nil; {
		kept := len(l.buffer)
		if l.broken = kept > l.Limit; l.broken {
			end = runeStart(l.buffer, l.Limit)
			if comma := bytes.IndexByte(l.buffer[l.Limit:], ','); comma >= 0 { // in no code page is it part of a character
				end = l.Limit + comma + 1
			}
			break
		}
		l.read()
		if kept == 0 && len(l.buffer) > 0 && l.buffer[0] == 0 { // zeros left by a rotation may outrun any limit
			l.buffer = append(l.buffer[:0], bytes.TrimLeft(l.buffer, "\x00")...)
		}
		if i := bytes.LastIndexByte(l.buffer[kept:], l.separator); i >= 0 {
			end = kept + i + 1
		}
	}
	if l.err != nil {
		end = len(l.buffer)
	}
	l.block = string(l.buffer[:end])
	if cap(l.buffer) > 8*blockBytes && !l.broken {
		l.buffer = bytes.Clone(l.buffer[end:])
	} else {
		l.buffer = append(l.buffer[:0], l.buffer[end:]...)
	}
	l.dirty = !utf8.ValidString(l.block) || strings.IndexByte(l.block, escape) >= 0 || strings.IndexByte(l.block, 0) >= 0 ||
		strings.Contains(l.block, noBreakSpace) || mayCompose(l.block)
	return l.block != ""
}

// mayCompose looks for the first bytes of the usual combining accents, of Hangul vowels and of the voicing marks of kana.
// Most blocks have none, and their lines are then spared package norm.
func mayCompose(s string) bool {
	return strings.IndexByte(s, 0xcc) >= 0 || strings.Contains(s, "\xe1\x85") || strings.Contains(s, "\u3099") || strings.Contains(s, "\u309a")
}

func (l *Lines) read() {
	kept := len(l.buffer)
	l.buffer = slices.Grow(l.buffer, blockBytes)
	var n int
	n, l.err = l.source.Read(l.buffer[kept : kept+blockBytes])
	l.buffer = l.buffer[:kept+n]
}

// Cut returns at most limit bytes of s, and no part of a character.
func Cut(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	return s[:runeStart(s, limit)]
}

func runeStart[T string | []byte](s T, at int) int {
	for back := 0; back < utf8.UTFMax-1 && at > 0 && !utf8.RuneStart(s[at]); back++ {
		at--
	}
	return at
}

func (l *Lines) toUTF8(line string) string {
	switch {
	case utf8.ValidString(line):
		return line
	case !l.guess:
		return strings.ToValidUTF8(line, "\ufffd")
	case l.FirstLegacy == 0:
		l.FirstLegacy = l.Number
		l.CodePage = guessCodePage(line + "\n" + Cut(l.block, sniffBytes))
	}
	return fromCodePage(line, l.CodePage)
}

// StripColours removes the terminal's control sequences from s.
func StripColours(s string) string {
	const start = "\x1b["
	before, rest, found := strings.Cut(s, start)
	if !found {
		return s
	}
	var plain strings.Builder
	plain.Grow(len(s))
	for found {
		plain.WriteString(before)
		rest = strings.TrimLeft(rest, "0123456789;:?")
		if rest != "" && rest[0] >= '@' && rest[0] <= '~' {
			rest = rest[1:]
		}
		before, rest, found = strings.Cut(rest, start)
	}
	plain.WriteString(before)
	return plain.String()
}
