package record

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

func TestJSONBodies(t *testing.T) {
	for body, want := range map[string]string{
		`{"msg":"tab\tand \"a long odd quote\" \\","next":"word"}`:                      "tab long odd quote",
		`{"msg":"smile \ud83d\ude00 \u00c9t\u00e9 \uZZ"}`:                               "smile été uzz",
		`{"level":"warn","msg":"cut in the midd`:                                        "cut midd",
		`{"a":{"a":{"a":{"a":{"a":{"a":{"a":{"a":{"a":"deep]"}}}}}}}},"msg":"reached"}`: "reached",
		`{"body":"what a user wrote","msg":"saved"}`:                                    "saved",
		`{"log":"{\"msg\":\"inner\"}"}`:                                                 "inner",
	} {
		assert.Equal(t, want, read(body).words(), body)
	}
}

func TestTheSameUserInEveryForm(t *testing.T) {
	want := readRecord("hello", fields{"user.id": "1042"})
	for name, got := range map[string]result{
		"integer":   readRecord("hello", fields{"user_id": 1042, "client.address": "192.0.2.1"}),
		"double":    readRecord("hello", fields{"userId": 1042.0}),
		"nested":    readRecord("hello", fields{"user": fields{"id": 1042}}),
		"JSON":      readRecord(`{"userId":1042}`, fields{"session.id": "other"}),
		"map":       read(fields{"user_id": "1042"}),
		"logfmt":    read("[ctx.user.id=1042] hello"),
		"resource":  readWith(New(defaults()), fields{"user.id": 1042}, recordOf("hello", nil)),
		"the first": readWith(New(defaults()), fields{"user.id": 3}, recordOf("user_id=2", fields{"user.id": 1042})),
	} {
		assert.Equal(t, want.User, got.User, name)
		assert.Equal(t, "user.id", got.CountedBy, name)
	}
	assert.NotEqual(t, want.User, read("user_id=1043").User)
	assert.Equal(t, "user.hash", readRecord("hello", fields{"user.hash": "ab"}).CountedBy)
	assert.Equal(t, "no cart for <*> in 10420", readRecord("no cart for 1042 in 10420", fields{"user.id": 1042}).anonymous)
}

func TestWithoutAUser(t *testing.T) {
	traced := recordOf("hello client: 192.0.2.1", fields{"process.user.id": 1000, "user_id": "anonymous"})
	traced.SetTraceID([16]byte{15: 7})
	got := readWith(New(defaults()), fields{"process.user.id": 1000}, traced)
	assert.Equal(t, message.ByTrace, got.CountedBy)
	for _, body := range []string{`{"traceId":"0000000000000007"}`, "08:00:00 INFO TraceID: 0000000000000007 hello"} {
		assert.Equal(t, got.User, read(body).User, body)
	}
	assert.Equal(t, message.ByRecord, read("superuser_id=7").CountedBy)
}

func TestTraceIDsThatAreCountersAreDifferentUsers(t *testing.T) {
	r, users := New(defaults()), map[uint32]bool{}
	for i := range 1024 {
		record := recordOf("hello", nil)
		record.SetTraceID([16]byte{7: byte(1 + i/32), 15: byte(i % 32)})
		users[readWith(r, nil, record).User] = true
	}
	assert.Len(t, users, 1024)
}

func TestTimesAndDigests(t *testing.T) {
	digest := func(host, body string, at, observed pcommon.Timestamp) uint64 {
		r, res, record := New(defaults()), pcommon.NewResource(), recordOf(body, nil)
		res.Attributes().PutStr("host.name", host)
		record.SetTimestamp(at)
		record.SetObservedTimestamp(observed)
		r.SetResource(res)
		r.Add(record)
		assert.EqualValues(t, observed, r.Batch().Messages[0].Observed)
		assert.EqualValues(t, max(at, observed), r.Batch().Messages[0].Time)
		return r.Batch().Digest()
	}
	first := digest("a", "order 1", 5, 0)
	assert.Equal(t, first, digest("a", "order 1", 5, 0))
	digests := map[uint64]bool{}
	for _, d := range []uint64{
		digest("a", "order 1", 5, 0), digest("b", "order 1", 5, 0), digest("a", "order 2", 5, 0), digest("a", "order 1", 6, 0),
		digest("a", "order 1", 5, 4), digest("a", "order 1", 0, 7), digest("a", "order 1", 0, 0), digest("a", "order 2", 0, 0),
	} {
		digests[d] = true
	}
	assert.Len(t, digests, 8)
}

