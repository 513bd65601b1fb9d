package logtopicsexporter

import (
	"context"
	"fmt"
	"net"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/client"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
)

func withMetadata(t *testing.T, info client.Info, pairs ...string) context.Context {
	t.Helper()
	metadata := map[string][]string{}
	for i := 0; i < len(pairs); i += 2 {
		metadata[pairs[i]] = []string{pairs[i+1]}
	}
	info.Metadata = client.NewMetadata(metadata)
	return client.NewContext(t.Context(), info)
}

func TestTenantsStayApart(t *testing.T) {
	a := opened("a")
	story(t, "by resource, whatever the attributes are called", func(t *testing.T) {
		p := newPager()
		x := startWired(t, "alertmanager", p, settings{"labels": settings{"team": "pay"}})
		send := func(e topic.Event, resource settings) {
			logs := emit.Logs("", []topic.Event{e})
			require.NoError(t, logs.ResourceLogs().At(0).Resource().Attributes().FromRaw(resource))
			x.sendLogs(t.Context(), logs)
		}
		tenants := []settings{nil, {"k8s.namespace.name": "shop"}, {"k8s.namespace.name": ""}, {"fingerprint": 7, "team": "ops"}, {"a.b": "1", "a_b": "2"}}
		for _, tenant := range tenants {
			send(a, tenant)
		}
		p.expect(t, 5, 5)
		send(resolved(a, topic.Ended), nil)
		var labels []string
		for _, alert := range p.firing() {
			labels = append(labels, fmt.Sprint(alert.Labels))
		}
		assert.ElementsMatch(t, []string{
			`map[alertname:LogTopic fingerprint:00ff k8s_namespace_name:shop team:pay]`,
			`map[alertname:LogTopic fingerprint:00ff k8s_namespace_name:"" team:pay]`,
			`map[alertname:LogTopic fingerprint:00ff team:pay tenant_fingerprint:7 tenant_team:ops]`,
			`map[a_b:1 alertname:LogTopic fingerprint:00ff team:pay tenant_a_b:2]`,
		}, labels)
	})
	story(t, "by a detector's metadata, through a batch and in renewals", func(t *testing.T) {
		p := newPager()
		x := startWired(t, "alertmanager", p, settings{"sending_queue": settings{"batch": settings{}}})
		for _, org := range []string{"acme", "globex"} {
			x.sendLogs(withMetadata(t, client.Info{}, "x-org", org), emit.Logs("", []topic.Event{a}))
		}
		pass(10 * time.Minute)
		p.expect(t, 2, 2)
		x.stop()
		assert.Equal(t, map[string]string{
			"map[alertname:LogTopic fingerprint:00ff x_org:acme]":   "[acme]",
			"map[alertname:LogTopic fingerprint:00ff x_org:globex]": "[globex]",
		}, p.orgs)
	})
	story(t, "by a receiver's metadata only if it is named", func(t *testing.T) {
		for alerts, keys := range map[int][]any{1: nil, 2: {"X-Org"}} {
			p := newPager()
			x := startWired(t, "alertmanager", p, settings{"metadata_keys": keys})
			for i, org := range []string{"acme", "globex", "acme"} {
				x.sendLogs(withMetadata(t, client.Info{Addr: &net.TCPAddr{}}, "x-org", org, "content-length", fmt.Sprint(i)), emit.Logs("", []topic.Event{a}))
				x.sendLogs(withMetadata(t, client.Info{}, "x-org", org, "kafka.topic", "logs", "kafka.offset", fmt.Sprint(i)), emit.Logs("", []topic.Event{a}))
			}
			p.expect(t, alerts, alerts)
		}
	})
	story(t, "in Slack, with a credential as a hash", func(t *testing.T) {
		c := &channel{t: t}
		x := startWired(t, "slack", c, nil)
		for _, org := range []string{"acme", "globex"} {
			x.sendLogs(withMetadata(t, client.Info{}, "x-org", org, "x-api-key", "sesame"), emit.Logs("", []topic.Event{a}))
		}
		require.Len(t, c.texts(), 2)
		assert.Contains(t, c.texts()[1], "x-org=globex")
		assert.NotContains(t, c.texts()[1], "sesame")
	})
}
