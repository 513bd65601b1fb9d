package record

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

func TestAPrefixIsNoPartOfALine(t *testing.T) {
	const text = "Stock ledger is behind"
	want := read("ERROR " + text).line
	for _, layout := range []string{
		"2026-03-01 08:00:00,120 ERROR [main] %s",
		"08:00:00.120 [http-nio-8080-exec-1] ERROR com.acme.Stock - %s",
		"2026-03-01T08:00:00.120Z ERROR 1 --- [shop] [     task-3] c.a.stock.Ledger     : %s",
		"08:00:00.120 ERROR c.a.Ledger#72 TraceID: 6f3cbf058c276554 SpanID: 431a49c0a7d125bd %s",
		"2026-03-01 08:00:00.120 311 ERROR shop.stock [req-7c9e6679-7425 ab12 - main main] [item: 42] %s",
		"2026-03-01 08:00:00,120 - stock - ERROR - %s",
		"2026-03-01 08:00:00.120 | ERROR    | shop.stock:sync:42 - %s",
		"ERROR:root:%s",
		"ERROR [2026-03-01 08:00:00,120] com.acme.Stock: %s",
		"[2026-03-01 08:00:00,120: ERROR/Worker-2] %s",
		"[2026-03-01 08:00:00] production.ERROR: %s []",
		"[2026-03-01T08:00:00,120][ERROR][c.a.Ledger   ] [node-1] %s",
		"[Sun Mar 01 08:00:00.1 2026] [proxy:error] [pid 1:tid 2] %s",
		"[08:00:00 ERR] %s",
		"E, [2026-03-01T08:00:00.1 #12] ERROR -- : %s",
		`E0301 08:00:00.120000       1 sync.go:7] "%s" pod="a/b"`,
		"2026-03-01T08:00:00.120Z\terror\tstock/sync.go:12\t%s\t{\"zone\": \"north\"}",
		"2026-03-01T08:00:00Z ERROR request{id=5}: shop::stock: %s",
		"2026-03-01T08:00:00.1Z stderr F ERROR %s",
		"2026-03-01 08:00:00.120 UTC [77] app@shop ERROR:  %s",
		`2026/03/01 08:00:00 [error] 31#31: *77 %s, client: 192.0.2.1, server: shop, request: "GET /a HTTP/1.1"`,
		"Mar  1 08:00:00 web1 stock[812]: ERROR %s",
		"<131>1 2026-03-01T08:00:00Z web1 stock 812 - - ERROR %s",
		"fail: Shop.Stock.Ledger[0]\n      %s",
		"Mar 01, 2026 8:00:00 AM com.acme.Stock sync\nSEVERE: %s",
		"\x1b[31mERROR\x1b[0m %s",
		"ERROR %s, shelf: 4, aisle: north",
		`time=2026-03-01T08:00:00Z level=error msg="%s" zone=north`,
		`{"level":50,"msg":"%s","zone":"north"}`,
		`{"log":"ERROR [main] %s\n","stream":"stderr"}`,
	} {
		got := read(fmt.Sprintf(layout, text))
		assert.Equal(t, text, got.title, layout)
		assert.Equal(t, want.Key, got.line.Key, layout)
		assert.Equal(t, want.Fingerprint, got.line.Fingerprint, layout)
	}
}

func TestTheStartOfAMessageIsNoPrefix(t *testing.T) {
	for _, text := range []string{
		"3 retries failed", "config.yaml is missing", "Servlet.service() gave up", "checkout failed - gateway down", "10.0.3.7:5432 refused us",
		"[pay][Order not found][id: 4]", "SQLSTATE[08006] [7] no server", "ORA-00001 - not unique", "Timeout: gateway",
	} {
		assert.Equal(t, text, read("08:00:00 ERROR "+text).title)
		assert.Equal(t, text, read(text).title)
	}
}

