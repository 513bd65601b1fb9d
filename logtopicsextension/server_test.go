package logtopicsextension

import (
	"context"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/extension/extensiontest"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/board"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/report/live"
)

func TestDefaultIsLocalhost(t *testing.T) {
	cfg := NewFactory().CreateDefaultConfig().(*Config)
	assert.Equal(t, "localhost:55690", cfg.ServerConfig.NetAddr.Endpoint)
	assert.NoError(t, cfg.Validate())
}

func TestWrongSettings(t *testing.T) {
	for want, keys := range map[string]settings{
		"endpoint is empty":                       {"endpoint": ""},
		`allowed_hosts has "https://a.example"`:   {"allowed_hosts": []any{"https://a.example"}},
		`allowed_hosts has "*"`:                   {"allowed_hosts": []any{"*"}},
		"lets any site's script read the logs on": {"cors": settings{"allowed_origins": []any{"https://a.example", "https://*"}}},
	} {
		require.ErrorContains(t, configOf(t, keys).Validate(), want)
	}
	assert.NoError(t, configOf(t, settings{"cors": settings{"allowed_origins": []any{"https://*.example.com", "http://localhost:*"}}}).Validate())
}

func TestBusyPortStopsTheStart(t *testing.T) {
	taken, err := url.Parse(serve(t, nil, nil).url)
	require.NoError(t, err)
	e, err := create(t.Context(), extensiontest.NewNopSettings(NewFactory().Type()), configOf(t, settings{"endpoint": taken.Host}))
	require.NoError(t, err)
	require.ErrorContains(t, e.Start(t.Context(), host{}), "cannot serve the page on "+taken.Host)
	assert.NoError(t, e.Shutdown(t.Context()))
}

func TestItOnlyReads(t *testing.T) {
	s := serve(t, nil, nil)
	assert.JSONEq(t, `{"topics": []}`, s.get("api/topics").body)
	assert.Contains(t, s.get("").body, "<h1>No log_topics processor or connector is detecting</h1>")
	assert.Equal(t, http.StatusNotFound, s.get("other").status)
	for _, method := range []string{http.MethodPost, http.MethodPut, http.MethodDelete} {
		assert.Equal(t, http.StatusMethodNotAllowed, s.ask(method, "api/topics").status)
	}
}

func TestGzipIsForThoseWhoAsk(t *testing.T) {
	s := serve(t, nil, nil)
	assert.Equal(t, "gzip", s.get("", "Accept-Encoding", "br, gzip;q=0.5").header.Get("Content-Encoding"))
	for _, accepted := range []string{"identity", "gzip; q=0"} {
		assert.JSONEq(t, `{"topics": []}`, s.get("api/topics", "Accept-Encoding", accepted).body)
	}
}

func TestOnlyItsOwnNamesAreAnswered(t *testing.T) {
	plain, proxied := serve(t, nil, nil), serve(t, settings{"allowed_hosts": []any{"Topics.example.com"}}, nil)
	for _, path := range []string{"", "api/topics"} {
		for _, name := range []string{"localhost", "LOCALHOST.:8080", "127.0.0.1:55690", "[::1]:55690"} {
			assert.Equal(t, http.StatusOK, plain.get(path, "Host", name).status, name)
		}
		for _, name := range []string{"topics.example.com:55690", "localhost.example.com", "127.0.0.1.example.com"} {
			got := plain.get(path, "Host", name)
			assert.Equal(t, http.StatusForbidden, got.status, name)
			assert.Contains(t, got.body, "allowed_hosts")
		}
		assert.Equal(t, http.StatusOK, proxied.get(path, "Host", "topics.example.com:443").status)
		assert.Equal(t, http.StatusForbidden, proxied.get(path, "Host", "other.example.com").status)
	}
}

