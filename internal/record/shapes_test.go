package record

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

// numbers spells a text as journald does when it has bytes that cannot be printed.
func numbers(text string) (list []any) {
	for _, b := range []byte(text) {
		list = append(list, float64(b))
	}
	return list
}

func TestRecordsOfReceivers(t *testing.T) {
	const text, coloured = "ERROR ledger is gone", "\x1b[31mERROR\x1b[0m ledger is gone"
	journal := func(said any) fields {
		return fields{"MESSAGE": said, "PRIORITY": "6", "SYSLOG_IDENTIFIER": "cart", "_TRANSPORT": "stdout", "__CURSOR": "s=ab;i=1", "_CMDLINE": "cart -v"}
	}
	converted := fields{"syslog.identifier": "cart", "journald._TRANSPORT": "stdout", "journald._SYSTEMD_UNIT": "cart.service", "journald.__CURSOR": "s=ab;i=1"}
	syslog := fields{"message": text, "appname": "cart", "hostname": "web1", "priority": 14, "facility": 1, "facility_text": "user", "proc_id": "81"}
	for name, c := range map[string]struct {
		resource   fields
		body       any
		attributes fields
		severity   plog.SeverityNumber
	}{
		"container":                  {fields{"k8s.container.name": "cart"}, text + "\n", fields{"log.iostream": "stderr", "logtag": "F", "log.file.path": "/var/log/pods/a/cart/0.log"}, 0},
		"journald":                   {body: journal(text)},
		"journald, bytes":            {body: journal(numbers(coloured))},
		"journald, converted":        {nil, text, converted, plog.SeverityNumberInfo},
		"journald, converted, bytes": {nil, numbers(coloured), converted, plog.SeverityNumberInfo},
		"journald, only a priority":  {nil, "ledger is gone", converted, plog.SeverityNumberError},
		"RFC 3164":                   {nil, "<14>Mar  1 08:00:00 web1 cart[81]: " + text, syslog, plog.SeverityNumberInfo},
		"RFC 5424":                   {nil, `<14>1 2026-03-01T08:00:00Z web1 cart 81 - [origin@1 zone="north" rack="a b"] ` + text, syslog, plog.SeverityNumberInfo},
	} {
		record := recordOf(c.body, c.attributes)
		record.SetSeverityNumber(c.severity)
		line := readWith(New(defaults()), c.resource, record).line
		assert.Equal(t, []any{"cart", message.Error, "ledger is gone"}, []any{line.Service, line.Severity, line.Title}, name)
	}
}

func TestErrorsOfLogBridges(t *testing.T) {
	exception := func(class, text, stack string) fields {
		return fields{"exception.type": class, "exception.message": text, "exception.stacktrace": stack, "code.function.name": "save", "code.line.number": 3}
	}
	const goFrames = "main.ReportError\n\t/app/main.go:12\nshop/cart.(*Cart).Save\n\tshop/cart/cart.go:40\nruntime.main\n\t/go/src/runtime/proc.go:283"
	for want, attributes := range map[string]fields{
		": SocketException: reset": exception("a.StoreException", "no luck", "a.StoreException: no luck\n\tat a.B.c(B.java:1)\nCaused by: java.net.SocketException: reset\n\t... 3 more\n"),
		": IOException: disk gone": exception("StoreException", "no luck",
			"Shop.StoreException: no luck\r\n ---> System.IO.IOException: disk gone\r\n   at A.B()\r\n   --- End of inner exception stack trace ---\r\n   at A.C()"),
		": OSError: [Errno 28] No space": exception("OSError", "28", "Traceback (most recent call last):\n  File \"a.py\", line 1, in x\n    f()\nOSError: [Errno 28] No space\n"),
		": TypeError: no cart":           {"stack": "TypeError: no cart\n    at save (/app/a.js:1:2)"},
		": write cart: disk gone":        exception("*fmt.wrapError", "write cart: disk gone", goFrames),
		"":                               {"stacktrace": goFrames},
	} {
		assert.Equal(t, "cannot save"+want, readRecord("cannot save", attributes).title)
	}
}

func TestAttributesHoldNoCredential(t *testing.T) {
	got := readWith(New(defaults()), fields{
		"process.command_line": "mysql -pwalrus", "container.command": "login walrus", "db.url": "postgres://shop:walrus@db/shop", "hook": "https://a.example/?token=walrus",
		"api.key": "walrus", "process.env.DB_PASSWORD": "walrus", "smtp.pass": "walrus", "flags": "--password=walrus", "owner": "walrus@clinic.example",
		"k8s.pod.name": "auth-7d9f8c6b5-xkqzp", "process.command": "/bin/cart", "service.name": "token", "db.host": "postgres://db/shop",
	}, recordOf("hello", nil))
	assert.ElementsMatch(t, []string{"k8s.pod.name=auth-7d9f8c6b5-xkqzp", "process.command=/bin/cart", "service.name=token", "db.host=postgres://db/shop"}, got.attributes)
}
