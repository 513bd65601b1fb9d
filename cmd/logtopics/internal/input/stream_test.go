package input

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/format"
)

func encoder(e encoding.Encoding) func(string) string {
	return func(s string) string {
		encoded, _ := e.NewEncoder().String(s)
		return encoded
	}
}

func TestStorageChangesNothing(t *testing.T) {
	for name, store := range map[string]func(string) string{
		"gzip":            gzipped,
		"gzip in parts":   func(s string) string { return gzipped(s[:9]) + gzipped(s[9:]) },
		"zstd":            zstandard,
		"xz":              xzed,
		"BOM":             func(s string) string { return "\ufeff" + s },
		"UTF-16LE":        encoder(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE bare":   encoder(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":          encoder(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"CRLF":            func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"CR":              func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"no last end":     func(s string) string { return strings.TrimSuffix(s, "\n") },
		"empty rows":      func(s string) string { return "\n \n" + s + "\n\n" },
		"colours":         func(s string) string { return "\x1b[1;31m" + strings.ReplaceAll(s, "\n", "\x1b[0m\n") },
		"no-break spaces": func(s string) string { return strings.ReplaceAll(s, " ", "\u00a0") },
		"zeros first":     func(s string) string { return strings.Repeat("\x00", 40_000) + s },
	} {
		t.Run(name, func(t *testing.T) {
			for _, s := range samples(t) {
				assert.Equal(t, s.want, read(t, store(s.log), Options{}).lines(), s.name)
			}
		})
	}
}

func TestSeparateAccentsAreComposed(t *testing.T) {
	for _, word := range []string{"refusée", "сбой", "오류", "データ", "パス"} {
		line := "2024-03-17 10:00:00 " + word
		assert.Equal(t, []string{line}, read(t, norm.NFD.String(line), Options{}).bodies())
	}
}

func TestLegacyCodePages(t *testing.T) {
	for _, c := range []struct {
		name     string
		encoding encoding.Encoding
		text     string
	}{
		{"windows-1252", charmap.Windows1252, "Größe überschritten – café fermé"},
		{"windows-1251", charmap.Windows1251, "Ошибка подключения к базе данных"},
		{"shift_jis", japanese.ShiftJIS, "データベースに接続できません"},
		{"shift_jis", japanese.ShiftJIS, "表示エラー"},
		{"gbk", simplifiedchinese.GBK, "访问超度"},
		{"euc-kr", korean.EUCKR, "데이터베이스 연결 실패"},
		{"gbk", simplifiedchinese.GBK, "无法连接到数据库，请稍后重试"},
	} {
		lines := append(numbered(0, 1, 3000), "2024-03-17 11:00:00 "+c.text)
		r := read(t, encoder(c.encoding)(file(lines)), Options{})
		assert.Equal(t, lines[3000], r.rows[3000].body)
		assert.Contains(t, r.notes, "app.log:3001: this line is not UTF-8, so such lines are read as "+c.name)
	}
}

func TestLongInputsInAnyOrderAndForm(t *testing.T) {
	lines := numbered(0, 1, 6000)
	backwards := slices.Clone(lines)
	slices.Reverse(backwards)
	for name, c := range map[string]struct {
		content string
		stdin   bool
	}{
		"in order":              {file(lines), false},
		"in order, gzip":        {gzipped(file(lines)), false},
		"in order, piped":       {file(lines), true},
		"newest first":          {file(backwards), false},
		"newest first, zstd":    {zstandard(file(backwards)), false},
		"newest first, piped":   {gzipped(file(backwards)), true},
		"two joined end to end": {file(numbered(0, 2, 3000)) + file(numbered(1, 2, 3000)), false},
	} {
		t.Run(name, func(t *testing.T) {
			paths, total := []string{write(t, t.TempDir(), "app.log", c.content)}, int64(len(c.content))
			if c.stdin {
				paths, total = nil, -1
			}
			temporary := t.TempDir()
			t.Setenv("TMPDIR", temporary)
			var done []int64
			r, err := readAll(paths, iotest.HalfReader(strings.NewReader(c.content)), Options{Progress: func(d, of int64) {
				assert.Equal(t, total, of)
				done = append(done, d)
			}}, limits{memory: 4 << 10, openFiles: 1})
			require.NoError(t, err)

			assert.Equal(t, lines, r.bodies())
			end := start.Add(5999 * time.Second)
			assert.Equal(t, Summary{Records: 6000, From: start, To: end}, r.summary)
			assert.True(t, slices.IsSorted(done))
			assert.EqualValues(t, len(c.content), done[len(done)-1])
			left, _ := os.ReadDir(temporary)
			assert.Empty(t, left)
		})
	}
}

func TestNewestFirstKeepsTiesAndUndatedRecordsInPlace(t *testing.T) {
	rows := []string{"2024-03-17 10:00:00,a", "2024-03-17 10:00:00,b", ",c", "2024-03-17 10:00:05,d", "2024-03-17 10:00:09,e"}
	want := read(t, "time,message\n"+file(rows), Options{})
	slices.Reverse(rows)
	got := read(t, "time,message\n"+file(rows), Options{})
	assert.Equal(t, []string{"a", "b", "c", "d", "e"}, got.bodies())
	assert.Equal(t, want.rows, got.rows)
	assert.Equal(t, Summary{Records: 5, Undated: 1, From: start, To: start.Add(9 * time.Second)}, got.summary)
}

func TestManyFilesMergeByTime(t *testing.T) {
	const files, each = 40, 300
	folder := t.TempDir()
	for i := range files {
		lines := numbered(i, files, each)
		if i%7 == 0 {
			slices.Reverse(lines)
		}
		write(t, folder, fmt.Sprintf("%d/s%d.log", i%3, i), []func(string) string{strings.Clone, gzipped, zstandard}[i%3](file(lines)))
	}
	for _, limits := range []limits{usualLimits, tight} {
		r, err := readAll([]string{folder}, nil, Options{}, limits)
		require.NoError(t, err)
		require.Equal(t, numbered(0, 1, files*each), r.bodies())
		for i, row := range r.rows {
			require.Equal(t, fmt.Sprint("s", i%files), row.service)
		}
	}
}

func TestAStrayTimeHoldsNoFileBack(t *testing.T) {
	folder := t.TempDir()
	even := numbered(0, 2, 3000)
	write(t, folder, "even.log", file(slices.Insert(even, 100, "2099-01-01 00:00:00 stray")))
	write(t, folder, "odd.log", file(numbered(1, 2, 3000)))
	r, err := readAll([]string{folder}, nil, Options{}, tight)
	require.NoError(t, err)
	assert.Equal(t, slices.Insert(numbered(0, 1, 6000), 200, "2099-01-01 00:00:00 stray"), r.bodies())
}

func TestALateLineSettlesTheDateOrder(t *testing.T) {
	log := strings.Repeat("01/02/2024 10:00:00 early\n", 5000) + "13/02/2024 10:00:00 late\n"
	r, err := readAll(nil, strings.NewReader(log), Options{}, tight)
	require.NoError(t, err)
	assert.Equal(t, Summary{Records: 5001, From: start.AddDate(0, -1, -16), To: start.AddDate(0, -1, -4)}, r.summary)
}

func TestFilesSettleEachOther(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, "a.log", "01/02/2019 10:00:00 a")
	write(t, folder, "b.log", "13/02/2019 10:00:00 b")
	write(t, folder, "c.log", "Feb  5 10:00:00 c")
	write(t, folder, "d.log", "10:00:05 d")
	r, err := readAll([]string{folder}, nil, Options{}, usualLimits)
	require.NoError(t, err)
	assert.Equal(t, []string{
		"2019-02-01T10:00:00Z a | 01/02/2019 10:00:00 a", "2019-02-05T10:00:00Z c | Feb  5 10:00:00 c",
		"2019-02-13T10:00:00Z b | 13/02/2019 10:00:00 b", "2019-02-13T10:00:05Z d | 10:00:05 d",
	}, r.lines())
	assert.Contains(t, r.notes, "c.log:1: the times have no year; this line is put in 2019")
}

func TestALeapDayPicksItsYear(t *testing.T) {
	path := write(t, t.TempDir(), "app.log", "Feb 28 10:00:00 a\nFeb 29 10:00:00 b\n")
	require.NoError(t, os.Chtimes(path, written, written.AddDate(-1, 0, 0)))
	r, err := readAll([]string{path}, nil, Options{}, usualLimits)
	require.NoError(t, err)
	assert.Equal(t, time.Date(2020, 2, 29, 10, 0, 0, 0, time.UTC), r.summary.To)
}

func TestAFolderMayHoldOtherThings(t *testing.T) {
	folder := t.TempDir()
	log := write(t, folder, "app.log", file(numbered(0, 1, 2)))
	readme := write(t, folder, "docs/README", "no times here")
	write(t, folder, "empty.log", "")
	write(t, folder, ".hidden", file(numbered(0, 1, 2)))
	r, err := readAll([]string{folder, log}, nil, Options{}, usualLimits)
	require.NoError(t, err)
	assert.Len(t, r.rows, 2)
	for _, name := range []string{"README", "empty.log", ".hidden"} {
		assert.Regexp(t, "Passed over .*"+name, r.notes)
	}

	_, err = readAll([]string{filepath.Dir(readme)}, nil, Options{}, usualLimits)
	require.ErrorContains(t, err, "README:1: found no time")
	_, err = readAll([]string{log, log + ".missing"}, nil, Options{}, usualLimits)
	require.ErrorIs(t, err, os.ErrNotExist)
}

func TestBzip2(t *testing.T) {
	const packed = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x6c\x37\xe0\xeb\x00\x00\x07\x59\x00\x00\x10\x40\x02\x7c\x90\x00\x60\x20\x00\x21\xa8\xc9\xea\x66\x41\x03\x40\xd0\xc4\x52\x86\x1a\x96\xe5\xf8\x13\x00\xe6\x8b\xb9\x22\x9c\x28\x48\x36\x1b\xf0\x75\x80"
	assert.Equal(t, []string{"2024-03-17 10:00:00 hi"}, read(t, packed, Options{}).bodies())
}

func TestEmptyInput(t *testing.T) {
	r, err := readAll(nil, strings.NewReader("\n"), Options{}, usualLimits)
	require.NoError(t, err)
	assert.Equal(t, result{choices: []Choices{}, notes: "Passed over standard input: it has no records"}, r)
}

func TestHugeLinesAreCut(t *testing.T) {
	lines := numbered(0, 1, 3)
	lines[1] += strings.Repeat("é", 3<<20)
	r := read(t, file(lines), Options{})
	assert.Equal(t, []string{lines[0], lines[1][:format.MaxBody], lines[2]}, r.bodies())
	assert.Contains(t, r.notes, "app.log:2: 1 record is longer than 64 KiB")
}

func TestAnEndlessContinuationLosesNoLine(t *testing.T) {
	log := "2024-03-17 10:00:00 dump" + strings.Repeat("\n\tat some.Frame(Frame.java:7)", 10_000)
	r := read(t, log, Options{})
	assert.Equal(t, log, strings.Join(r.bodies(), "\n"))
	assert.Equal(t, Summary{Records: 5, Undated: 4, From: start, To: start}, r.summary)
}

func TestACompressedFileThatBreaksOff(t *testing.T) {
	lines := numbered(0, 1, 20_000)
	whole := gzipped(file(lines))
	r := read(t, whole[:len(whole)/2], Options{})
	assert.Equal(t, lines[:5000], r.bodies()[:5000])
	assert.Contains(t, r.notes, "the compressed data breaks off")
}

func TestAFailingPipeIsAnErrorAfterItsRecords(t *testing.T) {
	stdin := io.MultiReader(strings.NewReader(file(numbered(0, 1, 9000))), iotest.ErrReader(os.ErrDeadlineExceeded))
	r, err := readAll(nil, stdin, Options{}, tight)
	require.ErrorIs(t, err, os.ErrDeadlineExceeded)
	require.ErrorContains(t, err, "standard input:9001:")
	assert.Len(t, r.rows, 9000)
}
