package burst

import (
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/traffic"
	"github.com/logtopics/logtopicsprocessor/internal/core/wire"
)

// Save writes the baselines, the bursts and the history. Lines are known by their keys, so it holds no word and no user.
func (t *Table) Save(w *wire.Writer) {
	w.Int(t.learnedAt)
	w.Int(t.fadedAt)
	services := t.Traffic.Save(w)
	t.templates.Save(w)
	t.v1.save(w)

	w.Len(len(t.all))
	for _, p := range t.all {
		learned := len(p.tallies)
		if p.burst != nil {
			learned, _ = p.search(p.burst.Since)
		}
		w.Hash(p.key)
		if w.Bool(p.template != 0); p.template != 0 {
			w.Hash(p.template)
		}
		w.Len(services[p.service])
		w.Len(int(p.severity))
		w.Len(int(p.band))
		w.Bool(p.status)
		p.before(learned).save(w)
		p.earlier.save(w)
		p.kin.save(w)
	}

	var lasting []*Burst
	for _, b := range t.bursts {
		if b.End == "" {
			lasting = append(lasting, b)
		}
	}
	w.Len(len(lasting))
	for _, b := range lasting {
		b.save(w)
	}
}

// Load fills a new table from what Save wrote.
func (t *Table) Load(r *wire.Reader) {
	t.learnedAt, t.fadedAt = r.Int(), r.Int()
	services := t.Traffic.Load(r)
	t.templates.Load(r)
	t.v1.load(r)

	for n := r.Len(len(r.Data)); n > 0; n-- {
		p := &pattern{key: r.Hash()}
		if r.Bool() {
			p.template = r.Hash()
		}
		service := r.UpTo(len(services) - 1)
		p.severity, p.band, p.status = int32(r.UpTo(message.MaxSeverity)), message.Band(r.UpTo(int(message.Trouble))), r.Bool()
		p.past, p.earlier, p.kin = loadUsage(r), loadHistory(r), loadHistory(r)
		if r.Require(t.byKey[p.key] == nil); r.Failed {
			return
		}
		p.service = services[service]
		t.insert(p)
	}

	for n := r.Len(len(t.all)); n > 0; n-- {
		b := loadBurst(r)
		p := t.byKey[b.Key]
		if r.Require(p != nil && p.burst == nil); r.Failed {
			return
		}
		b.pattern, b.Template, p.burst, t.bursts = p, p.template, b, append(t.bursts, b)
	}
}

func (b *Burst) save(w *wire.Writer) {
	w.Hash(b.Key)
	for _, n := range [...]int64{b.Since, b.Hot, b.HotAt, b.First, b.Last, int64(b.Recurrences), int64(b.Why), int64(b.born), b.wave, b.pause} {
		w.Int(n)
	}
	told := sumOf(b.pattern.between(b.Since, b.Hot))
	b.before.save(w)
	usage{b.gone.users + told.users, b.gone.squares + told.squares}.save(w)
	for _, f := range [...]float64{b.past.Quanta, b.past.All, b.past.Own, float64(b.size.total), float64(b.size.peak), b.pace.users, b.pace.quanta} {
		w.Count(f)
	}
}

func loadBurst(r *wire.Reader) *Burst {
	b := &Burst{
		Key: r.Hash(), Since: r.Int(), Hot: r.Int(), HotAt: r.Int(), First: r.Int(), Last: r.Int(), Recurrences: int(r.Int()),
		Why: Why(r.UpTo(int(Blip))), born: time.Duration(r.Int()), wave: r.Int(), pause: r.Int(),
		before: loadUsage(r), gone: loadUsage(r),
		past: traffic.Volume{Quanta: max(1, r.Count()), All: r.Count(), Own: r.Count()}, size: size{float32(r.Count()), float32(r.Count())},
	}
	b.pace.users, b.pace.quanta = max(1, r.Count()), max(1, r.Count())
	return b
}

func (u usage) save(w *wire.Writer) {
	w.Count(u.users)
	w.Count(u.squares)
}

func loadUsage(r *wire.Reader) usage { return usage{r.Count(), r.Count()} }

func (h history) save(w *wire.Writer) {
	w.Len(len(h))
	for _, b := range h {
		w.Int(b.since)
		w.Int(b.end)
		w.Count(float64(b.total))
		w.Count(float64(b.peak))
		w.Len(int(b.times))
		w.Bool(b.told)
	}
}

func loadHistory(r *wire.Reader) (h history) {
	for range r.Len(maxHistory) {
		h = append(h, pastBurst{r.Int(), r.Int(), size{float32(r.Count()), float32(r.Count())}, int32(r.UpTo(1 << 20)), r.Bool()})
	}
	return h
}
