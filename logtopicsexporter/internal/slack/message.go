package slack

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/event"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/ledger"
)

// The most characters of each quotation, once escaped. With them a block stays within Slack's limit of 3,000,
// and the whole text within the 4,000 at which Slack splits a message.
const (
	titleRoom   = 800
	namesRoom   = 150
	exampleRoom = 250
)

// message is the payload of a webhook. Slack shows the blocks, and notifies with the text. Its kin show the text.
type message struct {
	Text        string  `json:"text"`
	Blocks      []block `json:"blocks"`
	UnfurlLinks bool    `json:"unfurl_links"`
	UnfurlMedia bool    `json:"unfurl_media"`
}

type block struct {
	Type     string `json:"type"`
	Text     *text  `json:"text,omitempty"`
	Elements []text `json:"elements,omitempty"`
}

type text struct {
	Type     string `json:"type"`
	Text     string `json:"text"`
	Verbatim bool   `json:"verbatim"` // or Slack makes links and mentions of bare words
}

// message puts what is wrong on the first line, which is all that a locked phone shows.
func (c *Channel) message(news string, e *event.Event) message {
	headline := "*" + news + "*"
	if len(e.Services) > 0 {
		headline += " in " + quoteAll(e.Services)
	}
	lines := []string{headline + ": " + quote(e.Title, titleRoom), e.Facts()}
	if e.IsLast() {
		lines = append(lines, c.sequel(e)...)
	} else {
		if len(e.ConfinedTo) > 0 {
			lines = append(lines, "Only on "+quoteAll(e.ConfinedTo))
		}
		for _, example := range e.Examples {
			lines = append(lines, quote(example, exampleRoom))
		}
	}
	body, footer := strings.Join(lines, "\n"), c.footer(e)
	return message{
		Text: body + "\n" + footer,
		Blocks: []block{
			{Type: "section", Text: &text{"mrkdwn", body, true}},
			{Type: "context", Elements: []text{{"mrkdwn", footer, true}}},
		},
	}
}

// sequel tells what is still open of a topic that has ended.
func (c *Channel) sequel(e *event.Event) []string {
	if survivor := c.ledger.Find(e.Tenant, e.MergedInto); survivor != nil {
		return []string{"See " + quote(survivor.Title, titleRoom)}
	}
	for t := range c.ledger.Of(ledger.TroubleOf(e)) {
		if t.ID != e.ID && !t.IsLast() {
			return []string{"Another topic with this fingerprint is still open."}
		}
	}
	return nil
}

func (c *Channel) footer(e *event.Event) string {
	var parts []string
	if link := c.audience.Link(e); link != "" {
		parts = append(parts, "<"+strings.ReplaceAll(link, "&", "&amp;")+"|Open the topic>")
	}
	for _, labels := range []map[string]string{e.Tenant.Labels(), c.audience.Labels} {
		var pairs []string
		for _, name := range slices.Sorted(maps.Keys(labels)) {
			pairs = append(pairs, name+"="+labels[name])
		}
		if len(pairs) > 0 {
			parts = append(parts, quoteAll(pairs))
		}
	}
	return strings.Join(append(parts, "fingerprint "+quote(e.Fingerprint, namesRoom)), " · ")
}

func quoteAll(names []string) string {
	return quote(strings.Join(names, ", "), namesRoom)
}

// quote returns outside text as a span of code, in which markup means nothing, cut to fit the room.
// Some servers find mentions and addresses even there, so a space of no width breaks those.
func quote(outside string, room int) string {
	var quoted strings.Builder
	for i, r := range outside {
		piece := string(event.Printable(r))
		switch {
		case r == '&':
			piece = "&amp;"
		case r == '<':
			piece = "&lt;"
		case r == '>':
			piece = "&gt;"
		case r == '`':
			piece = "'"
		case r == '@' || strings.HasPrefix(outside[i:], "://"):
			piece += "\u200b"
		}
		if room -= len(utf16.Encode([]rune(piece))); room < 0 {
			quoted.WriteString("…")
			break
		}
		quoted.WriteString(piece)
	}
	if quoted.Len() == 0 {
		return "…"
	}
	return "`" + quoted.String() + "`"
}
