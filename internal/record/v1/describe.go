package v1

import (
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

const (
	shapeWords = 8  // of the prose, in a line's shape
	causeWords = 4  // of the cause, in a line's shape
	levelWords = 8  // a level's name is looked for among the first words only
	maxTerms   = 48 // of one line
	tailTerms  = 12 // of those, how many come from the end of prose that is too long
)

// Term is a word that counted.
type Term struct {
	Text      string
	InShape   bool
	role      role
	qualifier bool // all but the last part of a dotted name, and all parts of a place in the source
}

// InHeadline reports whether a headline could use the term.
func (t Term) InHeadline() bool { return !t.qualifier && (t.role != value || t.InShape) }

// Description is what a line said.
type Description struct {
	Terms   []Term
	Shape   uint64
	Trouble bool
}

// Key returns the key of a shape in its band, which was the fingerprint of its line.
func Key(shape uint64, trouble bool) uint64 {
	if trouble {
		return ^shape
	}
	return shape
}

func (r *Reader) describe() Description {
	r.terms = r.terms[:0]
	level := slices.IndexFunc(r.words[:min(len(r.words), levelWords)], func(w word) bool {
		return w.role == prose && r.text[w.start-1] != '/' && r.text[w.end] != '_' && severityOf(r.in(w)) != 0
	})
	if level >= 0 && r.severity == 0 {
		r.severity = severityOf(r.in(r.words[level]))
	}
	r.markQuoted()
	for part := range noRole {
		for i, w := range r.words {
			if w.role == part && (i != level || !r.isLabel(i)) {
				r.add(w)
			}
		}
		if part == prose && len(r.terms) > maxTerms-tailTerms {
			r.terms = slices.Delete(r.terms, maxTerms-2*tailTerms, len(r.terms)-tailTerms)
		}
	}
	r.terms = r.terms[:min(len(r.terms), maxTerms)]
	trouble := r.severity >= term.Warn || slices.ContainsFunc(r.terms, func(t Term) bool {
		return t.role == status || failureWords[t.Text] || strings.HasSuffix(t.Text, "error") || strings.HasSuffix(t.Text, "exception")
	})
	return Description{r.terms, markShape(r.terms), trouble}
}

// isLabel reports whether a level's name only labels a longer line.
func (r *Reader) isLabel(i int) bool {
	rest := r.text[r.words[i].end:]
	inSentence := len(r.terms) > 0 && len(rest) > 1 && rest[0] == ' ' && rest[1]-'a' < 26
	return i < len(r.words)-1 && !inSentence && r.in(r.words[i]) != "panic"
}

// markQuoted makes details of up to three words between quotes inside a sentence.
func (s *scanner) markQuoted() {
	const maxQuoted = 3
	for i := 1; i < len(s.words); i++ {
		w := s.words[i]
		quote := s.text[w.start-1]
		if quote != '\'' && quote != '"' || w.role > cause || s.text[w.start-2] != ' ' || isMethod(s.in(w)) {
			continue
		}
		quoted := s.words[i:min(len(s.words), i+maxQuoted)]
		last := slices.IndexFunc(quoted, func(w word) bool { return s.text[w.end] == quote })
		for j := range quoted[:last+1] {
			if quoted[j].role <= cause {
				quoted[j].role = detail
			}
		}
	}
}

func (r *Reader) add(w word) {
	text, rest := r.in(w), r.text[w.end:]
	if term.IsStopWord(text) || r.ignored[text] || term.IsLoneLetter(text) {
		return
	}
	qualifier := len(rest) > 1 && (rest[0] == '.' && rest[1]-'a' < 26 || r.text[w.start-1] == '.' && rest[0] == ':' && isDigit(rest[1]) && len(text) <= 4)
	if i := slices.IndexFunc(r.terms, func(t Term) bool { return t.Text == text }); i >= 0 {
		if qualifier || !r.terms[i].qualifier || r.terms[i].role != w.role {
			return
		}
		r.terms = slices.Delete(r.terms, i, i+1)
	}
	r.terms = append(r.terms, Term{Text: text, role: w.role, qualifier: qualifier})
}

// markShape chooses the terms of the shape and returns their hash.
func markShape(terms []Term) (shape uint64) {
	room := [noRole]int{prose: shapeWords, cause: causeWords, status: 1}
	if slices.ContainsFunc(terms, func(t Term) bool { return t.role == status }) {
		room[detail] = causeWords
	}
	if len(terms) > 0 && terms[0].role != prose {
		room[cause] = shapeWords
		if terms[0].role != cause {
			room[detail], room[value] = causeWords, shapeWords
		}
	}
	for i := range terms {
		if t := &terms[i]; room[t.role] > 0 && (!t.qualifier || i == 0) {
			room[t.role]--
			t.InShape, shape = true, term.Mix(shape, xxhash.Sum64String(t.Text))
		}
	}
	return shape
}

var failureWords = term.WordSet(`fail fails failed failure failing errors timeout timed refused denied unable cannot unavailable
	unreachable rejected aborted crashed killed exhausted exceeded deadlock traceback panic fatal
	fehler fehlgeschlagen erreur échec échoué erro errore fallo falló falha fallito ошибка сбой отказ
	错误 失败 异常 超时 拒绝 錯誤 失敗 異常 例外 障害 エラー タイムアウト 오류 실패`)

func severityOf(level string) int32 {
	var lower [len("information")]byte
	if len(level) > len(lower) {
		return 0
	}
	for i := range len(level) {
		lower[i] = level[i] | 0x20
	}
	switch string(lower[:len(level)]) {
	case "trace", "trc", "verbose", "vrb", "finest", "10":
		return term.Trace
	case "debug", "dbg", "dbug", "20":
		return term.Debug
	case "info", "inf", "information", "notice", "30":
		return term.Info
	case "warn", "warning", "wrn", "40":
		return term.Warn
	case "error", "err", "eror", "severe", "50":
		return term.Error
	case "fatal", "ftl", "panic", "dpanic", "crit", "critical", "emerg", "emergency", "60":
		return term.Fatal
	}
	return 0
}
