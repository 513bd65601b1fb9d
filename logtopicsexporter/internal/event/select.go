package event

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"go.opentelemetry.io/collector/client"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// tenantKey is the one resource attribute of selected events. Unlike a context, it comes through any queue or batch.
const tenantKey = "logtopics.tenant"

// Select returns a copy of the events among logs, each with its tenant. The error tells of the last one that it left out.
func Select(ctx context.Context, logs plog.Logs, metadataKeys []string) (events plog.Logs, err error) {
	events = plog.NewLogs()
	for _, rl := range logs.ResourceLogs().All() {
		for _, sl := range rl.ScopeLogs().All() {
			for _, lr := range sl.LogRecords().All() {
				if lr.EventName() != emit.EventName {
					continue
				}
				tenant := findTenant(ctx, rl.Resource(), metadataKeys)
				if flaw := read(tenant, lr).check(); flaw != nil {
					err = flaw
					continue
				}
				selected := events.ResourceLogs().AppendEmpty()
				selected.Resource().Attributes().PutEmptyBytes(tenantKey).FromRaw([]byte(tenant))
				lr.CopyTo(selected.ScopeLogs().AppendEmpty().LogRecords().AppendEmpty())
			}
		}
	}
	return events, err
}

func (e *Event) check() error {
	switch {
	case e.ID == "" || e.Fingerprint == "":
		return errors.New("it lacks logtopics.id or logtopics.fingerprint; let the attributes of events pass unchanged")
	case e.State != topic.Opened && e.State != topic.Updated && !e.IsLast():
		return fmt.Errorf("its logtopics.state is %q, which this release does not know", e.State)
	case len(e.Tenant) > partition.MaxKeySize:
		return fmt.Errorf("its resource and metadata, which name its tenant, have more than %d bytes; add no resource attributes to events", partition.MaxKeySize)
	}
	return nil
}

// findTenant returns the partition that an event was found in. A detector gives its events the partition's
// attributes and metadata, and no others. A receiver adds metadata that differ from one request to the next.
func findTenant(ctx context.Context, resource pcommon.Resource, metadataKeys []string) partition.Key {
	info := client.FromContext(ctx)
	received := info.Addr != nil || len(info.Metadata.Get("kafka.topic")) > 0
	if len(metadataKeys) == 0 && !received {
		metadataKeys = slices.Collect(info.Metadata.Keys())
	}
	scheme := partition.NewScheme(slices.Collect(maps.Keys(resource.Attributes().AsRaw())), metadataKeys)
	return partition.Key(scheme.AppendResource(scheme.AppendRequest(ctx, nil), resource))
}

func tenantOf(resource pcommon.Resource) partition.Key {
	if value, ok := resource.Attributes().Get(tenantKey); ok && value.Type() == pcommon.ValueTypeBytes {
		return partition.Key(value.Bytes().AsRaw())
	}
	return ""
}
