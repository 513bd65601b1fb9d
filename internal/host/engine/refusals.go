package engine

import (
	"sync"
	"sync/atomic"
)

// batchNote identifies a batch that was counted, and holds what a retry of it needs.
type batchNote struct {
	digest uint64
	tags   []string
}

// size allows for a map that has just grown.
func (n batchNote) size() int {
	return 96 + 16*len(n.tags)
}

// refusals remembers the latest batches that were counted and then refused by the next consumer.
// It keeps two generations: when the young one has half of the limit, the old one is forgotten.
type refusals struct {
	limit int         // bytes
	any   atomic.Bool // spares the lock while all is well

	mu         sync.Mutex
	young, old generation
}

type generation struct {
	notes map[uint64]batchNote
	size  int
}

func (r *refusals) find(digest uint64) (batchNote, bool) {
	if !r.any.Load() {
		return batchNote{}, false
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	note, ok := r.young.notes[digest]
	if !ok {
		note, ok = r.old.notes[digest]
	}
	return note, ok
}

func (r *refusals) remember(notes []batchNote) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, note := range notes {
		r.young.remove(note.digest)
		if r.young.size+note.size() > r.limit/2 {
			r.young, r.old = generation{}, r.young
		}
		if r.young.notes == nil {
			r.young.notes = map[uint64]batchNote{}
		}
		r.young.notes[note.digest] = note
		r.young.size += note.size()
		r.any.Store(true)
	}
}

// forget lets equal batches count again, now that these have been accepted.
func (r *refusals) forget(notes []batchNote) {
	if !r.any.Load() {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, note := range notes {
		r.young.remove(note.digest)
		r.old.remove(note.digest)
	}
	if r.young.size+r.old.size == 0 {
		r.young, r.old = generation{}, generation{}
		r.any.Store(false)
	}
}

func (r *refusals) size() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.young.size + r.old.size
}

func (g *generation) remove(digest uint64) {
	if note, ok := g.notes[digest]; ok {
		delete(g.notes, digest)
		g.size -= note.size()
	}
}
