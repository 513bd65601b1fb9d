package tell

import (
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/record/term"
)

// tidy takes out of a message or cause what is no part of its wording.
func tidy(text string) string {
	if text == "" {
		return ""
	}
	return strings.TrimRight(strings.TrimSpace(withoutLabels(withoutStatement(term.Redact(text)))), " ([{")
}

// statements are the first word of a statement in SQL, and a word that must follow it.
var statements = [...][2]string{{"select ", " from "}, {"insert into ", "("}, {"update ", " set "}, {"delete from ", " where "}}

// withoutStatement leaves out SQL that an error follows or precedes: the same error strikes many statements.
func withoutStatement(text string) string {
	folded := foldASCII(text)
	for _, s := range statements {
		start := strings.Index(folded, s[0])
		if start < 0 || !strings.Contains(folded[start:], s[1]) || !strings.ContainsAny(text[start:], "=*`\"?$") && !strings.HasPrefix(text[start:], strings.ToUpper(s[0])) {
			continue
		}
		before := strings.TrimRight(text[:start], " ")
		if before != "" && !strings.ContainsAny(before[len(before)-1:], `:[("'`) {
			continue
		}
		rest := text[start:]
		end := len(balanced(rest))
		if end == len(rest) {
			end = lastSeparator(rest)
		}
		if before == "" && end < len(rest) {
			return strings.TrimLeft(rest[end:], " -:;")
		} else if before != "" {
			return text[:start] + term.Hole + rest[end:]
		}
	}
	return text
}

// lastSeparator returns where the text that follows a statement begins, or the length of text.
func lastSeparator(text string) int {
	if dash := strings.LastIndex(text, " - "); dash >= 0 {
		return dash
	}
	for _, separator := range [...]string{"; ", ": "} {
		if i := strings.Index(text, separator); i >= 0 {
			return i
		}
	}
	return len(text)
}

func foldASCII(text string) string {
	folded := []byte(text)
	term.LowerASCII(folded)
	return term.View(folded)
}

// withoutLabels cuts a list of two or more ", name: value" fields from the end of text.
func withoutLabels(text string) string {
	end, fields := len(text), 0
	for {
		comma := strings.LastIndex(text[:end], ", ")
		name, value, ok := strings.Cut(text[comma+1:end], ": ")
		if comma < 0 || !ok || strings.Count(name, " ") > 1 || strings.Contains(value, " ") && !strings.HasPrefix(value, `"`) ||
			len(balanced(value)) < len(value) || term.TellsFailure(name+" "+value) {
			break
		}
		end, fields = comma, fields+1
	}
	if fields < 2 {
		return text
	}
	return text[:end]
}
