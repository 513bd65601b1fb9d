package read

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/term"
)

type result struct {
	message.Message
	terms, example string
	attributes     []string
	scanned        int
}

func readOne(resource map[string]any, record plog.LogRecord) result {
	r, res := New(Options{UserAttributes: DefaultUserAttributes(), TextAttributes: []string{"db.statement"}}), pcommon.NewResource()
	_ = res.Attributes().FromRaw(resource)
	r.SetResource(res)
	r.Add(record)
	b := r.Batch()
	var terms []string
	for _, t := range term.NewDescriber(false, nil).Describe(b.Text, b.Words, 0).Terms {
		terms = append(terms, t.Text)
	}
	return result{b.Messages[0], strings.Join(terms, " "), string(b.Records.AppendBody(nil, 0)), b.Records.Attributes(0), len(b.Text)}
}

func recordOf(body any, attributes map[string]any) plog.LogRecord {
	record := plog.NewLogRecord()
	_ = record.Body().FromRaw(body)
	_ = record.Attributes().FromRaw(attributes)
	record.SetTimestamp(1)
	return record
}

func TestJSONBodies(t *testing.T) {
	for body, want := range map[string]string{
		`{"zone":"north","error":"disk full","msg":"save failed","n":1.5,"ok":false}`:    "save failed disk full north",
		`{"err":{"type":"IOError","message":"broken pipe"},"tags":["red",{"a":"blue"}]}`: "ioerror broken pipe red blue",
		`{"http":{"status_code":503,"route":"/cart"}}`:                                   "503 cart",
		`{"msg":"tab\tand \"quote\" \\","next":"word"}`:                                  "tab quote word",
		`{"msg":"smile \ud83d\ude00 \u00c9t\u00e9 \uZZ"}`:                                "smile été uzz",
		`{"level":"warn","msg":"cut in the midd`:                                         "cut midd",
		`{"a":{"a":{"a":{"a":{"a":{"a":{"a":{"a":{"a":"deep]"}}}}}}}},"msg":"reached"}`:  "reached",
		`{} and {"not" json}`:        "not json",
		`{"msg":"first"} then prose`: "first prose",
	} {
		assert.Equal(t, want, readOne(nil, recordOf(body, nil)).terms, body)
	}
}

func TestAttributesThatHoldText(t *testing.T) {
	attributes := map[string]any{"error.type": "QuotaError", "code.function": "handle"}
	assert.Equal(t, "save failed quotaerror", readOne(nil, recordOf("save failed", attributes)).terms)
	assert.Equal(t, "quotaerror handle", readOne(nil, recordOf(nil, attributes)).terms, "without a body, all of them do")
	assert.Equal(t, "slow select stock", readOne(nil, recordOf("slow", map[string]any{"db.statement": "SELECT stock"})).terms)
	assert.Equal(t, "done 503", readOne(nil, recordOf("done", map[string]any{"http.response.status_code": 503})).terms)
}

func TestTheSameUserInEveryForm(t *testing.T) {
	want := readOne(nil, recordOf("hello", map[string]any{"user.id": "1042"}))
	require.Equal(t, "user.id", want.CountedBy)
	for name, got := range map[string]result{
		"integer":   readOne(nil, recordOf("hello", map[string]any{"user_id": 1042})),
		"double":    readOne(nil, recordOf("hello", map[string]any{"userId": 1042.0})),
		"nested":    readOne(nil, recordOf("hello", map[string]any{"user": map[string]any{"id": 1042}})),
		"JSON":      readOne(nil, recordOf(`{"userId":1042}`, map[string]any{"session.id": "other"})),
		"map":       readOne(nil, recordOf(map[string]any{"user_id": "1042"}, nil)),
		"logfmt":    readOne(nil, recordOf("user_id=1042", nil)),
		"resource":  readOne(map[string]any{"user.id": 1042}, recordOf("hello", nil)),
		"the first": readOne(map[string]any{"user.id": 3}, recordOf("user_id=2", map[string]any{"user.id": 1042})),
	} {
		assert.Equal(t, want.User, got.User, name)
		assert.Equal(t, "user.id", got.CountedBy, name)
	}
	assert.NotEqual(t, want.User, readOne(nil, recordOf("user_id=1043", nil)).User)
}

