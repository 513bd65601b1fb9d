package ledger

import (
	"context"
	"encoding/json"
	"fmt"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/extension/xextension/storage"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// storageKey holds a JSON list of saved topics. A format that older releases cannot read needs another key.
const storageKey = "topics"

type saved struct {
	Topic
	TenantKey []byte `json:"tenant"` // a key is no UTF-8
}

// Open restores the topics from a storage extension, in which Save will keep them. Damaged state is reported and left out.
func (l *Ledger) Open(ctx context.Context, host component.Host, extension, owner component.ID) (err error) {
	provider, ok := host.GetExtensions()[extension].(storage.Extension)
	if !ok {
		return fmt.Errorf("storage is %q, which is no storage extension; define one such as file_storage, and list it in service::extensions", extension)
	}
	if l.store, err = provider.GetClient(ctx, component.KindExporter, owner, storageKey); err != nil {
		return fmt.Errorf("cannot open storage %q: %w", extension, err)
	}
	var topics []saved
	data, err := l.store.Get(ctx, storageKey)
	if err == nil && data != nil {
		err = json.Unmarshal(data, &topics)
	}
	if err != nil {
		l.logger.Warn("Could not restore the open topics; each is known again from its next event", zap.Error(err))
		return nil
	}
	for _, t := range topics {
		t.Tenant = partition.Key(t.TenantKey)
		l.put(&t.Topic)
	}
	return nil
}

// Save writes the topics to storage if they have changed. After a failure, the next call tries again.
func (l *Ledger) Save(ctx context.Context) {
	if l.store == nil || !l.unsaved {
		return
	}
	topics := make([]saved, 0, len(l.topics))
	for t := range l.All() {
		topics = append(topics, saved{*t, []byte(t.Tenant)})
	}
	data, err := json.Marshal(topics)
	if err == nil {
		err = l.store.Set(ctx, storageKey, data)
	}
	if l.unsaved = err != nil; l.unsaved {
		l.logger.Warn("Could not save the open topics", zap.Error(err))
	}
}

// Close saves once more, and lets go of the storage.
func (l *Ledger) Close(ctx context.Context) error {
	if l.store == nil {
		return nil
	}
	l.Save(ctx)
	store := l.store
	l.store = nil
	return store.Close(ctx)
}