func TestOtherSitesGetNoLeaveToRead(t *testing.T) {
	got := serve(t, nil, nil).get("api/topics", "Origin", "https://other.example")
	assert.Empty(t, got.header.Get("Access-Control-Allow-Origin"))
	assert.Equal(t, "same-origin", got.header.Get("Cross-Origin-Resource-Policy"))
	assert.Equal(t, "frame-ancestors 'none'", got.header.Get("Content-Security-Policy"))

	framed := serve(t, settings{"response_headers": settings{"Content-Security-Policy": "frame-ancestors https://grafana.example"}}, nil)
	assert.Equal(t, []string{"frame-ancestors https://grafana.example"}, framed.get("").header.Values("Content-Security-Policy"))
}

type doorkeeper struct {
	component.StartFunc
	component.ShutdownFunc
}

func (doorkeeper) Authenticate(ctx context.Context, headers map[string][]string) (context.Context, error) {
	if !slices.Contains(headers["Authorization"], "Bearer friend") {
		return ctx, errors.New("unknown")
	}
	return ctx, nil
}

func TestTLSAndAuthenticator(t *testing.T) {
	donor := httptest.NewTLSServer(nil) // of a certificate, and of a client that trusts it
	defer donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	require.NoError(t, err)
	s := serve(t, settings{
		"auth": settings{"authenticator": "door"},
		"tls": settings{
			"cert_pem": string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw})),
			"key_pem":  string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})),
		},
	}, host{component.MustNewID("door"): doorkeeper{}})
	s.client = donor.Client()
	assert.Contains(t, s.url, "https://")
	for _, path := range []string{"", "api/topics"} {
		assert.Equal(t, http.StatusUnauthorized, s.get(path).status)
		assert.Equal(t, http.StatusOK, s.get(path, "Authorization", "Bearer friend").status)
	}
}

// stuckReader takes no byte until it is closed.
type stuckReader struct {
	*httptest.ResponseRecorder
	closed chan struct{}
}

func (r stuckReader) Write([]byte) (int, error) {
	<-r.closed
	return 0, io.ErrClosedPipe
}

func TestStuckReadersHoldUpNoRecordAndAreBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var partitionLock sync.Mutex
		wall := live.NewWall(time.Now)
		feed := wall.Attach(board.Source{Settings: detector.Logs(), MaxBytes: 1 << 20, Look: func(visit func(partition.Key, detector.Sight, []topic.Event)) {
			partitionLock.Lock()
			defer partitionLock.Unlock()
			visit("", detector.Sight{}, nil)
		}})
		handler, closed := routes(wall, zap.NewNop()), make(chan struct{})
		ask := func() *httptest.ResponseRecorder {
			w := httptest.NewRecorder()
			handler.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/api/topics", http.NoBody))
			return w
		}
		stick := func(readers int) {
			for range readers {
				go handler.ServeHTTP(stuckReader{httptest.NewRecorder(), closed}, httptest.NewRequest(http.MethodGet, "/", http.NoBody))
			}
			synctest.Wait()
		}
		stick(maxReaders - 1)
		require.True(t, partitionLock.TryLock())
		feed.Report("", []topic.Event{{ID: "fresh", State: topic.Opened}})
		partitionLock.Unlock()
		assert.Contains(t, ask().Body.String(), "fresh")

		stick(1)
		assert.Equal(t, http.StatusServiceUnavailable, ask().Code)
		close(closed)
		synctest.Wait()
		assert.Equal(t, http.StatusOK, ask().Code)
	})
}

func TestManyReadersShareTheWritingAndLeaveItRest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const takes = 100 * time.Millisecond
		var writings []time.Duration
		p, began := newPress(), time.Now()
		d := &document{write: func(io.Writer) error {
			writings = append(writings, time.Since(began))
			time.Sleep(takes)
			return nil
		}}
		var readers sync.WaitGroup
		for range 50 {
			readers.Go(func() {
				_, err := p.print(t.Context(), d)
				assert.NoError(t, err)
			})
			time.Sleep(time.Millisecond)
		}
		readers.Wait()
		assert.Equal(t, []time.Duration{0, (1 + restFactor) * takes}, writings)
	})
}
