package logtopicsexporter

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"time"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/consumer/consumererror"
	"go.opentelemetry.io/collector/exporter"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/alertmanager"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/endpoint"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/event"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/ledger"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/slack"
)

// A teller speaks one format. It writes in the ledger what it has told, so a batch that is tried again tells nobody twice.
type teller interface {
	Tell(ctx context.Context, e *event.Event) error
}

type topicExporter struct {
	cfg    *Config
	set    exporter.Settings
	logger *zap.Logger // for what may happen often

	// mu is held across requests, so that no renewal overtakes the end of its alert.
	mu     sync.Mutex
	ledger *ledger.Ledger
	teller teller
	alerts *alertmanager.Alerts // nil for Slack

	client   *endpoint.Client
	stop     context.CancelFunc // nil until started
	renewing sync.WaitGroup
}

func newTopicExporter(cfg *Config, set exporter.Settings) *topicExporter {
	logger := set.Logger.WithOptions(zap.WrapCore(func(core zapcore.Core) zapcore.Core {
		return zapcore.NewSamplerWithOptions(core, time.Minute, 1, 0)
	}))
	return &topicExporter{cfg: cfg, set: set, logger: logger, ledger: ledger.New(logger)}
}

func (x *topicExporter) start(ctx context.Context, host component.Host) (err error) {
	if x.client, err = endpoint.New(ctx, x.cfg.ClientConfig, host, x.set.TelemetrySettings); err != nil {
		return err
	}
	if x.cfg.Storage != nil {
		if err := x.ledger.Open(ctx, host, *x.cfg.Storage, x.set.ID); err != nil {
			return err
		}
	}
	audience := event.Audience{PageURL: x.cfg.PageURL, Labels: x.cfg.Labels}
	audience.MinLevel, _ = event.ParseLevel(x.cfg.MinSeverity)
	running, stop := context.WithCancel(context.Background())
	x.stop = stop
	if x.cfg.Format == formatSlack {
		x.teller = slack.New(x.client, x.ledger, audience)
		return nil
	}
	x.alerts = alertmanager.New(x.client, x.ledger, audience, x.cfg.LapseAfter)
	x.teller = x.alerts
	x.renewing.Go(func() { x.keepRenewing(running) })
	return nil
}

// push tells events in their order. It stops at one that may yet succeed, and goes on past one that never will.
func (x *topicExporter) push(ctx context.Context, logs plog.Logs) error {
	x.mu.Lock()
	defer x.mu.Unlock()
	defer x.ledger.Save(ctx)
	x.ledger.Expire()
	var refused error
	for e := range event.All(logs) {
		if !x.cfg.IncludeExamples {
			e.Examples = nil
		}
		err := x.teller.Tell(ctx, e)
		if err != nil && !consumererror.IsPermanent(err) {
			return err
		}
		refused = errors.Join(refused, err)
	}
	return refused
}

func (x *topicExporter) keepRenewing(ctx context.Context) {
	for {
		x.renew(ctx)
		// Two collectors that renewed in step would not see each other.
		interval := x.alerts.Interval()
		select {
		case <-time.After(interval - rand.N(interval/4)):
		case <-ctx.Done():
			return
		}
	}
}

// renew lets events through between tenants, as each may take as long as the timeout.
func (x *topicExporter) renew(ctx context.Context) {
	x.mu.Lock()
	x.ledger.Expire()
	tenants := x.alerts.Tenants()
	x.mu.Unlock()
	for _, tenant := range tenants {
		x.mu.Lock()
		err := x.alerts.Renew(ctx, tenant)
		x.mu.Unlock()
		if err != nil && ctx.Err() == nil {
			x.logger.Warn("Could not renew the alerts; they lapse if this goes on", zap.Error(err), zap.Stringer("lapse_after", x.cfg.LapseAfter), tenant.Field())
		}
	}
}

// shutdown ends no alert, as the trouble goes on.
func (x *topicExporter) shutdown(ctx context.Context) error {
	if x.stop != nil {
		x.stop()
		x.renewing.Wait()
		x.client.Close()
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.ledger.Close(ctx)
}
