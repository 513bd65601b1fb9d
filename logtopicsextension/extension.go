package logtopicsextension

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/component/componentstatus"
	"go.opentelemetry.io/collector/extension"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/host/board"
	"github.com/logtopics/logtopicsprocessor/internal/report/live"
)

// pageExtension is a board.Board, which the processors and connectors find among the collector's extensions.
type pageExtension struct {
	cfg  *Config
	set  extension.Settings
	wall *live.Wall

	server  *http.Server // nil until started
	serving sync.WaitGroup
}

var _ board.Board = (*pageExtension)(nil)

func (e *pageExtension) Attach(source board.Source) board.Feed { return e.wall.Attach(source) }

func (e *pageExtension) Start(ctx context.Context, host component.Host) error {
	settings := e.cfg.ServerConfig // a copy, as ToServer writes to it
	listener, err := settings.ToListener(ctx)
	if err != nil {
		return fmt.Errorf("cannot serve the page on %s; check endpoint and tls: %w", settings.NetAddr.Endpoint, err)
	}
	address, isTCP := listener.Addr().(*net.TCPAddr)
	loopback := isTCP && address.IP.IsLoopback()

	handler := routes(e.wall, e.set.Logger)
	if loopback || len(e.cfg.AllowedHosts) > 0 {
		handler = onlyHosts(append([]string{settings.NetAddr.Endpoint}, e.cfg.AllowedHosts...), handler)
	}
	if e.server, err = settings.ToServer(ctx, host.GetExtensions(), e.set.TelemetrySettings, private(handler)); err != nil {
		return errors.Join(err, listener.Close())
	}

	scheme := "http"
	if settings.TLS.HasValue() {
		scheme = "https"
	}
	e.set.Logger.Info("Serving the page of topics", zap.String("url", scheme+"://"+listener.Addr().String()+"/"))
	if tls := settings.TLS.Get(); isTCP && !loopback && !settings.Auth.HasValue() && (tls == nil || tls.ClientCAFile == "") {
		e.set.Logger.Warn("Whoever can reach the page sees every tenant's topics and examples; set auth, or listen on localhost")
	}
	e.serving.Go(func() {
		// The page is not worth the collector's life, so its failure is not fatal.
		if err := e.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			e.set.Logger.Error("The page is no longer served", zap.Error(err))
			componentstatus.ReportStatus(host, componentstatus.NewPermanentErrorEvent(err))
		}
	})
	return nil
}

// Shutdown waits for no reader.
func (e *pageExtension) Shutdown(context.Context) error {
	if e.server == nil {
		return nil
	}
	defer e.serving.Wait()
	return e.server.Close()
}
