package text

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const western = "windows-1252"

// guessCodePage names the code page of a sample that is not UTF-8, by what only one page makes of
// it. Pages for the same script cannot be told apart, so the commonest wins.
func guessCodePage(sample string) string {
	var foreign strings.Builder
	for line := range strings.Lines(sample) {
		if !utf8.ValidString(line) {
			foreign.WriteString(line)
		}
	}
	sample = foreign.String()
	high, inRuns := 0, 0
	for i := range len(sample) {
		if sample[i] >= utf8.RuneSelf {
			high++
			if i > 0 && sample[i-1] >= utf8.RuneSelf || i+1 < len(sample) && sample[i+1] >= utf8.RuneSelf {
				inRuns++
			}
		}
	}
	korean := fromCodePage(sample, "euc-kr")
	switch stray := len(sample) - len(strings.ToValidUTF8(sample, "")); {
	case high < 6 || stray < high/4: // too little to go by, or UTF-8 with a few stray bytes
		return western
	case share(fromCodePage(sample, "shift_jis"), 'ぁ', 'ヿ') >= 0.2:
		return "shift_jis"
	case inRuns*3 < high*2: // accented letters stand alone among ASCII ones
		return western
	case share(fromCodePage(sample, "windows-1251"), 'а', 'я') >= 0.8:
		return "windows-1251"
	case share(korean, '가', '힣') >= 0.95 && spacedHangul.MatchString(korean):
		return "euc-kr"
	case share(fromCodePage(sample, "gbk"), '一', '鿿') >= 0.8:
		return "gbk"
	}
	return western
}

// Many Chinese characters have the bytes of Korean ones, but only Korean has spaces between words.
var spacedHangul = regexp.MustCompile(`\p{Hangul} \p{Hangul}`)

// share returns the part of the characters beyond ASCII that lie from first to last.
func share(s string, first, last rune) float64 {
	within, all := 0.0, 0.0
	for _, r := range s {
		if r >= utf8.RuneSelf {
			all++
		}
		if r >= first && r <= last {
			within++
		}
	}
	return within / max(all, 1)
}

// fromCodePage decodes a line. Under the western page it keeps whatever is valid UTF-8, because
// such a line is as often UTF-8 with a stray byte.
func fromCodePage(line, name string) string {
	if e, err := lookup(name); err == nil && name != western {
		decoded, _ := e.NewDecoder().String(line) // decoders replace what they cannot read
		return decoded
	}
	decoded := make([]byte, 0, len(line)+len(line)/8)
	for line != "" {
		r, size := utf8.DecodeRuneInString(line)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(line[0])
		}
		decoded, line = utf8.AppendRune(decoded, r), line[size:]
	}
	return string(decoded)
}
