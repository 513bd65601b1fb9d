package incident

import (
	"encoding/json"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/burst"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

// v1Quanta is how long a topic of state version 1 waits for its lines to burst again.
const v1Quanta = 30

type storedTracker struct {
	Topics []storedIncident `json:"topics"`
	Past   topic.Past       `json:"past"`
}

// storedIncident has the names of state version 1, which had no Bursts.
type storedIncident struct {
	topic.Stored
	memo
	Bursts   []uint64 `json:"bursts"`
	ByTiming []uint64 `json:"by_timing"`
}

// Save returns the open topics and the fingerprints of past ones, as JSON.
func (k *Tracker) Save() []byte {
	stored := storedTracker{Past: k.past}
	for _, in := range k.incidents[:k.Len()] {
		s := storedIncident{Stored: in.Store(), memo: in.memo}
		for _, m := range in.members {
			if s.Bursts = append(s.Bursts, m.Key); m.byTiming {
				s.ByTiming = append(s.ByTiming, m.Key)
			}
		}
		stored.Topics = append(stored.Topics, s)
	}
	data, _ := json.Marshal(stored) // it holds only strings and finite numbers
	return data
}

// Load fills a new tracker from what Save returned at a moment, or state version 1 held, and reports whether that makes sense.
// The table must be loaded first.
func (k *Tracker) Load(data []byte, now topic.Moment, v1 bool) bool {
	var stored storedTracker
	if json.Unmarshal(data, &stored) != nil {
		return false
	}
	k.past, k.now = stored.Past, now
	for _, s := range stored.Topics {
		t, ok := s.Topic()
		if !ok {
			return false
		}
		in := &incident{Topic: t, memo: s.memo}
		if v1 {
			in.Born, in.Told.Next, in.V1Until = 0, 0, now.Tick+v1Quanta
			in.Since, in.Grew, in.Hot = now.Step-soonQuanta-1, now.Step-soonQuanta-1, now.Step
		}
		for _, key := range s.Bursts {
			if b := k.table.Find(key); b != nil && k.byKey[key] == nil {
				in.members = append(in.members, &member{Burst: b, byTiming: slices.Contains(s.ByTiming, key)})
			}
		}
		k.incidents = append(k.incidents, in)
		k.teller.Refresh(&in.Topic)
		k.index()
	}
	return true
}

// heirOf returns the topic of state version 1 that a burst's line belonged to, or nil.
// Such a topic knew its lines by their shapes or, if they have a word that varies, by the hashes of its first terms.
func (k *Tracker) heirOf(b *burst.Burst) *incident {
	for _, in := range k.incidents {
		if k.now.Tick >= in.V1Until || in.settled {
			continue
		}
		known := 0
		for _, word := range b.Line.Words {
			if slices.Contains(in.Marks, xxhash.Sum64String(word)) || slices.Contains(in.Event.Terms, word) {
				known++
			}
		}
		// The reading of some lines has changed, and their shape with it. Then most of their words must do.
		sameService := len(in.Event.Services) == 0 || slices.Contains(in.Event.Services, b.Line.Service)
		if slices.Contains(in.V1Shapes, b.Line.V1.Shape) || sameService && known >= 2 && 3*known >= 2*len(b.Line.Words) {
			return in
		}
	}
	return nil
}