func TestWithoutAUser(t *testing.T) {
	traced := recordOf("hello", nil)
	traced.SetTraceID([16]byte{15: 7})
	assert.Equal(t, message.ByTrace, readOne(nil, traced).CountedBy)
	assert.Equal(t, readOne(nil, traced).User, readOne(nil, recordOf(`{"traceId":"0000000000000007"}`, nil)).User)

	record, later := recordOf("order 17", nil), recordOf("order 17", nil)
	later.SetTimestamp(2)
	first := readOne(nil, record)
	assert.Equal(t, message.ByRecord, first.CountedBy)
	assert.Equal(t, first.User, readOne(nil, record).User, "a copy is the same user")
	assert.NotEqual(t, first.User, readOne(nil, later).User)
	assert.NotEqual(t, first.User, readOne(nil, recordOf("order 18", nil)).User)
	assert.NotEqual(t, first.User, readOne(map[string]any{"host.name": "b"}, record).User)
}

func TestTraceIDsThatAreCountersAreDifferentUsers(t *testing.T) {
	users := map[uint32]bool{}
	for i := range 1024 {
		record := recordOf("hello", nil)
		record.SetTraceID([16]byte{7: byte(1 + i/32), 15: byte(i % 32)})
		users[readOne(nil, record).User] = true
	}
	assert.Len(t, users, 1024)
}

func TestSource(t *testing.T) {
	got := readOne(map[string]any{"service.name": "cart", "replica": 2, "user.id": "ada", "args": []any{"x"}}, recordOf("hello", nil))
	assert.Equal(t, "cart", got.Service)
	assert.ElementsMatch(t, []string{"service.name=cart", "replica=2"}, got.attributes)
	assert.Equal(t, "Mail", readOne(nil, recordOf(`{"service":"Mail","msg":"x\ny"}`, nil)).Service)
}

func TestExampleOfAMap(t *testing.T) {
	body := map[string]any{"msg": "say \"hi\"\n", "n": 1.5, "list": []any{true, nil}}
	var got map[string]any
	require.NoError(t, json.Unmarshal([]byte(readOne(nil, recordOf(body, nil)).example), &got))
	assert.Equal(t, body, got)
}

func TestHugeAndDeepBodiesCostBoundedWork(t *testing.T) {
	const huge, deep = 16 << 20, 10_000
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
		"bytes":        recordOf(make([]byte, huge), nil),
		"JSON string":  recordOf(`{"msg":"`+strings.Repeat(`\n`, huge/2), nil),
		"JSON objects": recordOf(strings.Repeat(`{"a":`, deep)+"1"+strings.Repeat("}", deep), nil),
		"JSON arrays":  recordOf(`{"a":`+strings.Repeat(`[`, deep), nil),
		"wide":         recordOf(map[string]any{"msg": wide}, map[string]any{"error": wide}),
		"maps":         nestedMap,
		"slices":       nestedSlice,
	} {
		got := readOne(nil, record)
		assert.Less(t, got.scanned, 32<<10, name)
		assert.LessOrEqual(t, len(got.example), message.MaxExampleBytes, name)
	}
}

func TestReadingAllocatesNothing(t *testing.T) {
	r, resource := New(Options{UserAttributes: DefaultUserAttributes()}), pcommon.NewResource()
	resource.Attributes().PutStr("service.name", "cart")
	records := []plog.LogRecord{
		recordOf(`12:00:00 WARN "GET /cart HTTP/1.1" 502 user_id=7 соединение`, map[string]any{"enduser.id": 7}),
		recordOf(`{"level":50,"msg":"failed\n\tat x\nCaused by: y","ctx":{"status":500}}`, nil),
		recordOf(map[string]any{"msg": "hello"}, nil),
	}
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		r.SetResource(resource)
		for _, record := range records {
			r.Add(record)
		}
		r.Release()
	}))
}

func FuzzBody(f *testing.F) {
	for _, seed := range []string{
		`{"a":[1,{"b":"\u00e9\ud83d"}],"msg":"{\"user_id\":1}","stack":"x\n\tat y","service":"s"}`, `{"":`, `{"a":"\`, `{"a":[,`, `{"a":{"b"`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, body string) {
		text, bytes := readOne(nil, recordOf(body, nil)), readOne(nil, recordOf([]byte(body), nil))
		require.Equal(t, text.terms, bytes.terms)
		var structured any
		if json.Unmarshal([]byte(body), &structured) == nil {
			require.LessOrEqual(t, len(readOne(nil, recordOf(structured, nil)).example), message.MaxExampleBytes)
		}
	})
}
