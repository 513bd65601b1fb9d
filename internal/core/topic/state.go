package topic

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"time"
)

// storedTracker is the stored form of a tracker. It leaves out examples and trace ids, which may name users.
type storedTracker struct {
	Topics []storedTopic `json:"topics"`
	Past   []pastTopic   `json:"past"`
}

type storedTopic struct {
	life
	Severity      int32    `json:"severity"`
	Terms         []string `json:"terms"`
	Services      []string `json:"services"`
	ConfinedTo    []string `json:"confined_to"`
	CountedBy     string   `json:"counted_by"`
	Users         int      `json:"users"`
	ExpectedUsers float64  `json:"expected_users"`
	Records       int      `json:"records"`
	Rank          float64  `json:"rank"`
}

// Append appends the open topics and the fingerprints of past ones in their stored form.
func (k *Tracker) Append(dst []byte) []byte {
	stored := storedTracker{Past: k.past}
	for _, t := range k.topics {
		if e := &t.event; t.ID != "" {
			stored.Topics = append(stored.Topics,
				storedTopic{t.life, e.Severity, e.Terms, e.Services, e.ConfinedTo, e.CountedBy, e.Users, e.ExpectedUsers, e.Records, e.Rank})
		}
	}
	data, _ := json.Marshal(stored) // it holds only strings and finite numbers
	return append(dst, data...)
}

var errDamaged = errors.New("its topics make no sense")

// Load fills a new tracker from what Append wrote at the time now. The table must be loaded first.
func (k *Tracker) Load(data []byte, now time.Time) error {
	var stored storedTracker
	if json.Unmarshal(data, &stored) != nil {
		return errDamaged
	}
	k.past = stored.Past
	for _, s := range stored.Topics {
		if id, err := hex.DecodeString(s.ID); err != nil || len(id) != 8 || s.Severity <= 0 || min(s.Since, s.Hot) < 0 || max(s.Since, s.Hot) > k.table.Quantum {
			return errDamaged
		}
		t := &topic{life: s.life, event: Event{
			Time: now, ID: s.ID, Fingerprint: s.Fingerprint, State: Updated, Severity: s.Severity, Terms: s.Terms,
			Services: s.Services, ConfinedTo: s.ConfinedTo, CountedBy: s.CountedBy, FirstSeen: timeOf(s.FirstSeen),
			Users: s.Users, ExpectedUsers: s.ExpectedUsers, Records: s.Records, Rank: s.Rank,
		}}
		t.event.Body = k.body(t, &t.event)
		k.topics, k.bytes = append(k.topics, t), k.bytes+t.size()
	}
	k.retag()
	return nil
}
