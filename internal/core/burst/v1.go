package burst

import (
	"maps"
	"slices"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/core/wire"
)

// V1Feature is what state version 1 had learned of a term or of a line's shape, in all services together.
type V1Feature struct {
	Users, Squares float64 // summed over all learned quanta
	Run            float64 // the users of a run, if it came as a job on a schedule
}

// v1Baseline holds the features of an upgraded state, by their keys, until they have faded. Their lines cannot be known
// from their hashes, so each pattern takes its past from them when its line first comes.
type v1Baseline struct {
	features map[uint64]V1Feature
	step     int64 // of the upgrade
}

// Upgrade fills a new table from state version 1, which was saved at a moment and had learned from so many quanta and routine records.
func (t *Table) Upgrade(features map[uint64]V1Feature, now topic.Moment, quanta, records float64) {
	t.v1, t.fadedAt = v1Baseline{features, now.Step}, now.Tick
	if t.Traffic.Seed(nil, quanta, records); !now.Learning {
		t.learnedAt = 1
	}
}

func (t *Table) seedLine(p *pattern, l *message.Line) {
	if len(t.v1.features) == 0 {
		return
	}
	f, known := t.v1.features[l.V1.Shape]
	if !known && l.V1.Shape != l.Fingerprint { // its shape may have changed with its prefix, but its words are as frequent as it is
		f = t.v1.rarest(l, l.Words)
	}
	if t.seed(p, f); p.band == message.Routine {
		t.Traffic.Seed(p.service, 0, f.Users)
	}
}

func (t *Table) seedPool(p *pattern, l *message.Line) {
	if len(t.v1.features) == 0 {
		return
	}
	if found := t.templates.Find(l); l.Status == 0 && found != nil {
		t.seed(p, t.v1.rarest(l, found.Shared(l)))
	} else if l.Status != 0 {
		t.seed(p, t.v1.rarest(l, []string{message.StatusWord(l.Status)}))
	}
}

func (t *Table) seed(p *pattern, f V1Feature) {
	p.past = usage{f.Users, f.Squares}
	for i := 0; i < ownTimes && f.Run > 0; i++ {
		p.earlier = append(p.earlier, pastBurst{since: t.v1.step, end: t.v1.step, size: size{float32(f.Run), float32(f.Run)}, times: 1})
	}
}

// rarest returns the feature of the word that fewest users had.
func (v *v1Baseline) rarest(l *message.Line, words []string) (rarest V1Feature) {
	for i, word := range words {
		if f := v.features[l.V1.KeyOf(word)]; i == 0 || f.Users+f.Run < rarest.Users+rarest.Run {
			rarest = f
		}
	}
	return rarest
}

func (v *v1Baseline) fade(factor float64, oldest int64) {
	for key, f := range v.features {
		if f.Users, f.Squares = f.Users*factor, f.Squares*factor; f.Users < 0.5 && f.Run == 0 {
			delete(v.features, key)
		} else {
			v.features[key] = f
		}
	}
	if v.step < oldest {
		v.features = nil
	}
}

func (v *v1Baseline) size() int { return 56 * len(v.features) }

func (v *v1Baseline) save(w *wire.Writer) {
	w.Int(v.step)
	w.Len(len(v.features))
	for _, key := range slices.Sorted(maps.Keys(v.features)) {
		f := v.features[key]
		w.Hash(key)
		w.Count(f.Users)
		w.Count(f.Squares)
		w.Count(f.Run)
	}
}

func (v *v1Baseline) load(r *wire.Reader) {
	v.step, v.features = r.Int(), map[uint64]V1Feature{}
	for n := r.Len(len(r.Data)); n > 0 && !r.Failed; n-- {
		key := r.Hash()
		v.features[key] = V1Feature{r.Count(), r.Count(), r.Count()}
	}
}
