package record

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

var accessLayouts = map[string]string{
	"combined":   `CLIENT - bob [01/Mar/2026:08:00:00 +0000] "GET PATH?error=x HTTP/1.1" STATUS 404 "https://a.example/" "Mozilla/5.0 (X11)"`,
	"forwarded":  `10.0.0.1 - - [01/Mar/2026:08:00:00 +0000] "GET PATH HTTP/1.1" STATUS 5 "-" "curl/8" "CLIENT, 10.0.0.9"`,
	"own proxy":  `10.0.0.1 - - [01/Mar/2026:08:00:00 +0000] "GET PATH HTTP/1.1" STATUS 5 "-" "curl/8" "CLIENT, 10.0.0.1" rt=0.1 up="10.0.0.2"`,
	"followed":   `CLIENT - - [01/Mar/2026:08:00:00 +0000] "GET PATH HTTP/1.1" STATUS 5 "-" "curl/8" "172.16.0.5, CLIENT"`,
	"captured":   `10.0.0.1:33317 [01/Mar/2026:08:00:00.655] in app/s1 10/0/30/69/109 STATUS 500 - - ---- 1/1/1/1/0 0/0 {a.example|CLIENT} "GET PATH HTTP/1.1"`,
	"Azure":      `{"clientIP_s":"CLIENT","httpMethod_s":"GET","requestUri_s":"PATH","httpStatus_d":STATUS}`,
	"ALB":        `https 2026-03-01T08:00:00.1Z app/a/0a1b CLIENT:40112 10.0.0.1:80 0.000 0.001 0.000 STATUS - 34 401 "GET https://a.example:443PATH HTTP/1.1" "curl/8" - -`,
	"HAProxy":    `Mar  1 08:00:00 lb haproxy[14]: CLIENT:33317 [01/Mar/2026:08:00:00.655] in app/s1 10/0/30/69/109 STATUS 500 - - ---- 1/1/1/1/0 0/0 "GET PATH HTTP/1.1"`,
	"Envoy":      `[2026-03-01T08:00:00.310Z] "GET PATH HTTP/2" STATUS UF 154 0 226 100 "CLIENT" "curl/8" "a.example" "10.0.2.1:80"`,
	"IIS":        `2026-03-01 08:00:00 10.0.0.4 GET PATH - 443 - CLIENT Mozilla/5.0+(X11) https://a.example/ STATUS 0 0 15`,
	"CloudFront": "2026-03-01\t08:00:00\tLAX1\t404\tCLIENT\tGET\td1.cdn.example\tPATH\tSTATUS\t-\tMozilla/5.0",
	"Squid":      `1772352000.450 917 CLIENT TCP_MISS/STATUS 507 GET http://a.examplePATH - DIRECT/10.0.0.1 text/html`,
	"Gin":        `[GIN] 2026/03/01 - 08:00:00 | STATUS | 1.2ms | CLIENT | GET "PATH"`,
	"logfmt":     `at=info method=GET path="PATH" fwd="CLIENT" service=12ms status=STATUS`,
	"Traefik":    `{"ClientHost":"CLIENT","OriginStatus":200,"DownstreamStatus":STATUS,"RequestMethod":"GET","RequestPath":"PATH","level":"info","msg":""}`,
	"Cloudflare": `{"ClientIP":"CLIENT","ClientRequestMethod":"GET","ClientRequestURI":"PATH","EdgeResponseStatus":STATUS}`,
	"Caddy":      `{"msg":"handled request","request":{"remote_ip":"CLIENT","method":"GET","uri":"PATH?a=1"},"status":STATUS}`,
	"Google":     `{"httpRequest":{"requestMethod":"GET","requestUrl":"https://a.examplePATH","status":STATUS,"remoteIp":"CLIENT"}}`,
}

func TestAccessLogs(t *testing.T) {
	client := readRecord("hello", fields{"client.address": "192.0.2.7"})
	for name, layout := range accessLayouts {
		hit := func(path, status string) result {
			return read(strings.NewReplacer("CLIENT", "192.0.2.7", "PATH", path, "STATUS", status).Replace(layout))
		}
		failed, served := hit("/wishlist/12", "503"), hit("/home", "200")
		assert.Equal(t, "GET /wishlist/12 503", failed.title, name)
		assert.Equal(t, "GET /wishlist/<*> 503", failed.line.Title, name)
		assert.Equal(t, "503 wishlist", failed.words(), name)
		assert.Equal(t, 503, failed.line.Status, name)
		assert.Equal(t, message.Error, failed.line.Severity, name)
		assert.Equal(t, client.User, failed.User, name)
		assert.Equal(t, ByClient, served.CountedBy, name)
		assert.Equal(t, message.Routine, served.line.Band, name)
		assert.NotZero(t, served.line.Key, name)
		assert.Equal(t, served.Kind, hit("/help/error", "304").Kind, name)
	}
	got := readRecord("request errored", fields{"http.request.method": "GET", "url.path": "/cart", "http.response.status_code": 500})
	assert.Equal(t, "GET /cart 500", got.title)
}

