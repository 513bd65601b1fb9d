package microblog

import (
	"encoding/json"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

// stored is the same in state versions 1 and 2.
type stored struct {
	Topics []storedTrail `json:"topics"`
	Past   topic.Past    `json:"past"`
}

type storedTrail struct {
	topic.Stored
	Edges []uint64 `json:"keys"`
}

// Save returns the open topics and the fingerprints of past ones, as JSON.
func (j *Judge) Save() []byte {
	s := stored{Past: j.past}
	for _, t := range j.trails[:j.Len()] {
		s.Topics = append(s.Topics, storedTrail{t.Store(), t.edges})
	}
	data, _ := json.Marshal(s) // it holds only strings and finite numbers
	return data
}

// Load fills a new judge from what Save returned, and reports whether that makes sense.
func (j *Judge) Load(data []byte) bool {
	var s stored
	if json.Unmarshal(data, &s) != nil {
		return false
	}
	j.past = s.Past
	for _, one := range s.Topics {
		restored, ok := one.Topic()
		if !ok {
			return false
		}
		t := &trail{Topic: restored, edges: one.Edges}
		j.trails = append(j.trails, t)
		j.teller.Refresh(&t.Topic)
	}
	return true
}

// Keywords returns the number of keywords in the latest quantum.
func (j *Judge) Keywords() int {
	if len(j.window.quanta) == 0 {
		return 0
	}
	return len(j.window.latest().order)
}

// Size estimates the judge's memory in bytes.
func (j *Judge) Size() int {
	size := 512 + j.window.bytes + j.Graph.Size() + j.past.Size()
	for _, t := range j.trails {
		size += t.Size() + 8*len(t.edges) + 32*len(t.keywords) + 4*len(t.users.Users)
	}
	return size
}

// Shrink frees about so many bytes by shortening the window, and returns the number of cells that it forgot.
// Then the graph goes, and with it the edges between keywords that no longer burst.
func (j *Judge) Shrink(bytes int) (forgotten int) {
	target := j.Size() - bytes
	for j.Size() > target && len(j.window.quanta) > 0 {
		forgotten += len(j.window.quanta[0].cells)
		j.window.dropOldest()
	}
	if j.Size() > target {
		j.Graph.Update(nil, nil)
	}
	return forgotten
}
