package wording

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

const (
	maxTitleRunes = 160
	// maxVoters is the number of titles, the latest, that a vote looks at.
	maxVoters = 64
)

// voter is one way in which a line was written.
type voter struct {
	text string
	cell *cell.Cell
}

// ballot counts, for each token, who had it.
type ballot struct {
	minUsers int
	total    float64
	tokens   map[string]*votes
}

type votes struct {
	users  []uint32 // up to minUsers
	weight float64
	last   int
}

func (b *ballot) cast(voterID int, tokens iter.Seq[string], users []uint32, weight float64) {
	if b.total += weight; b.tokens == nil {
		b.tokens = map[string]*votes{}
	}
	for token := range tokens {
		v := b.tokens[token]
		if v == nil {
			v = &votes{last: -1}
			b.tokens[token] = v
		}
		if v.last == voterID {
			continue
		}
		v.last, v.weight = voterID, v.weight+weight
		for i := 0; i < len(users) && len(v.users) < b.minUsers; i++ {
			if !slices.Contains(v.users, users[i]) {
				v.users = append(v.users, users[i])
			}
		}
	}
}

// carries reports whether a token is wording: min_users users had it, and two thirds of all. Anything else is a value.
func (b *ballot) carries(token string) bool {
	v := b.tokens[token]
	return v != nil && len(v.users) >= b.minUsers && 3*v.weight > 2*b.total
}

// titleOf returns the title of cells, the latest first, with a mask for each value, and the cell whose line it is.
// sure says that they are of one line, and that min_users users have had it.
func titleOf(cells []*cell.Cell, minUsers int, sure bool) (string, *cell.Cell) {
	// The lines vote on their own words, and the samples on the values that those have masked.
	var voters []voter
	lines, samples := ballot{minUsers: minUsers}, ballot{minUsers: minUsers}
	for _, c := range cells[:min(len(cells), max(maxVoters, minUsers))] {
		weight := float64(max(1, c.Users.Len()))
		for _, s := range c.Samples {
			voters = append(voters, voter{s.Title, c})
			samples.cast(len(voters), wordsOf(s.Title), []uint32{s.User}, weight/float64(len(c.Samples)))
		}
		voters = append(voters, voter{c.Line.Title, c})
		lines.cast(len(voters), wordsOf(c.Line.Title), c.Users.Users, weight)
	}
	fairSample := sure || 2*samples.total >= lines.total || !slices.ContainsFunc(cells, func(c *cell.Cell) bool { return c.Line.Key != cells[0].Line.Key })
	granted := map[string]bool{}
	if sure {
		for word := range wordsOf(cells[0].Line.Title) {
			granted[word] = true
		}
	}
	keep := func(token string) bool {
		return granted[token] || lines.carries(token) || fairSample && samples.carries(token)
	}

	best, most := 0, -1
	for i, v := range voters {
		kept := 0
		for word := range wordsOf(v.text) {
			if keep(word) {
				kept++
			}
		}
		if kept > most {
			best, most = i, kept
		}
	}
	return shorten(mask(voters[best].text, keep)), voters[best].cell
}

// sharedWords returns the words of a line that are wording among cells of several lines.
func sharedWords(l *message.Line, cells []*cell.Cell, minUsers int) []string {
	b := ballot{minUsers: minUsers}
	for i, c := range cells[:min(len(cells), max(maxVoters, minUsers))] {
		b.cast(i, slices.Values(c.Line.Words), c.Users.Users, float64(max(1, c.Users.Len())))
	}
	return slices.DeleteFunc(slices.Clone(l.Words), func(word string) bool { return !b.carries(word) })
}

// pieces cuts text into words and what lies between them. In a script without spaces, each letter is a word.
func pieces(text string) iter.Seq2[string, bool] {
	return func(yield func(string, bool) bool) {
		for text != "" {
			first, end := utf8.DecodeRuneInString(text)
			isWord := inWord(first)
			for isWord && !standsAlone(first) && end < len(text) {
				r, size := utf8.DecodeRuneInString(text[end:])
				if !inWord(r) && !joinsDigits(text, end) || standsAlone(r) {
					break
				}
				end += size
			}
			if strings.HasPrefix(text, message.Mask) {
				end, isWord = len(message.Mask), true
			}
			if !yield(text[:end], isWord) {
				return
			}
			text = text[end:]
		}
	}
}

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) }

// joinsDigits reports whether text[i] lies within a number, such as a time, a version or an address.
func joinsDigits(text string, i int) bool {
	return i+1 < len(text) && strings.IndexByte(".:-", text[i]) >= 0 && text[i-1]-'0' < 10 && text[i+1]-'0' < 10
}

func standsAlone(r rune) bool {
	return r >= 0xe00 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)
}

func wordsOf(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for piece, isWord := range pieces(text) {
			if isWord && piece != message.Mask && !yield(piece) {
				return
			}
		}
	}
}

// mask puts a mask for each word that is not kept. A value is masked whole: the numbers that hang on a masked word go with it,
// such as the groups of a UUID, and masks that follow each other become one.
func mask(text string, keep func(string) bool) string {
	type word struct {
		before, text string
		masked       bool
	}
	var (
		words   []word
		between string
	)
	for piece, isWord := range pieces(text) {
		if isWord {
			words, between = append(words, word{between, piece, piece == message.Mask || !keep(piece)}), ""
		} else {
			between += piece
		}
	}
	glued := func(w word) bool { return len(w.before) <= 1 && strings.Trim(w.before, ".:-_") == "" }
	isNumber := func(w word) bool { return unicode.IsDigit(rune(w.text[0])) }
	for i := 1; i < len(words); i++ {
		words[i].masked = words[i].masked || words[i-1].masked && glued(words[i]) && isNumber(words[i])
	}
	for i := len(words) - 2; i >= 0; i-- {
		words[i].masked = words[i].masked || words[i+1].masked && glued(words[i+1]) && isNumber(words[i])
	}

	var title strings.Builder
	for i, w := range words {
		switch {
		case !w.masked:
			title.WriteString(w.before + w.text)
		case i == 0 || !words[i-1].masked || !glued(w) && w.before != " " && w.before != "/":
			title.WriteString(w.before + message.Mask)
		}
	}
	return title.String() + between
}

func shorten(title string) string {
	runes := []rune(oneLine(title))
	if len(runes) <= maxTitleRunes {
		return string(runes)
	}
	cut := string(runes[:maxTitleRunes-1])
	if space := strings.LastIndexByte(cut, ' '); space > len(cut)/2 {
		cut = cut[:space]
	}
	return cut + "…"
}