func TestAFieldsNameGivesItsScale(t *testing.T) {
	for _, field := range []string{`"severityLevel":2`, `"level":4`, `"levelno":30`, `"level":40`, `"level":300`, `"severity_number":14`} {
		assert.Equal(t, message.Warn, read(`{"msg":"slow",`+field+`}`).line.Severity, field)
	}
}

func TestASentenceAboutAFileIsNoFrame(t *testing.T) {
	assert.Contains(t, read(`ERROR File "cart.json" not found`).title, "not found")
}

func TestAStatusWithACauseIsOnlyAWord(t *testing.T) {
	for _, body := range []string{"GET /cart returned 503: pool exhausted", `{"status":503,"path":"/cart","error":"pool exhausted"}`} {
		line := read(body).line
		assert.Zero(t, line.Status, body)
		assert.Subset(t, line.Words, []string{"503", "pool"}, body)
	}
	for _, body := range []string{"GET /cart took 502 ms", "imported 500 rows", "08:00:00.503 ready", "status 777"} {
		assert.Equal(t, message.Routine, read(body).line.Band, body)
	}
}

func TestTheClientThatALineNames(t *testing.T) {
	want := read(`192.0.2.7 - - "GET / HTTP/1.1" 200 1`).User
	for _, body := range []any{
		`[error] 1#1: *7 upstream 10.0.0.1:80 hung up, client: 192.0.2.7, server: a`, "[error] [client 192.0.2.7:555] no file", "Failed password for root from 192.0.2.7 port 22",
		"[BLOCK] IN=eth0 SRC=192.0.2.7 DST=10.0.0.4", "connect from unknown[192.0.2.7]",
		fields{"msg": "slow", "remote_addr": "[::ffff:192.0.2.7]:80"},
		fields{"msg": "slow", "remote_addr": "10.0.0.1", "x-forwarded-for": "192.0.2.7, 10.0.0.2"},
	} {
		got := read(body)
		assert.Equal(t, want, got.User, body)
		assert.NotContains(t, got.anonymous, "192.0.2.7", body)
		assert.Contains(t, got.example, "192.0.2.7", body)
	}
	assert.Equal(t, ByClient, read(`2001:db8::7 - - "GET / HTTP/1.1" 200 1`).CountedBy)
	for _, body := range []string{
		"10.0.3.7:5432 refused the connection", "no response to request from 10.0.3.7", "lost connection from 10.0.3.7:5432", "cannot connect to 10.0.3.7",
		`{"msg":"slow","remote_addr":"127.0.0.6:4000"}`,
	} {
		assert.Equal(t, message.ByRecord, read(body).CountedBy, body)
	}
}

func TestAClientAtTheEndOfALongText(t *testing.T) {
	want, long := read(`192.0.2.7 - - "GET / HTTP/1.1" 200 1`).User, strings.Repeat("and more ", 700)
	for _, level := range []string{"[error]", "[info]"} {
		for _, text := range []string{"script said " + long, "script said " + long[:900], "script died\nStack trace:\n#0 {main}\n  thrown", "script died\n" + long} {
			record := recordOf(level+" 1#1: *7 "+text+`, client: 192.0.2.7, server: a, request: "GET / HTTP/1.1"`, nil)
			assert.Equal(t, want, readWith(New(defaults()), nil, record).User, "%s %.30q", level, text)
			record.SetSeverityText(strings.Trim(level, "[]"))
			assert.Equal(t, want, readWith(New(defaults()), nil, record).User, "%s %.30q", level, text)
		}
	}
}

func TestLocalRequestsAreOneClient(t *testing.T) {
	for _, layout := range []string{
		`127.0.0.1 - - "GET /ID HTTP/1.1" 500 1`, `::1 - - [01/Mar/2026:08:00:00 +0000] "GET /ID HTTP/1.1" 500 1`,
		`- [01/Mar/2026:08:00:00 +0000] "GET /ID HTTP/1.1" 499 0 "-" "curl" "-"`, "[error] 1#1: *ID no file, client: 127.0.0.1, server: a",
	} {
		a, b := read(strings.ReplaceAll(layout, "ID", "1")), read(strings.ReplaceAll(layout, "ID", "2"))
		assert.Equal(t, ByClient, a.CountedBy, layout)
		assert.Equal(t, a.User, b.User, layout)
	}
}
