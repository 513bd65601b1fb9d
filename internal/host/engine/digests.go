package engine

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/cespare/xxhash/v2"
	"go.opentelemetry.io/collector/client"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.uber.org/zap"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/digest"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// Fate is what became of a digest at a detector.
type Fate int

// The fates. All after DigestRepeated are refusals.
const (
	DigestCounted Fate = iota
	DigestRepeated
	DigestDamaged
	DigestOversized
	DigestNewer
	DigestMisfit
	DigestUnplaced
	fates
)

// errUnplaced is the fate of a digest for whose partition there is no room, or on which detection failed. Both are logged where they happen.
var errUnplaced = errors.New("no detector took the digest")

// fateTable has a message for each refusal, since the log is rationed by message.
var fateTable = [fates]struct {
	name    string
	cause   error
	message string
}{
	DigestCounted:   {"counted", nil, ""},
	DigestRepeated:  {"repeated", detector.ErrRepeated, ""},
	DigestDamaged:   {"damaged", digest.ErrDamaged, "Refused a damaged digest; see that nothing between its agent and here changes or cuts bodies"},
	DigestOversized: {"oversized", digest.ErrOversized, "Refused a digest that is larger than any that an agent makes"},
	DigestNewer:     {"newer", digest.ErrNewer, "Refused a digest from a newer release; upgrade this collector"},
	DigestMisfit:    {"misfit", detector.ErrMisfit, "Refused a digest, as its agent's settings do not fit this detector's"},
	DigestUnplaced:  {"unplaced", errUnplaced, ""},
}

// String returns the fate's name in the component's telemetry.
func (f Fate) String() string { return fateTable[f].name }

func fateOf(err error) Fate {
	for fate := range fates {
		if errors.Is(err, fateTable[fate].cause) {
			return fate
		}
	}
	return DigestDamaged
}

// readDigest has a digest counted in the partition of p.key. An agent leaves the digests of others alone.
func (p *pass) readDigest(ctx context.Context, lr plog.LogRecord) {
	e := p.engine
	if e.digesting {
		p.records[Digest]++
		return
	}
	p.handOver() // the records that came before it
	err := p.countDigest(ctx, lr)
	if err != nil {
		p.records[Digest]++
	}
	fate := fateOf(err)
	e.totals.digests[fate].Add(1)
	if text := fateTable[fate].message; text != "" {
		p.warnOfDigest(ctx, text, zap.Error(err))
	}
}

func (p *pass) countDigest(ctx context.Context, lr plog.LogRecord) error {
	e := p.engine
	in, err := emit.ReadDigest(lr)
	if err != nil {
		return err
	}
	if misfit := e.scheme.Fit(lr.Attributes(), partition.Key(p.key)); misfit != nil {
		return fmt.Errorf("%w: %w", detector.ErrMisfit, misfit)
	}
	t := e.admit(p.key)
	if t == nil {
		return errUnplaced
	}
	var receipt detector.Receipt
	if _, done := p.feed(t, func(t *tenant, now time.Time) {
		if receipt, err = t.detector.ObserveDigest(in, now); err == nil {
			t.digestAt = now.UnixNano()
		}
	}); !done {
		return errUnplaced
	}
	if err != nil {
		return err
	}
	p.records[Counted] += receipt.Counted
	p.records[LateDigest] += receipt.Backfill
	p.unfolded += int(receipt.Counted+receipt.Backfill) - 1

	if receipt.Backfill > 0 {
		p.warnOfDigest(ctx, "A digest came too late to count; see to its agent's clock and queue", zap.Int64("records", receipt.Backfill))
	}
	if receipt.OtherReading {
		p.warnOfDigest(ctx, "Counted a digest whose agent has other conditions, user_attributes, text_attributes or ignore_terms than this detector; "+
			"the agent's apply to it, so give both the same", zap.Skip())
	}
	if name := e.scheme.Merges(lr.Attributes()); name != "" {
		p.warnOfDigest(ctx, "An agent keeps partitions apart that this detector judges as one; give both the same partition_by and metadata_keys", zap.String("only_the_agent_has", name))
	}
	if emit.LeftWithRecords(lr) {
		if service, both := e.direct.takeAny(t, in); both {
			p.warnOfDigest(ctx, "A service's records come both as they are and in a processor's digests, so they may count twice; "+
				"send this detector only one of the two, as the log_topics connector does", zap.String("service", service))
		}
	}
	return nil
}

// warnOfDigest adds the address of the request, which is all that leads to the agent.
func (p *pass) warnOfDigest(ctx context.Context, text string, detail zap.Field) {
	entry := p.engine.logger.Check(zap.WarnLevel, text)
	if entry == nil {
		return
	}
	from := zap.Skip()
	if address := client.FromContext(ctx).Addr; address != nil {
		from = zap.Stringer("from", address)
	}
	entry.Write(detail, from, partition.Key(p.key).Field())
}

// directServices remembers, by their hashes, some of the services whose records have come as they are.
// That is enough for a warning. It is no ground for dropping either kind: a load balancer may share one service between an agent and the detector.
type directServices [256]atomic.Uint64

func (d *directServices) slot(t *tenant, service string) (*atomic.Uint64, uint64) {
	hash := xxhash.Sum64String(service) ^ t.salt*3
	return &d[hash%uint64(len(d))], hash
}

func (d *directServices) note(t *tenant, sources []message.Source) {
	for i := range sources {
		if slot, hash := d.slot(t, sources[i].Service); slot.Load() != hash {
			slot.Store(hash)
		}
	}
}

// takeAny returns a service of the digest that has been noted, and forgets it, so that the warnings end with their cause.
func (d *directServices) takeAny(t *tenant, in *digest.Digest) (service string, found bool) {
	for _, c := range in.Cells {
		for _, share := range c.Shares {
			if slot, hash := d.slot(t, share.Source.Service); slot.CompareAndSwap(hash, 0) {
				service, found = share.Source.Service, true
			}
		}
	}
	return service, found
}
