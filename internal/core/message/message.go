// Package message holds log records as the detector sees them.
package message

// What stands for a user when no attribute does.
const (
	ByClient = "client.address"
	ByTrace  = "trace_id"
	ByRecord = "record"
)

// MaxExampleBytes is the length at which an example is cut.
const MaxExampleBytes = 1024

// Message is a record's time, kind and user.
type Message struct {
	Time      int64  // Unix nanoseconds, or 0 if the record has no time
	Observed  int64  // when it was first seen, or 0
	Kind      uint64 // shared by the messages with the same words, severity and service
	User      uint32 // a hash
	Source    int    // an index into Batch.Sources
	CountedBy string // the attribute that named the user, ByTrace, ByClient or ByRecord
	Trace     [16]byte

	// Topic is set by the detector: the id of the open topic that the message belongs to, if any.
	Topic string
}

// Source is a resource that sends messages.
type Source struct {
	Hash    uint64
	Service string
}

// Batch is a run of messages in the order in which they came.
type Batch struct {
	Messages []Message
	Sources  []Source
	Lines    Lines
}

// Digest returns a hash that is the same when the batch is sent again.
func (b *Batch) Digest() uint64 {
	const prime = 0x9e3779b97f4a7c15
	var digest uint64
	for i := range b.Messages {
		m := &b.Messages[i]
		digest = (digest<<1|digest>>63)*prime + m.Kind + uint64(m.Time) + uint64(m.Observed)*prime + uint64(m.User)<<32
	}
	for _, source := range b.Sources {
		digest = digest*prime + source.Hash
	}
	return digest
}
