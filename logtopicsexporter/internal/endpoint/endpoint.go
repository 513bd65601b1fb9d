// Package endpoint exchanges JSON with a URL that may be a secret. Its errors say whether to try again, and never hold the URL.
package endpoint

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"go.opentelemetry.io/collector/client"
	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/config/confighttp"
	"go.opentelemetry.io/collector/consumer/consumererror"
	"go.opentelemetry.io/collector/exporter/exporterhelper"
	"go.opentelemetry.io/otel/trace/noop"

	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

const (
	maxAnswer = 16 << 20
	// maxPause keeps one wild Retry-After from silencing the exporter for good.
	maxPause = 15 * time.Minute
)

// errorCode matches an answer such as Slack's channel_is_archived. Other answers are not shown, as they may quote the URL.
var errorCode = regexp.MustCompile(`^[a-z_]{1,64}$`)

// Client makes one request at a time.
type Client struct {
	http        *http.Client
	url         *url.URL
	pausedUntil time.Time // by Retry-After
}

// New returns a client for the configuration's endpoint.
func New(ctx context.Context, cfg confighttp.ClientConfig, host component.Host, set component.TelemetrySettings) (*Client, error) {
	base, err := url.Parse(cfg.Endpoint)
	if err != nil {
		return nil, errors.New("endpoint is no URL")
	}
	set.TracerProvider = noop.NewTracerProvider() // a request's span holds its URL
	httpClient, err := cfg.ToClient(ctx, host.GetExtensions(), set)
	if err != nil {
		return nil, err
	}
	// A redirect turns a POST into a GET, which succeeds and delivers nothing.
	httpClient.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &Client{http: httpClient, url: base}, nil
}

// Close closes the idle connections.
func (c *Client) Close() {
	c.http.CloseIdleConnections()
}

// Post sends a value to a path under the endpoint. An authenticator sees the tenant's request metadata.
func (c *Client) Post(ctx context.Context, tenant partition.Key, path string, value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return consumererror.NewPermanent(err)
	}
	_, err = c.do(ctx, tenant, http.MethodPost, c.resolve(path), body)
	return err
}

// Get reads a value from a path under the endpoint.
func (c *Client) Get(ctx context.Context, tenant partition.Key, path string, query url.Values, value any) error {
	target := c.resolve(path)
	target.RawQuery = strings.TrimPrefix(target.RawQuery+"&"+query.Encode(), "&")
	answer, err := c.do(ctx, tenant, http.MethodGet, target, nil)
	if err != nil {
		return err
	}
	return json.Unmarshal(answer, value)
}

// resolve adds a path to the endpoint, unless the endpoint was given with it.
func (c *Client) resolve(path string) url.URL {
	if strings.HasSuffix(strings.TrimSuffix(c.url.Path, "/"), path) {
		return *c.url
	}
	return *c.url.JoinPath(path)
}

func (c *Client) do(ctx context.Context, tenant partition.Key, method string, target url.URL, body []byte) ([]byte, error) {
	if left := time.Until(c.pausedUntil); left > 0 {
		return nil, exporterhelper.NewThrottleRetry(fmt.Errorf("%s has asked for a pause", c.url.Host), left)
	}
	ctx = tenant.Context(client.NewContext(ctx, client.Info{}))
	request, err := http.NewRequestWithContext(ctx, method, target.String(), bytes.NewReader(body))
	if err != nil {
		return nil, consumererror.NewPermanent(c.withoutURL(err))
	}
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	response, err := c.http.Do(request)
	if err != nil {
		return nil, c.withoutURL(err)
	}
	defer response.Body.Close()
	// The status says whether the request was taken, even if the answer breaks off.
	answer, _ := io.ReadAll(io.LimitReader(response.Body, maxAnswer))
	return answer, c.judge(response, strings.TrimSpace(string(answer)))
}

func (c *Client) judge(response *http.Response, answer string) error {
	status := response.StatusCode
	if status/100 == 2 {
		return nil
	}
	err := fmt.Errorf("%s answered %d %s", c.url.Host, status, http.StatusText(status))
	if errorCode.MatchString(answer) && !strings.Contains(c.url.String(), answer) {
		err = fmt.Errorf("%w: %s", err, answer)
	}
	if status != http.StatusTooManyRequests && status != http.StatusRequestTimeout && status/100 != 5 {
		return consumererror.NewPermanent(fmt.Errorf("%w; check endpoint, format and any credentials", err))
	}
	if pause := min(retryAfter(response.Header.Get("Retry-After")), maxPause); pause > 0 {
		c.pausedUntil = time.Now().Add(pause)
		return exporterhelper.NewThrottleRetry(err, pause)
	}
	return err
}

func retryAfter(header string) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if at, err := http.ParseTime(header); err == nil {
		return time.Until(at)
	}
	return 0
}

// withoutURL returns the cause of a failed request. A server's broken answer, which the cause may quote, can hold the URL too.
func (c *Client) withoutURL(err error) error {
	if failure := (*url.Error)(nil); errors.As(err, &failure) {
		err = failure.Err
	}
	cause := err.Error()
	for _, secret := range []string{c.url.EscapedPath(), c.url.Path, c.url.RawQuery} {
		if len(secret) > 1 {
			cause = strings.ReplaceAll(cause, secret, "…")
		}
	}
	return fmt.Errorf("no answer from %s: %s", c.url.Host, cause)
}
