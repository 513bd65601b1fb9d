package cell

import (
	"cmp"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// draft is a cell that is still being counted. Drafts are reused, with the room of their lists.
type draft struct {
	step               int64
	first, last        int64
	records            int
	countedBy          string
	lead               int // of countedBy over the other units
	limit              int
	users              userset.Sampler
	shares             []Share
	wanted, sampleFrom int // the samples still to take, once it has so many records

	traces   userset.Sampler
	samples  []Sample
	traceIDs [][16]byte
	example  string
	entry    *entry
	round    int64 // in which it was begun
}

const draftBytes = 256

func (d *draft) count(records int, first, last int64, countedBy string) {
	d.records, d.first, d.last = d.records+records, min(d.first, first), max(d.last, last)
	if countedBy == d.countedBy {
		d.lead += records
	} else if d.lead -= records; d.lead < 0 {
		d.countedBy, d.lead = countedBy, -d.lead
	}
}

func (d *draft) share(source *Source, records int) {
	if n := len(d.shares); n > 0 && d.shares[n-1].Source == source {
		d.shares[n-1].Records += records
	} else if d.shares = append(d.shares, Share{source, records}); n >= 2*MaxShares || n >= 8 && n+1 == cap(d.shares) {
		d.settleShares()
		d.shares = slices.Grow(d.shares, len(d.shares))
	}
}

// settleShares gives each source one share. Of too many sources, all cells keep the same ones.
func (d *draft) settleShares() {
	slices.SortFunc(d.shares, func(a, b Share) int { return cmp.Compare(a.Source.ID, b.Source.ID) })
	kept := d.shares[:0]
	for _, s := range d.shares {
		if n := len(kept); n > 0 && kept[n-1].Source.ID == s.Source.ID {
			kept[n-1].Records += s.Records
		} else if n < MaxShares {
			kept = append(kept, s)
		}
	}
	clear(d.shares[len(kept):])
	d.shares = kept
}

func (d *draft) wants(user uint32) bool {
	return d.wanted > 0 && !slices.ContainsFunc(d.samples, func(s Sample) bool { return s.User == user })
}

func (d *draft) sample(s Sample) { d.samples, d.wanted = append(d.samples, s), d.wanted-1 }

func (d *draft) trace(id [16]byte) {
	if len(d.traceIDs) < MaxTraceIDs && !slices.Contains(d.traceIDs, id) {
		d.traceIDs = append(d.traceIDs, id)
	}
}

func (d *draft) size() int { return draftBytes + d.users.Size() + d.traces.Size() + 16*cap(d.shares) }

// finish returns the cell, and leaves the draft empty.
func (d *draft) finish() *Cell {
	d.settleShares()
	c := &Cell{
		Line: d.entry.line, Step: d.step, First: d.first, Last: d.last, Records: d.records,
		Users: d.users.Set(d.limit), CountedBy: d.countedBy, Traces: d.traces.Set(MaxTraces), Shares: slices.Clone(d.shares),
		Example: d.example, Samples: d.samples, TraceIDs: d.traceIDs,
	}
	d.users.Reset()
	d.traces.Reset()
	clear(d.shares)
	*d = draft{users: d.users, traces: d.traces, shares: d.shares[:0]}
	return c
}
