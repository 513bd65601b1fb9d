package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"go.opentelemetry.io/collector/pdata/plog"
)

// maxExample is the number of characters shown of an example.
const maxExample = 200

// A report prints the events among a collector's output, and counts the rest.
type report struct {
	out             io.Writer
	records, topics int
}

func (r *report) add(logs plog.Logs) {
	for _, rl := range logs.ResourceLogs().All() {
		for _, sl := range rl.ScopeLogs().All() {
			for _, lr := range sl.LogRecords().All() {
				if lr.EventName() == "logtopics.topic" {
					r.print(lr)
				} else {
					r.records++
				}
			}
		}
	}
}

func (r *report) print(event plog.LogRecord) {
	attributes := event.Attributes().AsRaw()
	state := attributes["logtopics.state"]
	fmt.Fprintf(r.out, "\n%s  topic %s %s\n", event.Timestamp().AsTime().Format(time.TimeOnly), attributes["logtopics.id"], state)
	fmt.Fprintf(r.out, "    %s\n", printable(event.Body().Str()))
	switch state {
	case "opened":
		r.topics++
		if n, _ := attributes["logtopics.recurrences"].(int64); n > 0 {
			fmt.Fprintf(r.out, "    Earlier bursts of this trouble: %d.\n", n)
		}
	case "merged", "resolved":
		if attributes["logtopics.reason"] == "no_data" {
			fmt.Fprintln(r.out, "    The logs stopped, so it may not have ended.")
		}
		return
	}
	examples, _ := attributes["logtopics.examples"].([]any)
	for _, example := range examples {
		fmt.Fprintf(r.out, "    > %s\n", printable(shorten(fmt.Sprint(example))))
	}
}

func shorten(text string) string {
	if runes := []rune(text); len(runes) > maxExample {
		return string(runes[:maxExample]) + "..."
	}
	return text
}

// printable spells out each character that a terminal might obey instead of showing it.
func printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		if strconv.IsPrint(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}
