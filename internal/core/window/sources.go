package window

import (
	"iter"
	"maps"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

// maxSources bounds the resources that a window tells apart. Further ones count as one with no attributes.
const maxSources = 4096

// Source is a resource that has sent messages within the window.
type Source struct {
	Service    string
	Attributes []string // key=value
	// Others counts its records that belong to no topic. It halves with each quantum.
	Others float64

	id   uint32
	idle int
}

type sources struct {
	byID     map[uint32]*Source
	last     *Source
	overflow Source
	bytes    int
}

func (s *sources) of(b *message.Batch, index int) *Source {
	hash := b.Sources[index].Hash
	id := uint32(hash^hash>>32) | 1
	if s.last != nil && s.last.id == id {
		return s.last
	}
	source := s.byID[id]
	if source == nil {
		if len(s.byID) >= maxSources {
			return &s.overflow
		}
		if s.byID == nil {
			s.byID = map[uint32]*Source{}
		}
		source = &Source{Service: cleanService(b.Sources[index].Service), Attributes: b.Records.Attributes(index), id: id}
		s.byID[id] = source
		s.bytes += source.size()
	}
	source.idle, s.last = 0, source
	return source
}

func (s *Source) size() int {
	size := 112 + len(s.Service) + 16*cap(s.Attributes)
	for _, attribute := range s.Attributes {
		size += len(attribute) + 8
	}
	return size
}

// close ends a quantum, and forgets the sources that have been idle for longer than the window.
func (s *sources) close(window int) {
	s.last = nil
	for id, source := range s.byID {
		source.Others /= 2
		if source.idle++; source.idle > window {
			delete(s.byID, id)
			s.bytes -= source.size()
		}
	}
}

// Source returns the source that a Sample names, or nil if it is not known.
func (w *Window) Source(id uint32) *Source { return w.sources.byID[id] }

// Sources yields all sources, in no order.
func (w *Window) Sources() iter.Seq[*Source] { return maps.Values(w.sources.byID) }