func TestTitlesAndWords(t *testing.T) {
	const wrapper = "Servlet.service() for servlet [main] threw exception [Request processing failed; nested exception is %s] with root cause"
	const python = "Traceback (most recent call last):\n  File \"a.py\", line 1, in x\n    f()\nNoStock: shelf is empty"
	for _, c := range []struct{ body, title, words, cause string }{
		{"Connection refused: Redis pool 'cache-eu' for order 4711", "Connection refused: Redis pool '<*>' for order <*>", "connection refused redis pool order", ""},
		{"job 7c9e6679-dead-40de-b4be-e07fc1f90ae7 on web-7d9f8c-xkqzp uses ipv6", "job <*> on web-<*> uses ipv6", "job web uses ipv6", ""},
		{"sent 1, 2, 3 to zone=north today", "sent <*> to zone=<*> today", "sent today", ""},
		{`{"msg":"save failed","error":"disk full"}`, "save failed: disk full", "save failed", "disk full"},
		{"msg=\"request failed\" err=disk is full n=1", "disk is full", "request failed", "disk full"},
		{`{"msg":"job ended","outcome":"timed out"}`, "job ended: timed out", "job ended", "timed out"},
		{`{"action":"refund","zone":"north"}`, "refund north", "refund north", ""},
		{fmt.Sprintf(wrapper, "java.lang.IllegalStateException: closed"), "IllegalStateException: closed", "servlet service main threw exception request processing failed nested", "illegalstateexception closed"},
		{"sync stopped\njava.io.IOException: outer\n\tat a.B.c(B.java:1)\nCaused by: java.net.SocketException: Broken pipe\n\t... 9 more", "sync stopped: SocketException: Broken pipe", "sync stopped", "socketexception broken pipe"},
		{"Unhandled exception. System.Exception: outer\n ---> System.IO.IOException: disk gone\n   at A.B() in x.cs:line 1", "IOException: disk gone", "unhandled exception", "ioexception disk gone"},
		{"Cannot price: cart is None: TypeError: cart is None", "TypeError: cart is None", "cannot price", "typeerror cart none"},
		{"sync stopped: IOError: disk gone", "sync stopped: IOError: disk gone", "sync stopped", "ioerror disk gone"},
		{python, "NoStock: shelf is empty", "", "nostock shelf empty"},
		{"08:00:00 ERROR shop.views Cannot price" + strings.ReplaceAll("\n"+python, "\n", "\n08:00:00 ERROR shop.views "), "Cannot price: NoStock: shelf is empty", "cannot price", "nostock shelf empty"},
		{"panic: nil map\n\ngoroutine 1 [running]:\nmain.main()\n\t/app/main.go:8 +0x1d\nexit status 2", "panic: nil map", "panic nil map", ""},
		{"select " + strings.Repeat("`a`.`b`, ", 60) + "1 from `a` where id = 7 - Too many connections", "Too many connections", "too many connections", ""},
		{"Lock wait timeout (SQL: UPDATE carts SET total = 3)", "Lock wait timeout (SQL: <*>)", "lock wait timeout sql", ""},
		{"no shelf left pick_shelf /srv/shop/stock.py:12", "no shelf left", "no shelf left", ""},
		{"no shelf left in /srv/a.php on line 12", "no shelf left", "no shelf left", ""},
		{"no shelf left at lib/a.rb:12", "no shelf left", "no shelf left", ""},
		{"typo in /etc/a.conf on line 12", "typo in /etc/a.conf on line <*>", "typo etc conf line", ""},
		{"open() \"/srv/\n/.env\" failed, client: ::1, server: a", `open() "<*>" failed`, "open failed", ""},
		{"no user 'ann\r\n' here", "no user '<*>' here", "no user here", ""},
		{"4F2A1C: to=<a@b.example>, delay=3, status=deferred (no route to host)", "deferred (no route to host)", "", "deferred no route host"},
		{"backup result=failed (disk full) took=3", "backup: failed (disk full)", "backup", "failed disk full"},
		{"[getRoutesByRouteIds] findAllByIdAndAgeOrTag", "findAllByIdAndAgeOrTag", "findallbyidandageortag", ""},
		{"[getRoutesByRouteIds][no route]", "[getRoutesByRouteIds][no route]", "getroutesbyrouteids no route", ""},
		{`192.0.2.1 - - "HEAD /a HTTP/1.1" 200 1`, "Successful HEAD requests", "head", ""},
		{"支付失败 42", "支付失败 <*>", "支付 付失 失败", ""},
	} {
		got := read(c.body)
		assert.Equal(t, c.title, got.line.Title, c.body)
		assert.Equal(t, strings.TrimSpace(c.words+" "+c.cause), got.words(), c.body)
		assert.Equal(t, len(strings.Fields(c.cause)), got.line.Cause, c.body)
	}
	assert.Equal(t, "pool 'eu' lacks order 4711", read("WARN pool 'eu' lacks order 4711").title)
	long := read(strings.Repeat("very long ", 40)).title
	assert.LessOrEqual(t, utf8.RuneCountInString(long), 160)
	assert.True(t, strings.HasSuffix(long, "…"))
	assert.True(t, read("ERROR request failed").line.Vague)
	assert.False(t, read("ERROR refund failed").line.Vague)
}

