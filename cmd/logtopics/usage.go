package main

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"
)

const (
	usageHead = `logtopics finds incidents in logs: lines that many users suddenly have in common.

Usage: logtopics [FLAGS] [FILE or FOLDER]...

Files may be compressed, archives or a log store's answers, and are merged by
time. With none, or -, it reads standard input. The start of the logs is
learned as normal, so include some quiet time before the trouble.

Examples:
  logtopics /var/log/nginx app.log.gz
  journalctl -o json --since yesterday | logtopics
  logtopics --html report.html incident/
  logtopics --explain 'connection refused' app.log
  logtopics --user-pattern 'customer=(\w+)' app.log
  logtopics --config collector.yaml --min-users 10 --json otlp.json
  logtopics --fail-on-topic load-test.log
`
	usageFoot = `
Exit status: 0 if the logs were read; 1 if a topic opened and --fail-on-topic
is set; 2 for a wrong call or unreadable input.
`
)

func usage() string {
	var text strings.Builder
	text.WriteString(usageHead)
	for _, group := range new(options).flagGroups() {
		text.WriteString("\n" + group.Name() + ":\n" + describe(group))
	}
	return text.String() + usageFoot
}

// describe lists flags in a column of the same width for every group. A flag's usage begins with
// the name of its value and a tab, if it takes one.
func describe(group *pflag.FlagSet) string {
	const column = 30
	var text strings.Builder
	group.VisitAll(func(f *pflag.Flag) {
		value, help, takesValue := strings.Cut(f.Usage, "\t")
		if !takesValue {
			value, help = "", f.Usage
		}
		fmt.Fprintf(&text, "%-*s%s\n", column, "  --"+f.Name+" "+value, strings.ReplaceAll(help, "\n", "\n"+strings.Repeat(" ", column)))
	})
	return text.String()
}