func TestServices(t *testing.T) {
	r := New(defaults())
	for _, c := range []struct {
		resource fields
		body     any
	}{
		{fields{"service.name": "cart", "k8s.deployment.name": "other"}, `{"service":"other","msg":"hello"}`},
		{fields{"service.name": "unknown_service:node", "k8s.deployment.name": "cart"}, "hello"},
		{fields{"service.name": "unknown_service"}, "hello service=cart"},
		{nil, fields{"MESSAGE": "hello", "_SYSTEMD_UNIT": "cart.service", "SYSLOG_IDENTIFIER": "cart"}},
	} {
		assert.Equal(t, "cart", readWith(r, c.resource, recordOf(c.body, nil)).line.Service, c)
	}
	assert.NotEqual(t, read("hello service=cart").Kind, read("hello service=mail").Kind)
	got := readWith(r, fields{"service.name": "cart", "replica": 2, "user.id": "ada", "args": []any{"x"}}, recordOf("hello", nil))
	assert.ElementsMatch(t, []string{"service.name=cart", "replica=2"}, got.attributes)
}

func TestExampleOfAMap(t *testing.T) {
	body := fields{"msg": "say \"hi\"\n", "n": 1.5, "list": []any{true, nil}}
	var got fields
	require.NoError(t, json.Unmarshal([]byte(read(body).example), &got))
	assert.Equal(t, body, got)
}

func TestARememberedOutlineChangesNothing(t *testing.T) {
	layouts := []string{
		"ERROR order # failed", "upstream returned #", "worker left with exit code #", "ERROR ORA-#", "hello user_id=#", "hello user_id=u#x", "service=api-# up",
		`{"level":#,"msg":"hello","status":#}`, `08:00:00 "GET /a/# HTTP/1.1" # 1`, "login from 192.0.2.#", "no file, client: #.0.0.1, server: a",
		"08:00:00 INFO TraceID: 1a2b3c4d5e6f# go", "pod ipv# s#", "sent # with status=# in # ms",
	}
	numbers := []string{"0", "1", "6", "30", "50", "127", "137", "200", "404", "503", "1045", "9999", "12541"}
	random, used := rand.New(rand.NewPCG(1, 0)), New(defaults())
	for range 3000 {
		body := layouts[random.IntN(len(layouts))]
		for strings.Contains(body, "#") {
			body = strings.Replace(body, "#", numbers[random.IntN(len(numbers))], 1)
		}
		record := recordOf(body, nil)
		record.SetSeverityNumber([]plog.SeverityNumber{0, plog.SeverityNumberDebug, plog.SeverityNumberInfo}[random.IntN(3)])
		if record.SeverityNumber() == plog.SeverityNumberInfo {
			record.SetTraceID([16]byte{15: byte(1 + random.IntN(9))})
		}
		require.Equal(t, readWith(New(defaults()), nil, record).Message, readWith(used, nil, record).Message, "%s %s", record.SeverityNumber(), body)
	}
}

func TestHugeAndDeepBodies(t *testing.T) {
	const huge, deep = 4 << 20, 10_000
	nestedMap, nestedSlice := plog.NewLogRecord(), plog.NewLogRecord()
	for i, m, s := 0, nestedMap.Body(), nestedSlice.Body(); i < deep; i++ {
		m, s = m.SetEmptyMap().PutEmpty("a"), s.SetEmptySlice().AppendEmpty()
	}
	wide := make([]any, 100_000)
	for i := range wide {
		wide[i] = "some words"
	}
	for name, record := range map[string]plog.LogRecord{
		"words":        recordOf(strings.Repeat("word ", huge/5), nil),
		"lines":        recordOf(strings.Repeat("a line\n", huge/7), nil),
		"Han":          recordOf(strings.Repeat("数据", huge/6), nil),
		"brackets":     recordOf(strings.Repeat("[a={'", huge/5), nil),
		"bytes":        recordOf(make([]byte, huge), nil),
		"JSON string":  recordOf(`{"msg":"`+strings.Repeat(`\n`, huge/2), nil),
		"JSON objects": recordOf(strings.Repeat(`{"a":`, deep)+"1"+strings.Repeat("}", deep), nil),
		"JSON arrays":  recordOf(`{"a":`+strings.Repeat(`[`, deep), nil),
		"wide":         recordOf(fields{"msg": wide}, fields{"error": wide}),
		"maps":         nestedMap,
		"slices":       nestedSlice,
	} {
		t.Run(name, func(t *testing.T) { requireWellFormed(t, readWith(New(defaults()), nil, record)) })
	}
}

func requireWellFormed(t *testing.T, got result) {
	require.LessOrEqual(t, max(len(got.example), len(got.anonymous)), message.MaxExampleBytes)
	require.LessOrEqual(t, len(got.line.Words), 36)
	require.LessOrEqual(t, got.line.Cause, len(got.line.Words))
	require.NotZero(t, got.line.Severity)
	for _, title := range []string{got.title, got.line.Title} {
		require.LessOrEqual(t, utf8.RuneCountInString(title), 160)
		require.True(t, utf8.ValidString(title) && !strings.ContainsAny(title, "\n\x1a\x1b"), "%q", title)
	}
	for _, word := range append(got.line.V1.Terms, got.line.Words...) {
		require.True(t, word != "" && utf8.ValidString(word) && word == strings.ToLower(word), "%q", word)
	}
}