func TestErrorCodesAreWordsAndIDsAreNot(t *testing.T) {
	for layout, codes := range map[string][2]string{
		"statement failed: ORA-%s": {"12541", "00001"}, "%s duplicate key error": {"E11000", "E11001"}, "SQLSTATE[%s] no luck": {"08006", "23P01"},
		"ERROR connect: errno %s": {"111", "110"}, "worker left with exit code %s": {"137", "1"}, "upstream returned %s": {"502", "429"},
		`{"msg":"query failed","err":{"code":%s}}`: {"1045", "1213"}, "open failed errno=%s": {"13", "28"},
	} {
		a, b := read(fmt.Sprintf(layout, codes[0])).line, read(fmt.Sprintf(layout, codes[1])).line
		assert.Contains(t, a.Words, strings.ToLower(codes[0]), layout)
		assert.Contains(t, a.Title, codes[0], layout)
		assert.NotEqual(t, a.Key, b.Key, layout)
		assert.NotEqual(t, a.Fingerprint, b.Fingerprint, layout)
	}
	for layout, ids := range map[string][2]string{
		"ERROR order ORD-%s is stuck": {"12541", "00001"}, "ERROR no seat on train: %s]": {"G1234", "D1345"}, "ERROR wrong verification code %s": {"1234", "9876"},
		"ERROR failed after %s ms": {"500", "404"}, "granted %s": {"QwE-rTyUi_OpAsx3kd-lfJKdsLLwqZx", "bnM_kLo-PPqa9zXe-WvcRtYhjUiKmn"},
	} {
		assert.Equal(t, read(fmt.Sprintf(layout, ids[0])).Kind, read(fmt.Sprintf(layout, ids[1])).Kind, layout)
	}
}

func TestScriptsWithoutSpaces(t *testing.T) {
	for _, text := range []string{"ไม่สามารถเชื่อมต่อกับฐานข้อมูลได้", "ການເຊື່ອມຕໍ່ຖານຂໍ້ມູນລົ້ມເຫຼວ", "ការតភ្ជាប់មូលដ្ឋានទិន្នន័យបរាជ័យ", "数据库连接超时"} {
		line := read(text).line
		assert.Equal(t, text, line.Title)
		assert.Equal(t, message.Trouble, line.Band, text)
		assert.Greater(t, len(line.Words), 2, text)
		for _, word := range line.Words {
			assert.Contains(t, text, word)
		}
	}
}

