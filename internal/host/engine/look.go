package engine

import (
	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// MakeRoomFor sets Hooks.Watch for a watcher that keeps what it sees, and returns the bytes that the detectors give up for it:
// a 32nd of the memory limit. It must come before the first partition.
func (e *Engine) MakeRoomFor(watch func(partition.Key, detector.Quantum)) (bytes int) {
	share := e.budget / 28 // of the detectors' seven eighths
	e.hooks.Watch, e.budget = watch, e.budget-share
	return int(share)
}

// Look calls visit, as a hook, with what each partition's detector sees and has open.
func (e *Engine) Look(visit func(partition.Key, detector.Sight, []topic.Event)) {
	for _, t := range e.all() {
		e.with(t, func() { visit(t.key, t.detector.Sight(), t.detector.Open()) })
	}
}
