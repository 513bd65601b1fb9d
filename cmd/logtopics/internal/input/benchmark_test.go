package input

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// BenchmarkStream reads 200,000 records of each format, as a long file and not a sorted one.
func BenchmarkStream(b *testing.B) {
	const message = "payment authorised for the order after a check of the card with its issuer"
	for _, c := range []struct{ name, header, layout, line string }{
		{"text", "", "2006-01-02 15:04:05,000", "%s INFO [worker-%d] com.shop.PaymentService - " + message},
		{"access", "", "02/Jan/2006:15:04:05 -0700", `10.0.0.%[2]d - - [%[1]s] "GET /cart/items HTTP/1.1" 200 512 "-" "Mozilla/5.0 (X11; Linux x86_64) Firefox/124.0"`},
		{"syslog", "", time.Stamp, "%s web1 payment[%d]: " + message},
		{"json", "", time.RFC3339Nano, `{"time":"%s","level":"info","service":"pay","user_id":"u%d","took":17,"msg":"` + message + `"}`},
		{"logfmt", "", time.RFC3339Nano, `time=%s level=info service=pay user_id=u%d took=17 msg="` + message + `"`},
		{"cri", "", time.RFC3339Nano, `%s stdout F {"level":"info","user_id":"u%d","took":17,"msg":"` + message + `"}`},
		{"docker", "", time.RFC3339Nano, `{"log":"{\"level\":\"info\",\"user_id\":\"u%[2]d\",\"msg\":\"` + message + `\"}\n","stream":"stdout","time":"%[1]s"}`},
		{"csv", "time,level,service,user,message\n", time.RFC3339Nano, `%s,info,pay,u%d,"` + message + `"`},
	} {
		b.Run(c.name, func(b *testing.B) {
			var log strings.Builder
			log.WriteString(c.header)
			for i := range 200_000 {
				fmt.Fprintf(&log, c.line+"\n", start.Add(time.Duration(i)*time.Millisecond).Format(c.layout), i%250)
			}
			path := write(b, b.TempDir(), "app.log", log.String())
			b.SetBytes(int64(log.Len()))
			for b.Loop() {
				s, err := open([]string{path}, nil, Options{}, tight)
				require.NoError(b, err)
				for err == nil {
					_, err = s.Next()
				}
				require.ErrorIs(b, err, io.EOF)
				require.EqualValues(b, 200_000, s.Summary().Records)
				require.NoError(b, s.Close())
			}
		})
	}
}
