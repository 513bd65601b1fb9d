package topic

import "github.com/logtopics/logtopicsprocessor/internal/core/window"

// tag says that the lines with one of a topic's shapes, or need of its terms, belong to it. Features hold its index plus one.
type tag struct {
	topic *topic
	need  int
}

// retag marks the features of every topic, announced or not.
func (k *Tracker) retag() {
	for _, feature := range k.tagged {
		feature.Tag = 0
	}
	clear(k.tagged)
	clear(k.tags)
	k.tagged, k.tags = k.tagged[:0], k.tags[:0]
	for _, t := range k.topics {
		need := 0
		for _, c := range t.clusters {
			if len(c.Terms) > 0 && (need == 0 || c.Need < need) {
				need = c.Need
			}
		}
		k.tags = append(k.tags, tag{t, max(need, 1)})
		features := t.features()
		if len(t.clusters) == 0 { // after a restart, until its lines come again
			features = k.table.Find(t.Shapes)
		}
		for _, feature := range features {
			if feature.Tag == 0 {
				feature.Tag, k.tagged = int32(len(k.tags)), append(k.tagged, feature)
			}
		}
	}
}

// Tag returns the tag of the topic that a line belongs to, or 0. It holds until the next quantum closes.
func (k *Tracker) Tag(l *window.Line) int32 {
	if len(k.tagged) == 0 {
		return 0
	}
	if l.Shape != nil && l.Shape.Tag != 0 {
		return l.Shape.Tag
	}
	if l.HasUsualStatus() {
		return 0
	}
	for i, t := range l.Terms {
		if tag := t.Feature.Tag; tag != 0 {
			count := 0
			for _, other := range l.Terms[i:] {
				if other.Feature.Tag == tag {
					count++
				}
			}
			if count >= k.tags[tag-1].need {
				return tag
			}
		}
	}
	return 0
}

// Tagged returns the topic with a tag that is not 0. Its ID is empty if it is not announced.
func (k *Tracker) Tagged(tag int32) *Event { return &k.tags[tag-1].topic.event }
