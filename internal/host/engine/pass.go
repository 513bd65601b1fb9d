package engine

import (
	"context"
	"slices"
	"time"

	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/record"
)

// pass is one walk over a request. It scans records with no lock held, and hands them to their detectors in batches.
type pass struct {
	engine *Engine
	reader *record.Reader
	key    []byte

	tenant   *tenant          // of the batch in the reader
	taggable []plog.LogRecord // the batch's records, with tag_records

	records  [outcomes]int64
	unfolded int // the records that counted digests stand for, less those digests
	batches  []batchNote
	eventful []*tenant
}

func (p *pass) read(ctx context.Context, logs plog.Logs) {
	e := p.engine
	p.key = e.scheme.AppendRequest(ctx, p.key[:0])
	shared := len(p.key)
	for _, rl := range logs.ResourceLogs().All() {
		p.key = e.scheme.AppendResource(p.key[:shared], rl.Resource())
		p.readResource(ctx, rl)
	}
	p.handOver()
}

func (p *pass) readResource(ctx context.Context, rl plog.ResourceLogs) {
	entered, admitted := false, false // a resource with nothing to read takes up no partition
	for _, sl := range rl.ScopeLogs().All() {
		// The scope gives our events away where a hop has lost their name.
		ownScope := sl.Scope().Name() == emit.ScopeName
		for _, lr := range sl.LogRecords().All() {
			if emit.IsDigest(lr, ownScope) {
				p.readDigest(ctx, lr)
				continue
			}
			if ownScope || lr.EventName() == emit.EventName {
				p.records[OwnEvent]++
				continue
			}
			if !p.engine.filter.Selects(ctx, rl, sl, lr) {
				p.records[Filtered]++
				continue
			}
			if !entered {
				entered, admitted = true, p.enter(rl)
			}
			if !admitted {
				p.records[PartitionLimit]++
				continue
			}
			p.add(lr)
		}
	}
}

// enter turns to a resource, whose key is p.key. It returns false if there is no room for its partition.
func (p *pass) enter(rl plog.ResourceLogs) bool {
	if p.tenant == nil || string(p.tenant.key) != string(p.key) {
		p.handOver()
		if p.tenant = p.engine.admit(p.key); p.tenant == nil {
			return false
		}
	}
	p.reader.SetResource(rl.Resource())
	return true
}

func (p *pass) add(lr plog.LogRecord) {
	p.reader.Add(lr)
	if p.engine.tagRecords {
		p.taggable = append(p.taggable, lr)
	}
	if p.reader.Full() {
		p.handOver()
	}
}

// handOver has the batch in the reader counted, unless it is a retry, and empties the reader.
func (p *pass) handOver() {
	batch := p.reader.Batch()
	if len(batch.Messages) == 0 {
		return
	}
	digest := batch.Digest() ^ p.tenant.salt
	note, retried := p.engine.refused.find(digest)
	if retried {
		p.records[Retried] += int64(len(batch.Messages))
	} else {
		p.count(batch)
		note = batchNote{digest: digest, tags: p.tagsOf(batch)}
	}
	p.batches = append(p.batches, note)
	for i, id := range note.tags {
		if id != "" && i < len(p.taggable) {
			p.taggable[i].Attributes().PutStr(emit.IDKey, id)
		}
	}
	clear(p.taggable)
	p.taggable = p.taggable[:0]
	p.reader.Reset()
}

func (p *pass) count(batch *message.Batch) {
	p.engine.direct.note(p.tenant, batch.Sources)
	t, _ := p.feed(p.tenant, func(t *tenant, now time.Time) {
		t.core.Observe(batch, now)
		stats := t.core.Stats()
		p.records[Counted] += stats.Counted - t.stats.Counted
		p.records[Empty] += stats.Empty - t.stats.Empty
		p.records[Backfill] += stats.Backfill - t.stats.Backfill
	})
	if t == nil {
		p.records[PartitionLimit] += int64(len(batch.Messages))
		return
	}
	p.tenant = t
}

// feed runs a step that gives a tenant input. If the tenant was freed a moment ago, the input goes to a new one.
// It returns the tenant that got it, or nil if there was no room, and whether the step ran to its end.
func (p *pass) feed(t *tenant, step func(*tenant, time.Time)) (*tenant, bool) {
	e, now := p.engine, p.engine.hooks.Now()
	t.lastSeen.Store(now.UnixNano())
	done := e.with(t, func() {
		step(t, now)
		t.save, t.heard, t.superseded = max(t.save, Due), now.UnixNano(), false
		if e.collect(t) {
			t.awaited, p.eventful = true, append(p.eventful, t)
		}
	})
	if done {
		e.holdLimit()
		return t, true
	}
	successor := e.admit([]byte(t.key))
	if successor == nil || successor == t {
		return successor, false
	}
	return p.feed(successor, step)
}

// tagsOf returns the topic id for each message, or nil if no record is to be tagged.
func (p *pass) tagsOf(batch *message.Batch) []string {
	var tags []string
	for i := range p.taggable {
		if id := batch.Messages[i].Topic; id != "" {
			if tags == nil {
				tags = make([]string, len(p.taggable))
			}
			tags[i] = id
		}
	}
	return tags
}

// release drops all that refers to the request, and keeps the scratch space.
func (p *pass) release() {
	p.reader.Release()
	p.batches = slices.Delete(p.batches, 0, len(p.batches))
	p.tenant, p.eventful, p.records, p.unfolded = nil, nil, [outcomes]int64{}, 0
}
