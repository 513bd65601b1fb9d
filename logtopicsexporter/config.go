package logtopicsexporter

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/config/confighttp"
	"go.opentelemetry.io/collector/config/configopaque"
	"go.opentelemetry.io/collector/config/configoptional"
	"go.opentelemetry.io/collector/config/configretry"
	"go.opentelemetry.io/collector/confmap"
	"go.opentelemetry.io/collector/exporter/exporterhelper"

	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/alertmanager"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/event"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/metadata"
)

const (
	formatAlertmanager = "alertmanager"
	formatSlack        = "slack"

	maxPageURL = 512
)

// Config is the exporter's configuration. Start from the factory's CreateDefaultConfig.
type Config struct {
	// ClientConfig has the endpoint: Alertmanager's base URL, or an incoming webhook's.
	ClientConfig confighttp.ClientConfig                                  `mapstructure:",squash"`
	QueueConfig  configoptional.Optional[exporterhelper.QueueBatchConfig] `mapstructure:"sending_queue"`
	RetryConfig  configretry.BackOffConfig                                `mapstructure:"retry_on_failure"`

	// Format is alertmanager or slack.
	Format string `mapstructure:"format"`
	// MinSeverity is the severity from which a topic is told. It is then followed to its end.
	MinSeverity string `mapstructure:"min_severity"`
	// PageURL is where people reach the extension's page. Without it there are no links.
	PageURL string `mapstructure:"page_url"`
	// IncludeExamples sends a topic's example lines along.
	IncludeExamples bool `mapstructure:"include_examples"`
	// Labels are added to every alert or message.
	Labels map[string]string `mapstructure:"labels"`
	// MetadataKeys names the request metadata that tell tenants apart in events that come from another collector.
	MetadataKeys []string `mapstructure:"metadata_keys"`
	// LapseAfter is how long an alert outlives the collector.
	LapseAfter time.Duration `mapstructure:"lapse_after"`
	// Storage is the extension that keeps the open topics through a restart.
	Storage *component.ID `mapstructure:"storage"`

	_ struct{} // prevents unkeyed literals
}

func defaultConfig() component.Config {
	client := confighttp.NewDefaultClientConfig()
	client.Timeout = 10 * time.Second
	// Events are few, and a late message is better than none.
	retry := configretry.NewDefaultBackOffConfig()
	retry.InitialInterval, retry.MaxElapsedTime = time.Second, time.Hour
	return &Config{
		ClientConfig: client,
		QueueConfig:  metadata.NewDefaultSendingQueueConfig(),
		RetryConfig:  retry,
		MinSeverity:  "warn",
		LapseAfter:   3 * time.Minute,
	}
}

// Validate names every setting that cannot work. It never quotes the endpoint, which may be a secret.
func (c *Config) Validate() error {
	var errs []error
	refuse := func(format string, args ...any) { errs = append(errs, fmt.Errorf(format, args...)) }
	if !isWebURL(c.ClientConfig.Endpoint) {
		refuse("endpoint is missing or is no http:// or https:// URL; give Alertmanager's base URL, such as http://localhost:9093, or an incoming webhook's")
	}
	if c.Format != formatAlertmanager && c.Format != formatSlack {
		refuse("format is %q; it must be %s or %s", c.Format, formatAlertmanager, formatSlack)
	}
	if _, ok := event.ParseLevel(c.MinSeverity); !ok {
		refuse("min_severity is %q; it must be trace, debug, info, warn, error or fatal", c.MinSeverity)
	}
	if c.PageURL != "" && (!isWebURL(c.PageURL) || len(c.PageURL) > maxPageURL || strings.ContainsAny(c.PageURL, "#<>| ")) {
		refuse("page_url is %q; it must be an http:// or https:// URL of at most %d bytes, with no space and none of #<>|, such as http://localhost:55690", c.PageURL, maxPageURL)
	}
	for name, value := range c.Labels {
		if !alertmanager.IsFreeLabel(name) || value == "" {
			refuse("labels has %q: %q; a label needs a value, and a name of letters, digits and _ other than alertname and fingerprint", name, value)
		}
	}
	if c.LapseAfter < time.Second {
		refuse("lapse_after is %v; it must be at least 1s, and should be longer than a restart takes", c.LapseAfter)
	}
	return errors.Join(errs...)
}

// Marshal treats the endpoint as a secret wherever the collector shows its configuration.
func (c Config) Marshal(conf *confmap.Conf) error {
	type plain Config
	return errors.Join(conf.Marshal(plain(c)), conf.Marshal(map[string]any{"endpoint": configopaque.String(c.ClientConfig.Endpoint)}))
}

func isWebURL(text string) bool {
	u, err := url.Parse(text)
	return err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != ""
}