func TestLoneFramesSayNothing(t *testing.T) {
	for _, frame := range []string{
		"Traceback (most recent call last):", `  File "/app/a.py", line 3, in run`, "    return view(request)", "    total = price * 2", "    ^^^^^^",
		"\tat com.acme.Cart.total(Cart.java:41)", "\t... 12 more", "    at async run (/app/a.js:1:2)", "   at Shop.Cart.Total() in Cart.cs:line 41",
		"goroutine 7 [running]:", "main.(*Cart).Total(0xc000012345, {0x1, 0x2})", "\t/app/cart.go:41 +0x1d", "#0 /srv/a.php(12): run()",
		"app/a.rb:3:in `run'", "rack (3.0.8) lib/rack.rb:3:in 'Rack#call'", "#1 /srv/a.ph", "#2 [internal function]: run()", "  thrown in /srv/a.php on line 3",
		"PHP   1. {main}() /srv/a.php:0", "\tfrom /app/a.rb:3:in `run'", `08:00:00 ERROR shop.views   File "/app/a.py", line 3, in run`,
	} {
		assert.Zero(t, read(frame).line.Key, frame)
	}
	for _, text := range []string{"jinja2.exceptions.TemplateNotFound: a.html", "Caused by: java.io.IOException: gone", "KeyError: 'id'", "Errno::ENOENT: no file"} {
		line := read(text).line
		assert.Len(t, line.Words, line.Cause, text)
		assert.Equal(t, message.Error, line.Severity, text)
	}
	assert.NotZero(t, read("at least one replica is behind").line.Key)
}

func TestSeverityAndBand(t *testing.T) {
	type grade struct {
		severity int32
		band     message.Band
	}
	for want, bodies := range map[grade][]any{
		{message.Info, message.Routine}: {"basket loaded", "INFO done timeout=30", "INFO no errors", "INFO exit code 0", "stack trace saved", fields{"msg": "queued", "priority": 1}},
		{message.Info, message.Suspect}: {"INFO upload failed", "INFO lost link, retrying", "info: cart not found", fields{"MESSAGE": "can't connect", "PRIORITY": "6"}},
		{message.Info, message.Trouble}: {"INFO upstream returned 502", `INFO "GET /a HTTP/1.1" 404 0`},
		{message.Warn, message.Trouble}: {"[warn] slow disk", "upload failed", "Warning: slow disk", fields{"MESSAGE": "slow disk", "PRIORITY": "4"}, `{"levelno":30,"msg":"slow"}`},
		{message.Error, message.Trouble}: {
			"SEVERE: gone", "Error connecting to db", "upstream returned 503", "Started GET \"/a\"\nCompleted 500 Internal Server Error in 5ms",
			fields{"MESSAGE": "gone", "PRIORITY": "3"},
			fields{"MESSAGE": "ERROR gone", "PRIORITY": "6"},
			"Exception in thread \"main\" java.io.IOException",
		},
	} {
		for _, body := range bodies {
			line := read(body).line
			assert.Equal(t, want, grade{line.Severity, line.Band}, body)
		}
	}
}

func TestTheCollectorsOwnAttributesSayNothing(t *testing.T) {
	const body = "2026-03-01 08:00:00,123 ERROR ledger is gone"
	want := read(body).line
	for _, name := range []string{"log.file.path", "code.file.path", "log.record.original", "process.executable.path"} {
		got := readRecord(body, fields{name: "/var/log/pods/shop_billing-api-x_uid/billing-api/error/0.log", "log.iostream": "stderr"}).line
		assert.Equal(t, want.Key, got.Key, name)
		assert.Equal(t, want.Fingerprint, got.Fingerprint, name)
	}
}

func TestRecordsOfSDKs(t *testing.T) {
	want := read("Pay 3 failed: card gone")
	for _, got := range []result{
		readRecord("Pay {Amount:C} failed: {Message}", fields{"Amount": 3, "Message": "card gone"}),
		readRecord("Pay 3 failed: card gone", fields{"{OriginalFormat}": "Pay {Amount} failed: {Why}", "Amount": 3, "Why": "card gone"}),
		read(`{"@mt":"Pay {Amount} failed: {@Why}","Amount":3,"Why":"card gone"}`),
		read(fields{"MessageTemplate": "Pay {Amount} failed: {Why}", "Properties": fields{"Amount": 3, "Why": "card gone"}}),
	} {
		assert.Equal(t, want.title, got.title)
		assert.Equal(t, want.Kind, got.Kind)
	}
	for _, attributes := range []fields{
		{"exception.type": "java.io.IOException", "exception.message": "disk gone"},
		{"exception.stacktrace": "java.io.IOException: disk gone\n\tat a.B.c(B.java:1)"},
		{"err": fields{"type": "IOException", "message": "disk gone", "stack": "IOException: disk gone\n    at f (a.js:1:2)"}},
	} {
		got := readRecord("unhandled error", attributes)
		assert.Equal(t, "IOException: disk gone", got.title)
		assert.Regexp(t, "^unhandled error\n.*IOException: disk gone$", got.example)
	}
	assert.Contains(t, read("failed\n"+strings.Repeat("\tat a.B.c(B.java:1)\n", 99)+"Caused by: a.IOException: gone").example, "IOException: gone")
}

