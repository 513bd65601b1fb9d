package input

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// sample is a case of testdata/*.txt: "=== name", a log, "--- format" and the records that it
// gives. A body of "…" stands for the log's next whole line.
type sample struct {
	name, log, format string
	want              []string
}

func samples(tb testing.TB) []sample {
	tb.Helper()
	paths, err := filepath.Glob("testdata/*.txt")
	require.NoError(tb, err)
	require.NotEmpty(tb, paths)
	var all []sample
	for _, path := range paths {
		content, err := os.ReadFile(path)
		require.NoError(tb, err)
		for _, text := range strings.Split("\n"+strings.ReplaceAll(string(content), "\r", ""), "\n=== ")[1:] {
			var s sample
			s.name, text, _ = strings.Cut(text, "\n")
			s.log, text, _ = strings.Cut(text, "\n--- ")
			s.format, text, _ = strings.Cut(text, "\n")
			s.log, s.want = s.log+"\n", strings.Split(strings.TrimSpace(text), "\n")
			for i, line := range s.want {
				if before, ok := strings.CutSuffix(line, "| …"); ok {
					s.want[i] = before + "| " + strings.Split(s.log, "\n")[i]
				}
			}
			all = append(all, s)
		}
	}
	return all
}

func TestFormats(t *testing.T) {
	for _, s := range samples(t) {
		t.Run(s.name, func(t *testing.T) {
			r := read(t, s.log, Options{})
			assert.Equal(t, s.format, r.choices[0].Format)
			assert.Equal(t, s.want, r.lines())
		})
	}
}

func TestChoices(t *testing.T) {
	r := read(t, gzipped(`{"ts":"17/03/2024 10:00:01","lvl":"warn","app":"cart","ctx":{"user_id":2},"msg":"b"}
{"ts":"17/03/2024 10:00:00","lvl":"info","app":"cart","ctx":{"user_id":1},"msg":"a"}
`), Options{Timezone: "Europe/Berlin"})
	assert.Equal(t, Choices{
		File: r.choices[0].File, Format: "JSON Lines", Encoding: "UTF-8, gzip",
		Time:     `field "ts", like "17/03/2024 10:00:01", dmy, in Europe/Berlin, newest first`,
		Severity: `field "lvl"`, Service: `field "app"`, User: `field "ctx.user_id"`,
	}, r.choices[0])
	assert.Equal(t, "2024-03-17T09:00:00Z", r.summary.From.Format("2006-01-02T15:04:05Z07:00"))
}

func TestUserMustVary(t *testing.T) {
	for name, c := range map[string]struct {
		pairs func(i int) string
		want  string
	}{
		"a user before a session":      {func(i int) string { return "session=s" + id(i) + " user=u" + id(i%20) }, `field "user"`},
		"not a constant one":           {func(i int) string { return "user=root session=s" + id(i) }, `field "session"`},
		"not one of a handful":         {func(i int) string { return "user=u" + id(i%3) + " request_id=r" + id(i) }, `field "request_id"`},
		"not a balancer's address":     {func(i int) string { return "client=10.0.0.1:5" + id(i) }, "none found"},
		"a client before a request":    {func(i int) string { return "request_id=r" + id(i) + " remote_addr=10.0.0." + id(i%20) }, `field "remote_addr"`},
		"the client past a proxy":      {func(i int) string { return "remote_addr=10.0.0." + id(i%12) + " x_forwarded_for=192.0.2." + id(i%40) }, `field "x_forwarded_for", else "remote_addr"`},
		"a client in the text":         {func(i int) string { return "request_id=r" + id(i) + " login from 192.0.2." + id(i%40) }, "the client that a line names"},
		"a client before lone traces":  {func(i int) string { return "fwd=192.0.2." + id(i%40) + " trace_id=0000000000001" + id(i) }, `field "fwd"`},
		"whole traces before a client": {func(i int) string { return "fwd=192.0.2." + id(i%40) + " trace_id=0000000000001" + id(i/3) }, `trace id in field "trace_id"`},
		"a trace before a request":     {func(i int) string { return "request_id=r" + id(i) + " trace_id=0000000000001" + id(i) }, `trace id in field "trace_id"`},
	} {
		t.Run(name, func(t *testing.T) {
			lines := numbered(0, 1, 100)
			for i := range lines {
				lines[i] += " " + c.pairs(i)
			}
			assert.Equal(t, c.want, read(t, file(lines), Options{}).choices[0].User)
		})
	}
}

func id(i int) string {
	return string([]byte{'0' + byte(i/100), '0' + byte(i/10%10), '0' + byte(i%10)})
}