var usualRecords = map[string]plog.LogRecord{
	"text":   recordOf("2026-03-01 08:00:00.120 INFO [main] c.a.Cart - Loaded cart 4711 with 3 items in 12 ms", fields{"enduser.id": 7}),
	"access": recordOf(`192.0.2.7 - - [01/Mar/2026:08:00:00 +0000] "GET /cart/4711 HTTP/1.1" 502 512 "-" "Mozilla/5.0 (X11)"`, nil),
	"JSON":   recordOf(`{"level":50,"msg":"mail to a@b.example failed\n\tat x.y(Y.java:1)\nCaused by: y","ctx":{"status":500}}`, nil),
	"map":    recordOf(fields{"msg": "соединение {Id}", "Id": 4}, fields{"exception.type": "IOError", "exception.message": "gone"}),
}

func TestAddAllocatesNothing(t *testing.T) {
	r, resource := New(defaults()), pcommon.NewResource()
	resource.Attributes().PutStr("service.name", "cart")
	assert.Zero(t, testing.AllocsPerRun(20, func() {
		r.SetResource(resource)
		for _, record := range usualRecords {
			r.Add(record)
		}
		r.Release()
	}))
}

func BenchmarkReader(b *testing.B) {
	for name, record := range usualRecords {
		r := New(defaults())
		b.Run(fmt.Sprint("Add/", name), func(b *testing.B) {
			for b.Loop() {
				r.Reset()
				r.Add(record)
			}
		})
		b.Run(fmt.Sprint("Line/", name), func(b *testing.B) {
			r.Add(record)
			for b.Loop() {
				r.Batch().Lines.Line(0)
			}
		})
	}
}

func FuzzBody(f *testing.F) {
	for _, seed := range []string{
		`{"a":[1,{"b":"\u00e9\ud83d"}],"msg":"{\"user_id\":1} {a}","stack":"x\n\tat y","service":"s"}`, `{"":`, `{"a":"\`, `{"a":[,`, `x="`, "\x1b[",
		`a=b c="d \" e" {"f":"g"} GET /h 502 ` + "\x1b[31m数据库ไม่พบ\n\tat x\nCaused by: é", "<131 - [a]", "<13>1 - [a] (b) TraceID: x.Y#1 |",
		"08:00:00 ERROR a.b [c 1] d: e.FError: u'g' select * from h - ORA-12541 password: 'i' j://k:l@m n@o.pq, client: ::1, r: s",
	} {
		f.Add(seed)
	}
	for _, layout := range accessLayouts {
		f.Add(strings.NewReplacer("CLIENT", "192.0.2.7", "PATH", "/a", "STATUS", "500").Replace(layout))
	}
	r, posts := New(defaults()), New(Options{Microblog: true})
	f.Fuzz(func(t *testing.T, body string) { requireReadable(t, r, posts, body) })
}

func TestAnyJumbleOfPiecesIsReadable(t *testing.T) {
	pieces := strings.Split(` ¦ ¦ ¦ ¦[¦]¦(¦)¦{¦}¦"¦'¦=¦:¦: ¦, ¦;¦|¦-¦ - ¦.¦/¦\¦@¦<¦>1¦<13>¦#¦?¦&¦_¦::¦://¦a¦u¦Ab¦1¦503¦ab12¦08:00:00¦2026-03-01¦192.0.2.1¦ERROR¦INFO¦Mar¦GET /¦`+
		`"GET /a HTTP/1.1"¦HTTP/¦msg=¦err=¦user_id=¦{"msg":"¦TraceID:¦stdout¦client: ¦ from ¦a.IOError¦at ¦select * from ¦password¦bearer ¦ORA-¦code ¦é¦数¦ไม่¦`+
		`PHP message: ¦PHP Fatal¦ sent in stderr: "¦ on line 3¦ in /a.py¦:in ¦status=failed (¦`+
		"QwErTyUiOpAs3kdLfJ¦\n¦\t¦\r¦\x1b[¦\x1a¦\xff¦    ", "¦")
	random, r, posts := rand.New(rand.NewPCG(2, 0)), New(defaults()), New(Options{Microblog: true})
	for range 3000 {
		var body strings.Builder
		for range 1 + random.IntN(14) {
			body.WriteString(pieces[random.IntN(len(pieces))])
		}
		require.NotPanics(t, func() { requireReadable(t, r, posts, body.String()) }, "%q", body.String())
	}
}

func requireReadable(t *testing.T, r, posts *Reader, body string) {
	first := readWith(r, nil, recordOf(body, nil))
	requireWellFormed(t, first)
	requireWellFormed(t, readWith(posts, nil, recordOf(body, nil)))
	requireWellFormed(t, readWith(r, nil, recordOf("failed {a}", fields{"error": body, "a": body, "url": body, "status": 500, "user.id": "a"})))
	require.Equal(t, first.line.Key, readWith(r, nil, recordOf([]byte(body), nil)).line.Key, "%q", body)
	debug := recordOf(body, nil)
	debug.SetSeverityNumber(plog.SeverityNumberDebug)
	for range 3 { // its outline is learned, and then its stencil
		readWith(r, nil, debug)
	}
}
