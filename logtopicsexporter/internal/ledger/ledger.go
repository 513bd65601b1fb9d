// Package ledger remembers the topics that a person has been told of.
package ledger

import (
	"iter"
	"maps"
	"time"

	"go.opentelemetry.io/collector/extension/xextension/storage"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/logtopicsexporter/internal/event"
)

const (
	// Memory is how long a topic is remembered after its latest event, by the wall clock. An open topic has an event
	// every 15 minutes, and one after 30 without records. So one that is silent for longer has lost its detector.
	Memory = time.Hour

	maxTopics = 10_000
)

// Topic is a topic's latest event. Its JSON form is part of the stored format.
type Topic struct {
	event.Event
	Heard time.Time `json:"heard"`

	// What the latest message said, which an escalation is measured against.
	ToldUsers int64       `json:"told_users"`
	ToldLevel event.Level `json:"told_level"`
}

// Trouble is what topics with one fingerprint have in common, within a tenant.
type Trouble struct {
	Tenant      partition.Key
	Fingerprint string
}

// TroubleOf returns the trouble that an event is about.
func TroubleOf(e *event.Event) Trouble {
	return Trouble{e.Tenant, e.Fingerprint}
}

type key struct {
	tenant partition.Key
	id     string
}

// Ledger holds a bounded number of topics, open or lately ended. It is not safe for concurrent use.
type Ledger struct {
	logger   *zap.Logger
	topics   map[key]*Topic
	troubles map[Trouble]map[string]*Topic // by id

	store   storage.Client // nil without storage
	unsaved bool
}

// New returns an empty ledger.
func New(logger *zap.Logger) *Ledger {
	return &Ledger{logger: logger, topics: map[key]*Topic{}, troubles: map[Trouble]map[string]*Topic{}}
}

// Find returns a tenant's topic, or nil.
func (l *Ledger) Find(tenant partition.Key, id string) *Topic {
	return l.topics[key{tenant, id}]
}

// All returns every topic.
func (l *Ledger) All() iter.Seq[*Topic] {
	return maps.Values(l.topics)
}

// Of returns the topics of a trouble.
func (l *Ledger) Of(trouble Trouble) iter.Seq[*Topic] {
	return maps.Values(l.troubles[trouble])
}

// IsCopy reports whether an event comes after the end of its topic, or opens it a second time.
func (l *Ledger) IsCopy(e *event.Event) bool {
	t := l.Find(e.Tenant, e.ID)
	return t != nil && (t.IsLast() || e.State == topic.Opened)
}

// Record makes an event the latest of its topic, and returns the topic.
func (l *Ledger) Record(e *event.Event) *Topic {
	t := &Topic{Event: *e, Heard: time.Now()}
	if old := l.Find(e.Tenant, e.ID); old != nil {
		t.Fingerprint, t.ToldUsers, t.ToldLevel = old.Fingerprint, old.ToldUsers, old.ToldLevel
	} else if len(l.topics) >= maxTopics {
		l.makeRoom()
	}
	l.put(t)
	l.unsaved = true
	return t
}

// Expire forgets the topics that have been silent for longer than Memory.
func (l *Ledger) Expire() {
	for _, t := range l.topics {
		if time.Since(t.Heard) > Memory {
			l.forget(t, "it has had no event for an hour")
		}
	}
}

// makeRoom forgets the topic that has been silent longest, and an ended one if there is any.
func (l *Ledger) makeRoom() {
	var least *Topic
	for _, t := range l.topics {
		if least == nil || t.IsLast() && !least.IsLast() || t.IsLast() == least.IsLast() && t.Heard.Before(least.Heard) {
			least = t
		}
	}
	l.forget(least, "too many topics are open")
}

func (l *Ledger) put(t *Topic) {
	trouble := TroubleOf(&t.Event)
	if l.troubles[trouble] == nil {
		l.troubles[trouble] = map[string]*Topic{}
	}
	l.topics[key{t.Tenant, t.ID}], l.troubles[trouble][t.ID] = t, t
}

func (l *Ledger) forget(t *Topic, why string) {
	if !t.IsLast() {
		l.logger.Warn("Gave up an open topic", zap.String("reason", why), zap.String("id", t.ID), t.Tenant.Field())
	}
	trouble := TroubleOf(&t.Event)
	delete(l.topics, key{t.Tenant, t.ID})
	delete(l.troubles[trouble], t.ID)
	if len(l.troubles[trouble]) == 0 {
		delete(l.troubles, trouble)
	}
	l.unsaved = true
}