func TestSecretsAreInNoLine(t *testing.T) {
	for _, c := range []struct {
		body       any
		attributes fields
	}{
		{body: "cannot reach postgres://shop:Walrus@db/shop"},
		{body: "cannot reach amqp://shop:a=walrus@b@mq:5672"},
		{body: "dial shop:walrus@tcp(db) failed"},
		{body: "login password=walrus refused"},
		{body: "login refused, password: walrus"},
		{body: `bad config {'api_key': 'walrus'} given`},
		{body: "Server=db;Password=big walrus;Database=x failed"},
		{body: "denied for Authorization: Basic walrus"},
		{body: "granted bearer walrus"},
		{body: "bad jwt eyJhbGciOi.walrus.sig"},
		{body: "GET /a?token=walrus failed: pool empty"},
		{body: "bounce from ann.walrus@clinic.example"},
		{body: `192.0.2.1 - - "GET /users/walrus@clinic.example HTTP/1.1" 500 1`},
		{body: fields{"authorization": "Bearer walrus", "zone": "north"}},
		{body: fields{"msg": "upload failed", "error": "secret=walrus is wrong"}},
		{body: "no cart for walrus user_id=walrus"},
		{"no cart for walrus", fields{"user.id": "walrus"}},
		{"login with {Password} failed", fields{"Password": "walrus"}},
	} {
		got := readRecord(c.body, c.attributes)
		assert.NotZero(t, got.line.Key, c.body)
		assert.NotContains(t, strings.ToLower(fmt.Sprint(*got.line, got.title)), "walrus", c.body)
	}
	for _, text := range []string{"invalid token: signature is wrong", "password expired for tenant", "unit getty@tty1.service failed"} {
		assert.Equal(t, text, read(text).title)
	}
}

func TestIgnoredTermsAndTextAttributes(t *testing.T) {
	r := New(Options{IgnoreTerms: []string{"Redis", "chatty-probe"}, TextAttributes: []string{"db.system"}})
	assert.Equal(t, "down maria", readWith(r, nil, recordOf("redis down", fields{"db.system": "maria"})).words())
	assert.Zero(t, readWith(r, nil, recordOf("ERROR chatty probe 7", nil)).line.Key)
}

func TestPosts(t *testing.T) {
	r := New(Options{Microblog: true})
	for text, want := range map[string]string{
		"A 5.9 earthquake struck eastern Turkey.":    "5.9 earthquake struck eastern turkey",
		"RT @News_Desk: #Jobs alert, #jobs#retail #": "@news_desk #jobs alert #retail",
		"Apple hits $500B; 1,200 staff at 10:30.":    "apple hits 500b 1,200 staff 10:30",
		"It’s Turkey’s 'worst' day, isn't it":        "turkey worst day",
		"ERROR: warning lifted":                      "error warning lifted",
		"photo:https://t.co/Ab1 (www.example.com)":   "photo",
		"pic.example.com/Ab1 snow/rain 5.9/10":       "snow rain 5.9 10",
		"Éruption🌋ВУЛКАН \x1b[31mash\xff":            "éruption вулкан ash",
		"東京地震":                              "東京 京地 地震",
		"ありがとう":                             "ありがとう",
		strings.Repeat("ha", 40) + " funny": "funny",
		"":                                  "",
	} {
		assert.Equal(t, want, readWith(r, nil, recordOf(text, nil)).words(), "%q", text)
	}
}
