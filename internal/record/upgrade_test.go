package record

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

// The shapes, bands and terms here are those that the release with state version 1 gave.
func TestLinesAsVersion1KnewThem(t *testing.T) {
	for _, c := range []struct {
		body       string
		attributes fields
		shape      uint64
		trouble    bool
		terms      string
		readRight  bool
	}{
		{`basket loaded`, nil, 0xe7e9df347806bf72, false, "basket loaded", true},
		{`INFO lost link, retrying`, nil, 0x58e5029cf251fcf1, false, "lost link retrying", true},
		{`ERROR Connection refused: Redis pool 'cache-eu' for order 4711`, nil, 0xd1a954ef0e4ea8dd, true, "connection refused redis pool order cache eu", true},
		{`one two three four five six seven eight nine ten failed city=paris`, nil, 0x0d931902b8760e50, true, "one two three four five six seven eight nine ten failed", true},
		{`level=error msg="save failed" err="disk full" zone=north`, nil, 0x5563b986525598aa, true, "save failed disk full", true},
		{`{"level":"warn","msg":"save failed","error":"disk full","zone":"north"}`, nil, 0x5563b986525598aa, true, "save failed disk full", true},
		{`192.0.2.7 - - [01/Mar/2026:08:00:00 +0000] "GET /cart/items?a=b HTTP/1.1" 502 5 "-" "curl/8"`, nil, 0xed6ae1b0543b496d, true, "get cart items http 502", true},
		{`{"method":"GET","path":"/cart","status":500}`, nil, 0x12fff414931cb7f0, true, "500 get cart", true},
		{`{"msg":"request completed","url":"/cart","status":500}`, nil, 0xd8cbd7ecdf91f011, true, "request completed 500 cart", true},
		{`upstream returned 429`, nil, 0x52aef55afae754db, true, "upstream returned 429", true},
		{`支付失败`, nil, 0x0ac6fa43bb57e00d, true, "支付 付失 失败", true},
		{"java.net.SocketException: Broken pipe\n\tat a.B.c(B.java:1)", nil, 0xa8cbf7157d66ff06, true, "socketexception broken pipe", true},
		{"sync stopped\njava.io.IOException: disk gone\n\tat a.B.c(B.java:1)", nil, 0xfb7254849fa78e38, true, "sync stopped ioexception disk gone", true},
		{`save failed`, fields{"exception.message": "disk full"}, 0x5563b986525598aa, true, "save failed disk full", true},
		{`08:00:00 ERROR [main] com.acme.Stock - ledger is behind`, nil, 0x16cb63c2afa1d038, true, "main stock ledger behind", false},
		{`statement failed: ORA-12541`, nil, 0x996332fc2d62366e, true, "statement failed ora", false},
		{`08:00:00 ERROR ledger is gone`, fields{"log.file.path": "/var/log/pods/shop_billing/app/billing/main/0.log"}, 0x6e550ef73dfa59f2, true, "error ledger gone var log pods shop billing app main", false},
	} {
		line := readRecord(c.body, c.attributes).line
		assert.Equal(t, message.V1{Trouble: c.trouble, Shape: c.shape, Terms: strings.Fields(c.terms)}, line.V1, c.body)
		assert.Equal(t, c.readRight, line.Fingerprint == c.shape, c.body)
	}
}

func TestTheEarlierDefaultOfUsersIsStillADefault(t *testing.T) {
	assert.True(t, IsDefaultUserAttributes([]string{"user.id", "enduser.id", "usr.id", "enduser.pseudo.id", "session.id"}))
	assert.False(t, IsDefaultUserAttributes([]string{"user.id"}))
}
