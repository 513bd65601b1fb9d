package record

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/collector/pdata/plog"
)

func (r result) cause() string {
	return strings.Join(r.line.Words[len(r.line.Words)-r.line.Cause:], " ")
}

func TestAWrappedCauseIsFoundAtAnyLevel(t *testing.T) {
	for _, wrapper := range []string{
		"Servlet.service() for servlet [dispatcherServlet] in context with path [] threw exception [Request processing failed; nested exception is %s] with root cause",
		"An exception ended the job " + strings.Repeat("and one of its steps ", 30) + "(%s)",
	} {
		for level, number := range map[string]plog.SeverityNumber{"DEBUG": 5, "INFO": 9, "ERROR": 17, "info:": 0} {
			for class, cause := range map[string]string{"java.lang.": "IllegalStateException: pool closed", "": "KeyError: no shelf"} {
				record := recordOf(level+" "+fmt.Sprintf(wrapper, class+cause), nil)
				record.SetSeverityNumber(number)
				got := readWith(New(defaults()), nil, record)
				assert.Equal(t, cause, got.line.Title, level)
				assert.Equal(t, strings.ToLower(strings.ReplaceAll(cause, ":", "")), got.cause(), level)
			}
		}
	}
}

func TestAChainKeepsItsRoot(t *testing.T) {
	const middle = "ask the warehouse for every shelf that holds stock: open a session (mode: shared): wait until some replica takes our call: negotiate terms: "
	const root = "ledger volume has run out of free inodes today"
	for _, c := range []struct {
		body  any
		first string
	}{
		{fields{"msg": "request failed", "error": "price cart: " + middle + root}, "price cart"},
		{"ERROR price cart: " + middle + "read header bytes: check frame size: " + middle + root + ": /var/7", "price cart"},
		{"INFO failed to price: " + middle + middle + root, "failed to price"},
		{"sync stopped\njava.io.IOException: " + middle + root + "\n\tat a.B.c(B.java:1)", "IOException"},
	} {
		got := read(c.body)
		assert.Contains(t, got.words(), "ledger volume run out free inodes today", c.body)
		for _, title := range []string{got.title, got.line.Title} {
			assert.Regexp(t, "^"+c.first+": …: .*negotiate terms: "+root, title)
		}
		requireWellFormed(t, got)
	}
	assert.Equal(t, "ioexception ledger volume run out free inodes today", read("java.io.IOException: "+middle+root).cause())
	assert.Regexp(t, "^very long .*…: disk gone$", read(strings.Repeat("very long ", 20)+"job: disk gone").title)
}

func TestARelayedMessageIsTheLine(t *testing.T) {
	const fatal, notice = "PHP Fatal error:  Out of memory", "PHP message: PHP Warning:  Undefined variable $a in /srv/a.php on line 3"
	const tail = `" while reading upstream, client: 192.0.2.7, server: a`
	for body, want := range map[string]string{
		`[error] 1#1: *7 FastCGI sent in stderr: "PHP message: ` + fatal + tail:                                               "PHP Fatal error: Out of memory",
		`[error] 1#1: *7 FastCGI sent in stderr: "` + notice + "; PHP message: " + fatal + "\nStack trace:\n#0 {main}" + tail: "PHP Fatal error: Out of memory",
		`[error] 1#1: *7 FastCGI sent in stderr: "ne 2` + "\n" + notice + "\nPHP message: " + fatal + tail:                    "PHP Fatal error: Out of memory",
		`[proxy_fcgi:error] [client 192.0.2.7:80] AH01071: Got error 'PHP message: ` + fatal + "'":                            "PHP Fatal error: Out of memory",
		`[error] 1#1: *7 FastCGI sent in stderr: "Primary script unknown` + tail:                                              "Primary script unknown",
		`[error] 1#1: *7 FastCGI sent in stderr: "; PHP message: PHP Warn` + tail:                                             "",
		`[error] 1#1: *7 FastCGI sent in stderr: "rv/a.php on line 3` + tail:                                                  "",
	} {
		got := read(body)
		assert.Equal(t, want, got.line.Title, body)
		assert.Equal(t, ByClient, got.CountedBy, body)
	}
	assert.Equal(t, "PHP Fatal error: Out of memory", read(`WARNING: [pool www] child 7 said into stderr: "NOTICE: PHP message: `+fatal+`"`).title)
	for _, text := range []string{`backup failed, stderr: ""`, `backup failed, stderr: "no such bucket here"`} {
		assert.Equal(t, text, read(text).title, "a message of its own is no wrapper")
	}
}
