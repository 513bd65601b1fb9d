package logtopicsextension

import (
	"io"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/confmap"
	"go.opentelemetry.io/collector/extension/extensiontest"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"
)

type host map[component.ID]component.Component

func (h host) GetExtensions() map[component.ID]component.Component { return h }

type settings = map[string]any

// site is an extension that runs on a free port.
type site struct {
	*pageExtension
	t      *testing.T
	url    string
	client *http.Client
	log    *observer.ObservedLogs
}

func configOf(t *testing.T, keys settings) *Config {
	t.Helper()
	cfg := createDefaultConfig().(*Config)
	cfg.ServerConfig.NetAddr.Endpoint = "localhost:0"
	require.NoError(t, confmap.NewFromStringMap(keys).Unmarshal(cfg))
	return cfg
}

func serve(t *testing.T, keys settings, others host) *site {
	t.Helper()
	factory := NewFactory()
	core, log := observer.New(zap.InfoLevel)
	set := extensiontest.NewNopSettings(factory.Type())
	set.Logger = zap.New(core)
	e, err := factory.Create(t.Context(), set, configOf(t, keys))
	require.NoError(t, err)
	require.NoError(t, e.Start(t.Context(), others))
	s := &site{pageExtension: e.(*pageExtension), t: t, client: &http.Client{Transport: &http.Transport{}}, log: log}
	s.url = log.FilterMessage("Serving the page of topics").All()[0].ContextMap()["url"].(string)
	t.Cleanup(func() {
		s.client.CloseIdleConnections()
		require.NoError(t, e.Shutdown(t.Context()))
	})
	return s
}

type answer struct {
	status int
	header http.Header
	body   string
}

// ask makes a request with headers, which are pairs of name and value.
func (s *site) ask(method, path string, headers ...string) answer {
	s.t.Helper()
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.url+path, http.NoBody)
	require.NoError(s.t, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	if name := request.Header.Get("Host"); name != "" {
		request.Host = name
	}
	response, err := s.client.Do(request)
	require.NoError(s.t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(s.t, err)
	return answer{response.StatusCode, response.Header, string(body)}
}

func (s *site) get(path string, headers ...string) answer {
	s.t.Helper()
	return s.ask(http.MethodGet, path, headers...)
}
