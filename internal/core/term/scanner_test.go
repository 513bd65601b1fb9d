package term

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type scanned struct {
	Description
	facts Facts
	kind  uint64
	terms string
}

func scanLine(text string) scanned {
	s := NewScanner(NewKeys([]string{"user.id", "session.id"}, nil))
	s.Begin(Facts{})
	s.Scan(text, Prose)
	_, kind := s.End()
	d := NewDescriber(false, nil).Describe(s.Text, s.Words, s.Severity)
	var terms []string
	for _, t := range d.Terms {
		terms = append(terms, t.Text)
	}
	return scanned{d, s.Facts, kind, strings.Join(terms, " ")}
}

func TestTermsOfALine(t *testing.T) {
	for text, want := range map[string]string{
		"Connection REFUSED by the peer":                                 "connection refused peer",
		"Mon Jan 12 10:00:00 UTC 2026 order 12345 took 85ms":             "order took",
		"request 7c9e6679-dead-40de-b4be-e07fc1f90ae7 from 10.0.0.1":     "request",
		"pod web-7d9f8c-xkqzp uses s3 over ipv6":                         "pod web uses s3 over ipv6",
		"ERR_CONNECTION_RESET in my-cart-service":                        "err connection reset my cart service",
		`k8s.pod.name=web retry=3 msg="disk is full" err=ENOSPC`:         "disk full enospc web",
		`saved {"order":{"state":"late"},"count":3}`:                     "saved late",
		`open "ledger": permission denied`:                               "open permission denied ledger",
		"[ERROR] error":                                                  "error",
		"done: time=noon trace_id=abc user_id=alice":                     "done",
		strings.Repeat("x", 57) + " ok":                                  "ok",
		strings.Repeat(" ", 60) + "straddles the end of the first block": "straddles end first block",
	} {
		assert.Equal(t, want, scanLine(text).terms, text)
	}
}

func TestStatusCodes(t *testing.T) {
	for text, want := range map[string]string{
		`10.0.0.1 - bob [01/Jan/2026:00:00:00 +0000] "GET /cart HTTP/1.1" 502 404 "-" "curl/8"`: "502",
		`10.0.0.1 - - [01/Jan/2026:00:00:00 +0000] "GET /cart HTTP/2.0" 200 503 "-" "curl/8"`:   "",
		`[GIN] 2026/01/01 - 00:00:00 | 500 | 1.2ms | 10.0.0.1 | POST "/cart"`:                   "500",
		"GET /cart 503 12.503 ms - 9":    "503",
		"upstream returned 429":          "429",
		"got 504 Gateway Timeout":        "504",
		"statusCode=404 took=502":        "404",
		"GET /cart took 502 ms":          "",
		"10:00:00.503 imported 500 rows": "",
		"status 777":                     "",
	} {
		got := ""
		for _, term := range scanLine(text).Terms {
			if term.Role == Status {
				got += term.Text
			}
		}
		assert.Equal(t, want, got, text)
	}
}

func TestSeverityIsReadFromTheText(t *testing.T) {
	for text, want := range map[string]int32{
		"2026-01-01 00:00:00 [warn] 12#12: slow disk": Warn,
		"INFO retrying after error":                   Info,
		"msg=stopping level=fatal":                    Fatal,
		"E0102 15:04:05.000 1 sync.go:7] lost lease":  Error,
		`"GET /error HTTP/1.1" 503 7`:                 Error,
		"java.lang.IllegalStateException: closed":     Warn,
		"支付失败":                                        Warn,
		"basket loaded":                               Info,
	} {
		assert.Equal(t, want, scanLine(text).Severity, text)
	}
	assert.True(t, scanLine("INFO upload failed").Trouble)
	assert.False(t, scanLine("INFO upload done timeout=30").Trouble)
}

func TestKindAndShape(t *testing.T) {
	line := scanLine("12:00:01 order 17 of shop.web.Cart not found city=paris")
	assert.Equal(t, line.kind, scanLine("9:59:59 Order 123456 of shop.web.Cart not found city=paris").kind)

	otherValue := scanLine("12:00:01 order 17 of shop.web.Cart not found city=oslo")
	assert.NotEqual(t, line.kind, otherValue.kind)
	assert.Equal(t, line.Shape, otherValue.Shape)
	assert.NotEqual(t, line.Shape, scanLine("12:00:01 order 17 of shop.web.Cart found city=paris").Shape)
	assert.NotEqual(t, scanLine("averyveryverylongwordindeed").kind, scanLine("averyveryverylongwordindeer").kind)
}

func TestUsersInText(t *testing.T) {
	var want Facts
	want.NoteUser(0, "Alice-1042")
	for _, text := range []string{
		"user_id=Alice-1042", `session.id=s1 userId="Alice-1042"`, "(ctx.user.id=Alice-1042)", `hi {"UserID": "Alice-1042"}`, "é user-id=Alice-1042, x",
	} {
		assert.Equal(t, want.User, scanLine(text).facts.User, text)
	}
	for _, text := range []string{"user_id=-", "user_id=anonymous", "user_id=", "superuser_id=7"} {
		assert.Zero(t, scanLine(text).facts.User, text)
	}
	assert.Equal(t, [16]byte{0: 0xab, 15: 1}, scanLine("trace_id=ab000000000000000000000000000001").facts.Trace)
}

func TestAWordCutByTheLimitIsDropped(t *testing.T) {
	for pad := range 12 {
		terms := scanLine(strings.Repeat("1", MaxTextBytes-pad-1) + " unfinishedword").terms
		assert.Empty(t, terms)
	}
}

func FuzzScan(f *testing.F) {
	for _, seed := range []string{
		`a=b c="d \" e" {"f":"g"} GET /h 502 ` + "\x1b[31m数据库\n\tat x\nCaused by: é", `x="`, `,"a":`, "status=", strings.Repeat("ab=", 1400), "\x1b[",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		line := scanLine(text)
		require.LessOrEqual(t, len(line.Terms), maxTerms)
		for _, term := range line.Terms {
			require.True(t, utf8.ValidString(term.Text), "%q", term.Text)
			require.NotContains(t, term.Text, " ")
			require.Equal(t, strings.ToLower(term.Text), term.Text)
		}
		require.Equal(t, line.kind, scanLine(text).kind)

		s := NewScanner(NewKeys(nil, nil))
		s.ScanPost(text)
		for _, word := range s.Words {
			require.True(t, utf8.ValidString(word.in(s.Text)))
		}
	})
}
