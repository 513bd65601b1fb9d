// Package alertmanager keeps one alert firing for each trouble that has an open topic.
//
// An alert is a lease: it ends a while after it was last sent. Other collectors may hold the same alert, and
// Alertmanager would let any of them end it for all. So each reads an alert before it writes, and so learns of the others.
package alertmanager

import (
	"cmp"
	"context"
	"maps"
	"net/url"
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/endpoint"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/event"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/ledger"
)

const (
	path = "/api/v2/alerts"

	maxInterval = 5 * time.Second
	// A shared alert is ended once nobody has renewed it for this many intervals.
	quietIntervals = 3
)

// Alerts are those that this collector holds in one Alertmanager. They are not safe for concurrent use.
type Alerts struct {
	client     *endpoint.Client
	ledger     *ledger.Ledger
	audience   event.Audience
	lapseAfter time.Duration
	leases     map[partition.Key]map[string]*lease // by fingerprint
}

type lease struct {
	last     event.Event // what the alert says
	startsAt time.Time
	endsAt   time.Time // as last sent or read
	wanted   time.Time // when it last had an open topic, here or in another collector
	shared   bool      // another collector has been seen to renew it
}

// New returns the alerts of the topics in the ledger. Renew sends them.
func New(client *endpoint.Client, topics *ledger.Ledger, audience event.Audience, lapseAfter time.Duration) *Alerts {
	a := &Alerts{client: client, ledger: topics, audience: audience, lapseAfter: lapseAfter, leases: map[partition.Key]map[string]*lease{}}
	for t := range topics.All() {
		if a.speaker(ledger.TroubleOf(&t.Event)) == t {
			a.hold(&t.Event)
		}
	}
	return a
}

// Interval is the longest time between two calls of Renew for a tenant.
func (a *Alerts) Interval() time.Duration {
	return min(maxInterval, a.lapseAfter/(2*quietIntervals))
}

// Tenants returns those that have an alert to renew or to end.
func (a *Alerts) Tenants() []partition.Key {
	return slices.Collect(maps.Keys(a.leases))
}

// Tell brings an event's alert up to date. If that fails, Renew makes up for it.
func (a *Alerts) Tell(ctx context.Context, e *event.Event) error {
	if a.ledger.Find(e.Tenant, e.ID) == nil && e.Level < a.audience.MinLevel {
		return nil
	}
	if !a.ledger.IsCopy(e) {
		e = &a.ledger.Record(e).Event
		a.hold(e)
	}
	if l := a.leases[e.Tenant][e.Fingerprint]; l != nil {
		return a.sync(ctx, e.Tenant, []*lease{l})
	}
	return nil
}

// Renew sends all of a tenant's alerts again, and ends those that are over.
func (a *Alerts) Renew(ctx context.Context, tenant partition.Key) error {
	return a.sync(ctx, tenant, slices.Collect(maps.Values(a.leases[tenant])))
}

func (a *Alerts) hold(e *event.Event) {
	if a.leases[e.Tenant] == nil {
		a.leases[e.Tenant] = map[string]*lease{}
	}
	l := a.leases[e.Tenant][e.Fingerprint]
	if l == nil {
		l = &lease{startsAt: time.Now()}
		a.leases[e.Tenant][e.Fingerprint] = l
	}
	l.last, l.wanted = *e, time.Now()
}

func (a *Alerts) release(l *lease) {
	delete(a.leases[l.last.Tenant], l.last.Fingerprint)
	if len(a.leases[l.last.Tenant]) == 0 {
		delete(a.leases, l.last.Tenant)
	}
}

func (a *Alerts) sync(ctx context.Context, tenant partition.Key, leases []*lease) error {
	if len(leases) == 0 {
		return nil
	}
	a.lookForOthers(ctx, tenant, leases)
	now := time.Now()
	var alerts []alert
	var ended []*lease
	for _, l := range leases {
		switch t := a.speaker(ledger.TroubleOf(&l.last)); {
		case t != nil:
			l.last, l.wanted = t.Event, now
			alerts = append(alerts, a.alert(l, now.Add(a.lapseAfter), false))
		case now.Sub(l.wanted) > a.lapseAfter: // it has ended by itself
			a.release(l)
		case !l.shared || now.Sub(l.wanted) > quietIntervals*a.Interval():
			alerts, ended = append(alerts, a.alert(l, now, true)), append(ended, l)
		}
	}
	if len(alerts) == 0 {
		return nil
	}
	if err := a.client.Post(ctx, tenant, path, alerts); err != nil {
		return err
	}
	for _, sent := range alerts {
		a.leases[tenant][sent.Labels[fingerprintLabel]].endsAt = sent.EndsAt
	}
	for _, l := range ended {
		a.release(l)
	}
	return nil
}

// lookForOthers notes the alerts whose end has moved since they were last sent or read.
// If Alertmanager does not let itself be read, each collector acts as if it were alone.
func (a *Alerts) lookForOthers(ctx context.Context, tenant partition.Key, leases []*lease) {
	labels := a.labels(tenant)
	query := url.Values{"filter": {nameLabel + `="` + alertName + `"`}}
	var firing []alert
	if a.client.Get(ctx, tenant, path, query, &firing) != nil {
		return
	}
	ends := map[string]time.Time{}
	for _, other := range firing {
		labels[fingerprintLabel] = other.Labels[fingerprintLabel]
		if maps.Equal(labels, other.Labels) {
			ends[other.Labels[fingerprintLabel]] = other.EndsAt
		}
	}
	for _, l := range leases {
		if end, ok := ends[l.last.Fingerprint]; ok && !end.Equal(l.endsAt) {
			l.endsAt, l.wanted, l.shared = end, time.Now(), true
		}
	}
}

// speaker returns the topic that a trouble's alert tells of, or nil if the trouble is over: the worst of the open ones.
//
// The end of an alert reads as an all-clear, whatever it says. So a topic that ended for lack of data
// holds its alert for as long as the ledger remembers it, unless its trouble has been heard of since.
func (a *Alerts) speaker(trouble ledger.Trouble) *ledger.Topic {
	var worst, latest *ledger.Topic
	for t := range a.ledger.Of(trouble) {
		if !t.IsLast() && (worst == nil || cmp.Or(cmp.Compare(t.Level, worst.Level), cmp.Compare(t.Users, worst.Users), cmp.Compare(t.ID, worst.ID)) > 0) {
			worst = t
		}
		if latest == nil || t.Heard.After(latest.Heard) {
			latest = t
		}
	}
	if worst == nil && latest != nil && latest.Reason == topic.NoData {
		return latest
	}
	return worst
}
