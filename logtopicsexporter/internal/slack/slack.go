// Package slack tells an incoming webhook of a topic's opening, its escalations and its end.
package slack

import (
	"context"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/endpoint"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/event"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/ledger"
)

// A topic that is no more severe is worth another message at this many times the users of the last one.
const escalation = 5

// Channel is the far end of a webhook. It is not safe for concurrent use.
type Channel struct {
	client   *endpoint.Client
	ledger   *ledger.Ledger
	audience event.Audience
}

// New returns a channel that has been told what is in the ledger.
func New(client *endpoint.Client, told *ledger.Ledger, audience event.Audience) *Channel {
	return &Channel{client: client, ledger: told, audience: audience}
}

// Tell posts a message if an event is news. An event that could not be posted leaves no trace in the ledger.
func (c *Channel) Tell(ctx context.Context, e *event.Event) error {
	told := c.ledger.Find(e.Tenant, e.ID)
	if told == nil && e.Level < c.audience.MinLevel || c.ledger.IsCopy(e) {
		return nil
	}
	news := newsOf(e, told)
	if news == "" {
		c.ledger.Record(e)
		return nil
	}
	if err := c.client.Post(ctx, e.Tenant, "", c.message(news, e)); err != nil {
		return err
	}
	t := c.ledger.Record(e)
	t.ToldUsers, t.ToldLevel = max(t.ToldUsers, e.Users), max(t.ToldLevel, e.Level)
	return nil
}

// newsOf returns the words that a message begins with, or "" if the event is not worth one.
func newsOf(e *event.Event, told *ledger.Topic) string {
	switch {
	case e.IsLast():
		return e.Outcome()
	case e.State == topic.Opened:
		return "New " + noun(e.Level)
	case told == nil: // it has only now become severe enough, or the collector has restarted
		return "Ongoing " + noun(e.Level)
	case e.Level > told.ToldLevel:
		return "Escalated to " + noun(e.Level)
	case e.Users >= escalation*max(told.ToldUsers, 1):
		return "Growing " + noun(e.Level)
	default:
		return ""
	}
}

func noun(level event.Level) string {
	switch name := level.String(); name {
	case "error":
		return name
	case "warn":
		return "warning"
	case "fatal":
		return "fatal error"
	default:
		return name + " topic"
	}
}
