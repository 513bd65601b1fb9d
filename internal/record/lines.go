package record

import (
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/record/parts"
	"github.com/logtopics/logtopicsprocessor/internal/record/tell"
	"github.com/logtopics/logtopicsprocessor/internal/record/term"
	v1 "github.com/logtopics/logtopicsprocessor/internal/record/v1"
)

// lines is the side of a Reader that counting calls. It reads a record again, which is cheaper than keeping the parts of all.
type lines Reader

func (l *lines) resourceOf(i int) *resource { return &l.resources[l.batch.Messages[i].Source] }

// partsOf splits the record of a message, and sets l.sketch.
func (l *lines) partsOf(i int) *parts.Parts {
	res := l.resourceOf(i)
	p := l.splitter.Split(l.records[i], res.user, res.userRank)
	l.splitter.Sketch(&l.sketch)
	return p
}

// Line implements message.Lines.
func (l *lines) Line(i int) *message.Line {
	p, res := l.partsOf(i), l.resourceOf(i)
	service := res.source.Service
	if p.Service != "" && res.isUnnamed() {
		service = p.Service
	}
	service = strings.Clone(strings.ToValidUTF8(service, "\uFFFD"))
	if l.options.Microblog {
		return l.teller.Post(p.Message, service)
	}
	told := l.teller.Line(&l.sketch, service)
	if told.Key == 0 {
		return told.Line
	}
	old := l.v1.Record(l.records[i], res.source.Service)
	told.V1 = message.V1{Trouble: old.Trouble, Shape: v1.Key(old.Shape, old.Trouble), Terms: l.headlineTerms(old, p.User)}
	if told.Fingerprint = told.V1.Shape; !readRight(old, told, p) {
		told.Fingerprint = l.fingerprint(told)
	}
	return told.Line
}

// Title implements message.Lines.
func (l *lines) Title(i int) string {
	if l.options.Microblog {
		return ""
	}
	return l.teller.Title(l.partsOf(i), &l.sketch)
}

// readRight reports whether version 1 made a line's shape from its wording alone, and left out neither its cause nor a code.
func readRight(old v1.Description, told tell.Told, p *parts.Parts) bool {
	wording := told.Message + " " + told.Cause + " " + p.Method + " " + p.Cause[:term.ClassEnd(p.Cause)] + " " + p.Message[:term.ClassEnd(p.Message)]
	if told.Status != 0 {
		wording += " " + p.Message
	}
	if p.Status >= 400 {
		wording += " " + p.Path
	}
	wording, prefix := strings.ToLower(wording), strings.ToLower(p.Prefix)
	var shape []string
	for _, t := range old.Terms {
		if !t.InShape {
			continue
		}
		if start, end := term.NextID(prefix, t.Text, 0); start < end && term.Severity(t.Text) == 0 ||
			!strings.Contains(wording, t.Text) && !slices.Contains(told.Words, t.Text) {
			return false
		}
		shape = append(shape, t.Text)
	}
	inShape := func(word string) bool { return slices.Contains(shape, word) }
	lostCode := slices.ContainsFunc(told.Words, func(word string) bool { return term.IsCode(word) && !inShape(word) })
	return len(shape) > 0 && !lostCode && (told.Line.Cause == 0 || slices.ContainsFunc(told.Words[len(told.Words)-told.Line.Cause:], inShape))
}

// fingerprint returns what version 1 would have made of a line's wording alone, with its codes.
func (l *lines) fingerprint(told tell.Told) uint64 {
	plain := l.v1.Sentence(told.Message, told.Cause, told.Severity)
	shape := plain.Shape
	for _, word := range told.Words {
		inShape := slices.ContainsFunc(plain.Terms, func(t v1.Term) bool { return t.InShape && t.Text == word })
		if !inShape && (term.IsCode(word) || len(plain.Terms) == 0) {
			shape = term.Mix(shape, xxhash.Sum64String(word))
		}
	}
	return v1.Key(shape, plain.Trouble || told.Band == message.Trouble)
}

// headlineTerms returns the terms that a headline of version 1 could use, less those from a credential, a mail address or the user's id.
func (l *lines) headlineTerms(old v1.Description, user string) []string {
	const edge = 4096 // version 1 took its terms from the ends of a text
	texts, hidden := l.v1.Texts()
	for i, text := range texts {
		if len(text) > 2*edge {
			text = text[:edge] + " " + text[len(text)-edge:]
		}
		public := text
		if anonymous, changed := term.AppendAnonymous(nil, text, user); changed {
			public = term.View(anonymous)
		}
		texts[i] = term.Redact(public)
		hidden = hidden || texts[i] != text
	}
	var public []byte
	if hidden {
		public = term.AppendClean(nil, strings.Join(texts, " "))
		term.LowerASCII(public)
	}
	terms := make([]string, 0, len(old.Terms))
	for _, t := range old.Terms {
		if start, end := term.NextID(term.View(public), t.Text, 0); t.InHeadline() && (start < end || !hidden) {
			terms = append(terms, t.Text)
		}
	}
	return strings.Fields(strings.Clone(strings.Join(terms, " ")))
}
