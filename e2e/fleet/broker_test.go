package fleet

import (
	"context"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

// The names in the examples.
const (
	logsTopic    = "otlp_logs"
	eventsTopic  = "log_topics"
	digestsTopic = "log_digests"
	group        = "log_topics"
)

// A broker is a Kafka cluster in this process, with a reader of the gateways' events.
type broker struct {
	t       *testing.T
	address string
	admin   *kadm.Client

	mu       sync.Mutex
	messages []*kgo.Record
}

func newBroker(t *testing.T) *broker {
	t.Helper()
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(2, logsTopic), kfake.SeedTopics(1, eventsTopic, digestsTopic))
	require.NoError(t, err)
	t.Cleanup(cluster.Close)
	address := cluster.ListenAddrs()[0]
	client, err := kgo.NewClient(kgo.SeedBrokers(address), kgo.ConsumeTopics(eventsTopic))
	require.NoError(t, err)

	b := &broker{t: t, address: address, admin: kadm.NewClient(client)}
	var reader sync.WaitGroup
	reader.Go(func() { b.read(t.Context(), client) })
	t.Cleanup(func() {
		reader.Wait()
		client.Close()
	})
	return b
}

func (b *broker) read(ctx context.Context, client *kgo.Client) {
	for ctx.Err() == nil {
		messages := client.PollFetches(ctx).Records()
		b.mu.Lock()
		b.messages = append(b.messages, messages...)
		b.mu.Unlock()
	}
}

// events returns the events in the given states, or all, by the tenant in their message's header.
func (b *broker) events(states ...string) map[string][]rig.Record {
	b.t.Helper()
	b.mu.Lock()
	defer b.mu.Unlock()
	events := map[string][]rig.Record{}
	for _, message := range b.messages {
		tenant := string(message.Key)
		assert.Equal(b.t, []kgo.RecordHeader{{Key: "x-tenant", Value: message.Key}}, message.Headers)
		records, err := rig.DecodeRecords(message.Value)
		require.NoError(b.t, err)
		if selected := rig.Events(records, states...); len(selected) > 0 {
			events[tenant] = append(events[tenant], selected...)
		}
	}
	return events
}

// awaitMembers waits until the group has n members, each with a share of the logs.
func (b *broker) awaitMembers(n int) {
	b.t.Helper()
	rig.Await(b.t, "the group to settle", func() bool {
		groups, err := b.admin.DescribeGroups(b.t.Context(), group)
		require.NoError(b.t, err)
		members := groups[group].Members
		return groups[group].State == "Stable" && len(members) == n && !slices.ContainsFunc(members, isIdle)
	})
}

func isIdle(member kadm.DescribedGroupMember) bool {
	assigned, ok := member.Assigned.AsConsumer()
	return !ok || len(assigned.Topics) == 0 || len(assigned.Topics[0].Partitions) == 0
}

// awaitDrained waits until the gateways have committed all logs, and all that they wrote has been read.
func (b *broker) awaitDrained() {
	b.t.Helper()
	rig.Await(b.t, "the gateways to catch up", func() bool {
		committed, err := b.admin.FetchOffsets(b.t.Context(), group)
		require.NoError(b.t, err)
		ends, err := b.admin.ListEndOffsets(b.t.Context(), logsTopic, eventsTopic)
		require.NoError(b.t, err)
		for partition, end := range ends[logsTopic] {
			if committed[logsTopic][partition].At < end.Offset {
				return false
			}
		}
		b.mu.Lock()
		defer b.mu.Unlock()
		return int64(len(b.messages)) >= ends[eventsTopic][0].Offset
	})
}
