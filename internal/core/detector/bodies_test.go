package detector_test

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/testkit/story"
)

// A format writes a line as some logger would. Each carries the level and the user in its own way.
type format func(r *story.Request, level, text string) story.Line

func bodyf(layout string) format {
	return func(r *story.Request, level, text string) story.Line {
		return story.Line{Body: fmt.Sprintf(layout, r.At.Format("2006-01-02T15:04:05.000Z"), level, r.User+1, text)}
	}
}

var longPrefix = func() (fields string) {
	for i := range 60 {
		fields += fmt.Sprintf("label_%c%c=value%c%c ", 'a'+i/26, 'a'+i%26, 'a'+i/26, 'a'+i%26)
	}
	return fields
}()

var formats = map[string]format{
	"plain":       bodyf("%s %s [main] user_id=%d %s"),
	"logfmt":      bodyf(`ts=%s level=%s region=eu userId=%d msg=%q`),
	"json":        bodyf(`{"time":%q,"level":%q,"region":"eu","user":{"id":%d},"message":%q}`),
	"json in log": bodyf(`{"time":%q,"log":"{\"level\":\"%s\",\"user_id\":\"u%d\",\"msg\":\"%s\"}\n"}`),
	"colours":     bodyf("\x1b[90m%s\x1b[0m \x1b[1;31m%s\x1b[0m \x1b[36muser_id=\x1b[0m%d %s"),
	"long logfmt": bodyf(`ts=%s level=%s ` + longPrefix + `user_id=%d msg=%q`),
	"long prefix": bodyf(`%s %s [` + longPrefix + `user_id=%d] %s`),
	"map": func(r *story.Request, level, text string) story.Line {
		return story.Line{Edit: func(record plog.LogRecord) {
			_ = record.Body().SetEmptyMap().FromRaw(map[string]any{
				"log": map[string]any{"level": level}, "region": "eu", "message": text, "ctx": map[string]any{"user_id": float64(r.User + 1)},
			})
		}}
	},
	"bytes": func(r *story.Request, level, text string) story.Line {
		return story.Line{Edit: func(record plog.LogRecord) {
			record.Body().SetEmptyBytes().FromRaw(fmt.Appendf(nil, "%s user_id=%d %s", level, r.User+1, text))
		}}
	},
	"attributes": func(r *story.Request, level, text string) story.Line {
		return story.Line{Body: map[string]string{"INFO": "done", "ERROR": "request failed"}[level], Edit: func(record plog.LogRecord) {
			record.SetSeverityText(level)
			_ = record.Attributes().FromRaw(map[string]any{"enduser.id": r.User + 1, "exception.message": text, "region": "eu"})
		}}
	},
}

func TestBodiesAsApplicationsWriteThem(t *testing.T) {
	for name, format := range formats {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Rate, w.Usual = 2, []story.Behavior{func(r *story.Request) { r.Log(format(r, "INFO", "basket loaded")) }}
				w.Run(11 * minute)
				for user := range 20 {
					for range 2 {
						r := w.NewRequest(user)
						r.Log(format(r, "ERROR", "ledger quorum lost"))
					}
				}
				w.Run(11 * second)

				e := theTopic(t, w)
				assert.Equal(t, []string{"ledger", "quorum", "lost"}, e.Terms[:3])
				assert.Subset(t, []string{"request", "failed"}, e.Terms[3:])
				assert.Equal(t, "ledger quorum lost, 20 users (0 expected) since 09:11:00", e.Body)
				assert.EqualValues(t, plog.SeverityNumberError, e.Severity)
			}, story.Anonymous)
		})
	}
}

func TestStackTracesAndLanguages(t *testing.T) {
	javaFrames := strings.Repeat("\tat org.example.web.Dispatcher.invoke(Dispatcher.java:88)\n", 400)
	for name, c := range map[string]struct {
		body, title string
		terms       []string
	}{
		"java": {
			"Unhandled exception\norg.example.OrderException: saving went wrong\n" + javaFrames +
				"Caused by: java.net.SocketTimeoutException: handshake stalled\n" + javaFrames + "\t... 41 more",
			"SocketTimeoutException: handshake stalled",
			[]string{"sockettimeoutexception", "handshake"},
		},
		"python": {
			"Traceback (most recent call last):\n" + strings.Repeat("  File \"/srv/dispatcher.py\", line 12, in invoke\n    return invoke(order)\n", 30) +
				"ZeroDivisionError: division by zero\n",
			"ZeroDivisionError: division by zero",
			[]string{"zerodivisionerror"},
		},
		"go": {
			"panic: assignment to entry in nil map\n\ngoroutine 71 [running]:\nmain.(*dispatcher).invoke(0xc000012345)\n\t/src/dispatcher.go:41 +0x1d\n" +
				"created by net/http.(*Server).Serve in goroutine 1\n\t/src/server.go:3285 +0x4b4",
			"panic: assignment to entry in nil map",
			[]string{"assignment", "nil", "map"},
		},
		"ruby": {
			"PG::ConnectionBad (server closed unexpectedly):\n\napp/dispatcher.rb:12:in `invoke'\napp/dispatcher.rb:3:in `call'",
			"ConnectionBad (server closed unexpectedly)",
			[]string{"connectionbad"},
		},
		"php": {
			"PHP Fatal error:  Uncaught PDOException: server has gone away in /srv/dispatcher.php:12\nStack trace:\n#0 /srv/dispatcher.php(3): invoke()\n" +
				"#1 {main}\n  thrown in /srv/dispatcher.php on line 12",
			"PDOException: server has gone away",
			[]string{"pdoexception"},
		},
		"accents":  {"Échec du paiement : délai dépassé", "Échec du paiement : délai dépassé", []string{"échec", "délai"}},
		"cyrillic": {"Ошибка подключения к Redis: соединение отклонено", "Ошибка подключения к Redis: соединение отклонено", []string{"соединение", "redis"}},
		"chinese":  {"数据库连接失败，MySQL超时", "数据库连接失败，MySQL超时", []string{"连接", "mysql"}},
		"japanese": {"データベースへの接続に失敗しました (timeout)", "データベースへの接続に失敗しました (timeout)", []string{"データベース", "接続", "timeout"}},
		"escaped":  {`{"msg":"\u652f\u4ed8\u8d85\u65f6 caf\u00e9"}`, "支付超时 café", []string{"支付", "café"}},
		"invalid":  {"disk \xff\xfe quota\x00exceeded " + strings.Repeat("é", 600), "quota exceeded", []string{"quota"}},
	} {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Rate = 2
				w.Run(11 * minute)
				w.Run(minute, story.Fault(0.2, "orders", c.body))

				e := theTopic(t, w)
				assert.Subset(t, e.Terms, c.terms)
				assert.NotContains(t, e.Terms, "dispatcher", "frames make no terms")
				assert.Contains(t, e.Title, c.title)
				require.Len(t, e.Examples, 1)
				assert.True(t, utf8.ValidString(e.Examples[0]))
				assert.LessOrEqual(t, len(e.Examples[0]), 1024)
			})
		})
	}
}
