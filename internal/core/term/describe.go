package term

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"
)

const (
	shapeWords = 8  // of the prose, in a line's shape
	causeWords = 4  // of the cause, in a line's shape
	levelWords = 8  // a level's name is looked for among the first words only
	maxTerms   = 48 // of one line
	tailTerms  = 12 // of those, how many come from the end of prose that is too long
)

// Term is a word that counts.
type Term struct {
	Text    string
	Hash    uint64 // of Text; stored state depends on it
	Role    Role
	InShape bool
	// Qualifier is set for all but the last part of a dotted name, such as java and net in java.net.ConnectException,
	// and for all parts of a place in the source, such as pool.go:914.
	Qualifier bool
}

// Description is what a kind of line says.
type Description struct {
	// Terms are distinct, in the order of their roles and then of the text.
	Terms []Term
	// Shape is a hash of the terms that make the line what it is, whatever values it reports.
	Shape    uint64
	Severity int32
	// Trouble is set for WARN and above, and for a line that names a failure whatever its severity.
	Trouble bool
}

// Describer turns the words of a message into terms. It is not safe for concurrent use.
type Describer struct {
	microblog bool
	ignored   map[string]bool
	words     []Word
	terms     []Term
}

// NewDescriber returns a describer of log lines or posts. The words of each entry of ignore make no terms.
func NewDescriber(microblog bool, ignore []string) *Describer {
	d := &Describer{microblog: microblog}
	if len(ignore) > 0 {
		d.ignored = map[string]bool{}
	}
	for _, entry := range ignore {
		clean := strings.ToLower(string(appendClean(nil, entry)))
		d.ignored[clean] = true
		for word := range strings.FieldsFuncSeq(clean, func(r rune) bool { return r < utf8.RuneSelf && postWordLen(string(r)) == 0 || r == '_' }) {
			d.ignored[word] = true
		}
	}
	return d
}

// Describe describes a message with these words of text, and this severity or 0.
// The terms refer to text, and last until the next call.
func (d *Describer) Describe(text []byte, words []Word, severity int32) Description {
	d.terms = d.terms[:0]
	level := levelWord(text, words)
	if level >= 0 && severity == 0 {
		severity = Severity(words[level].in(text))
	}
	d.words = append(d.words[:0], words...)
	if d.microblog {
		level = -1
	} else {
		markQuoted(text, d.words)
	}
	for role := range noRole {
		first := len(d.terms)
		for i, w := range d.words {
			if w.Role == role && (i != level || !d.isLabel(text, i)) {
				d.add(text, w)
			}
		}
		if role == Prose && len(d.terms)-first > maxTerms-tailTerms {
			d.terms = slices.Delete(d.terms, maxTerms-2*tailTerms, len(d.terms)-tailTerms)
		}
	}
	d.terms = d.terms[:min(len(d.terms), maxTerms)]
	if d.microblog {
		return Description{Terms: d.terms, Severity: Info}
	}
	implied := impliedSeverity(d.terms)
	if severity == 0 {
		severity = implied
	}
	return Description{Terms: d.terms, Shape: markShape(d.terms), Severity: severity, Trouble: max(severity, implied) >= Warn}
}

// isLabel reports whether a level's name only labels a longer line, and is no part of what it says.
func (d *Describer) isLabel(text []byte, i int) bool {
	w := d.words[i]
	rest := text[w.end():]
	inSentence := len(d.terms) > 0 && len(rest) > 1 && rest[0] == ' ' && rest[1]-'a' < 26
	return i < len(d.words)-1 && !inSentence && w.in(text) != "panic"
}

// markQuoted makes details of up to three words between quotes inside a sentence: they are a name that the line reports.
func markQuoted(text []byte, words []Word) {
	const maxQuoted = 3
	for i := 1; i < len(words); i++ {
		w := words[i]
		quote := text[w.Start-1]
		if quote != '\'' && quote != '"' || w.Role > Cause || text[w.Start-2] != ' ' || IsMethod(w.in(text)) {
			continue
		}
		quoted := words[i:min(len(words), i+maxQuoted)]
		last := slices.IndexFunc(quoted, func(w Word) bool { return text[w.end()] == quote })
		for j := range quoted[:last+1] {
			if quoted[j].Role <= Cause {
				quoted[j].Role = Detail
			}
		}
	}
}

func (d *Describer) add(text []byte, w Word) {
	word, stop := w.in(text), logStopWords
	if d.microblog {
		stop = microblogStopWords
	}
	if first, size := utf8.DecodeRuneInString(word); stop[word] || d.ignored[word] || size == len(word) && scriptOf(first) != han {
		return
	}
	t := Term{Text: word, Hash: xxhash.Sum64String(word), Role: w.Role, Qualifier: isQualifier(text, w)}
	for i := range d.terms {
		if d.terms[i].Hash == t.Hash {
			if t.Qualifier || !d.terms[i].Qualifier || d.terms[i].Role != t.Role {
				return
			}
			d.terms = slices.Delete(d.terms, i, i+1)
			break
		}
	}
	d.terms = append(d.terms, t)
}

func isQualifier(text []byte, w Word) bool {
	before, rest := text[max(w.Start, 1)-1], text[w.end():]
	return len(rest) > 1 && (rest[0] == '.' && rest[1]-'a' < 26 || before == '.' && rest[0] == ':' && isDigit(rest[1]) && w.Len <= 4)
}

// levelWord returns the index of the word that names the line's level, or -1.
func levelWord(text []byte, words []Word) int {
	return slices.IndexFunc(words[:min(len(words), levelWords)], func(w Word) bool {
		// In a path or in trace_id, such a word is none.
		before, after := text[max(w.Start, 1)-1], text[w.end()]
		return w.Role == Prose && before != '/' && after != '_' && Severity(w.in(text)) != 0
	})
}

// impliedSeverity is the severity of a line that states none.
func impliedSeverity(terms []Term) int32 {
	severity := Info
	for _, t := range terms {
		if t.Role == Status && t.Text[0] == '5' {
			return Error
		}
		if t.Role == Status || NamesFailure(t.Text) {
			severity = Warn
		}
	}
	return severity
}

// markShape chooses the terms of the shape and returns their hash.
func markShape(terms []Term) uint64 {
	room := [noRole]int{Prose: shapeWords, Cause: causeWords, Status: 1}
	if slices.ContainsFunc(terms, func(t Term) bool { return t.Role == Status }) {
		room[Detail] = causeWords // a status says little without its route
	}
	if len(terms) > 0 && terms[0].Role != Prose {
		room[Cause] = shapeWords
		if terms[0].Role != Cause {
			room[Detail], room[Value] = causeWords, shapeWords
		}
	}
	var shape uint64
	for i := range terms {
		// The first term always counts, so that no shape is empty.
		if t := &terms[i]; room[t.Role] > 0 && (!t.Qualifier || i == 0) {
			room[t.Role]--
			t.InShape, shape = true, mix(shape, t.Hash)
		}
	}
	return shape
}