func TestOverrides(t *testing.T) {
	for name, c := range map[string]struct {
		log     string
		options Options
		want    string
	}{
		"fields": {
			`{"time":"2020-01-01T00:00:00Z","at":1710669600,"level":"info","how":"error","unit":{"n":"cart"},"who":"ann","msg":"hi"}`,
			Options{Time: Override{Field: "at"}, Severity: Override{Field: "how"}, Service: Override{Field: "unit.n"}, User: Override{Field: "WHO"}},
			"2024-03-17T10:00:00Z cart ERROR user=ann | hi",
		},
		"patterns": {
			"2020-01-01 00:00:00 <W> cart/ann at 2024-03-17 10:00:00",
			Options{
				Time: Override{Pattern: `at (.*)`}, Severity: Override{Pattern: `<(.)>`},
				Service: Override{Pattern: `(\w+)/`}, User: Override{Pattern: `nobody=(\w+)|/(\w+)`},
			},
			"2024-03-17T10:00:00Z cart WARN user=ann | 2020-01-01 00:00:00 <W> cart/ann at 2024-03-17 10:00:00",
		},
		"a field within an envelope": {
			"2024-03-17T10:00:00Z stdout F hello who=ann",
			Options{User: Override{Field: "who"}},
			"2024-03-17T10:00:00Z app user=ann | hello who=ann",
		},
		"time format": {"x 2024|077|10h00 hi", Options{TimeFormat: "%Y|%j|%Hh%M"}, "2024-03-17T10:00:00Z app | x 2024|077|10h00 hi"},
		"a unit":      {`{"t":1.5,"body":"hi"}`, Options{TimeFormat: "s"}, "1970-01-01T00:00:01.5Z app | hi"},
		"since boot":  {"[   12.500000] link is up", Options{TimeFormat: "s"}, "1970-01-01T00:00:12.5Z app | [   12.500000] link is up"},
		"date order":  {"01/02/03 10:00:00 hi", Options{DateOrder: "DMY"}, "2003-02-01T10:00:00Z app | 01/02/03 10:00:00 hi"},
		"year":        {"Dec 31 10:00:00 hi", Options{Year: 2019}, "2019-12-31T10:00:00Z app | Dec 31 10:00:00 hi"},
		"zone":        {"2024-03-17 10:00:00 hi", Options{Timezone: "-05:00"}, "2024-03-17T15:00:00Z app | 2024-03-17 10:00:00 hi"},
		"encoding":    {"2024-03-17 10:00:00 \xb3\xf3d\x9f", Options{Encoding: "cp1250"}, "2024-03-17T10:00:00Z app | 2024-03-17 10:00:00 łódź"},
		"format":      {"Mar 17 10:00:00 web cron: hi", Options{Format: "text"}, "2024-03-17T10:00:00Z app | Mar 17 10:00:00 web cron: hi"},
	} {
		t.Run(name, func(t *testing.T) {
			assert.Equal(t, []string{c.want}, read(t, c.log, c.options).lines())
		})
	}
}

func TestErrorsNameTheWayOut(t *testing.T) {
	const plain = "2024-03-17 10:00:00 hi\n"
	damaged := []byte(gzipped(file(numbered(0, 1, 10))))
	damaged[len(damaged)-6]++
	for name, c := range map[string]struct {
		log     string
		options Options
		want    []string
	}{
		"ambiguous date":   {"title\n01/02/2024 10:00:00 a\n", Options{}, []string{"app.log:2:", "January 2024 (--date-order mdy)", "1 February 2024 (--date-order dmy)"}},
		"wrong date order": {"13/02/2024 10:00:00 a\n", Options{DateOrder: "mdy"}, []string{"app.log:1:", "13/02/2024", "--date-order"}},
		"binary":           {"\x7fELF\x02\x01\x01\x00\x00\x00\x03\x00>\x00\x01\x00\x10\x04", Options{}, []string{"app.log:1:", "binary", "--encoding"}},
		"no times":         {"\nhello\nworld\n", Options{}, []string{"app.log:2:", `"hello"`, "--time-pattern"}},
		"no time field":    {`{"when":7,"msg":"hi"}`, Options{}, []string{"app.log:1:", "--time-field", "when, msg"}},
		"no time column":   {"level,message\ninfo,hi\n", Options{}, []string{"app.log:2:", "--time-field", "level, message"}},
		"no such field":    {`{"ts":1710669600,"who":"ann"}`, Options{User: Override{Field: "user"}}, []string{"--user-field matches no record", "ts, who"}},
		"no header":        {plain, Options{Format: "csv"}, []string{"app.log:1:", "--format"}},
		"damaged":          {string(damaged), Options{}, []string{"app.log:11:", "checksum"}},
		"format":           {plain, Options{Format: "xml"}, []string{`--format is "xml"`, "logfmt"}},
		"order":            {plain, Options{DateOrder: "ydm"}, []string{`--date-order is "ydm"`}},
		"year":             {plain, Options{Year: 24}, []string{"--year is 24"}},
		"zone":             {plain, Options{Timezone: "Mars"}, []string{`--timezone is "Mars"`}},
		"encoding":         {plain, Options{Encoding: "morse"}, []string{`--encoding is "morse"`}},
		"time format":      {plain, Options{TimeFormat: "yyyy-MM-dd"}, []string{`--time-format is "yyyy-MM-dd"`, "%d/%m/%Y"}},
		"pattern":          {plain, Options{User: Override{Pattern: "("}}, []string{"--user-pattern", "missing closing"}},
		"both":             {plain, Options{Time: Override{Field: "a", Pattern: "b"}}, []string{"--time-field and --time-pattern"}},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := readAll([]string{write(t, t.TempDir(), "app.log", c.log)}, nil, c.options, usualLimits)
			for _, want := range c.want {
				assert.ErrorContains(t, err, want)
			}
		})
	}
}

func TestServiceOfAFile(t *testing.T) {
	hash := strings.Repeat("ab", 32)
	for path, want := range map[string]string{
		"logs/cart.log": "cart", "cart.log.2.gz": "cart", "cart.log-20240317.zst": "cart", "cart-2024-03-17.1.jsonl": "cart",
		"cart-2024-03-17T10-00-00.000.log": "cart", "syslog.1": "syslog", "api.v2.log": "api.v2", "s3.log": "s3",
		"pods/shop_cart-5d9_77/server/0.log": "server", "cart/2024-03-17.log": "cart",
		"cart-5d9_shop_server-" + hash + ".log": "server", hash + "-json.log.1": "abababababab",
	} {
		assert.Equal(t, want, serviceOf(path), path)
	}
}
