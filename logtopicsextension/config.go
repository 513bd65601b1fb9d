package logtopicsextension

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.opentelemetry.io/collector/config/confighttp"
)

const defaultEndpoint = "localhost:55690"

// Config is the extension's configuration. Start from the factory's CreateDefaultConfig.
type Config struct {
	ServerConfig confighttp.ServerConfig `mapstructure:",squash"`

	// AllowedHosts are the names, besides localhost and IP addresses, by which the page may be asked for.
	// If there are none, a page that listens beyond loopback answers to any name.
	AllowedHosts []string `mapstructure:"allowed_hosts"`

	_ struct{} // keeps unkeyed literals from compiling
}

// Validate returns all that is wrong with the configuration.
func (c *Config) Validate() error {
	var problems []error
	if c.ServerConfig.NetAddr.Endpoint == "" {
		problems = append(problems, errors.New("endpoint is empty; it must be a host and a port, such as "+defaultEndpoint))
	}
	for _, host := range c.AllowedHosts {
		if host == "" || strings.ContainsAny(host, ":/* ") {
			problems = append(problems, fmt.Errorf("allowed_hosts has %q; each must be a whole name with no scheme or port, such as topics.example.com", host))
		}
	}
	if cors := c.ServerConfig.CORS.Get(); cors != nil && slices.ContainsFunc(cors.AllowedOrigins, isAnySite) {
		problems = append(problems, errors.New("cors::allowed_origins lets any site's script read the logs on the page; name each site, such as https://grafana.example.com"))
	}
	return errors.Join(problems...)
}

func isAnySite(origin string) bool {
	return strings.HasSuffix(origin, "*") && !strings.HasSuffix(origin, ":*")
}
