package engine

import (
	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// Urgency says how soon a partition's state should be saved.
type Urgency int

// The degrees of urgency.
const (
	saved  Urgency = iota
	Due            // it has counted records, or has open topics
	Urgent         // a topic opened or ended, or the partition has changed hands
)

// State is a partition's state, to be saved.
type State struct {
	Key      partition.Key
	Snapshot []byte
	HasOpen  bool
	// Unread says that storage may hold a state that Hooks.Load did not restore, and that must not be overwritten.
	Unread bool
}

// Prepare starts a partition's detector now instead of at its first record.
func (e *Engine) Prepare(key partition.Key) {
	if t := e.admit([]byte(key)); t != nil {
		e.with(t, func() {})
		e.holdLimit()
	}
}

// load gives a new tenant its saved detector, or else a new one.
func (e *Engine) load(t *tenant) {
	var d *detector.Detector
	settings := e.settingsOf(t.key)
	if e.hooks.Load != nil {
		t.unread = true // in case of a panic
		t.unread = !e.hooks.Load(t.key, func(snapshot []byte) (err error) {
			t.save = Urgent
			d, err = detector.Restore(settings, snapshot)
			return err
		})
	}
	restored := d != nil
	if !restored {
		d = detector.New(settings)
	}
	e.install(t, d)
	stats := d.Stats()
	e.announceStart(t.key, &stats, restored)
}

// Save passes to write, one at a time and with no lock held, the states that are at least as urgent as given.
// It stops at the first error, and the rest stay as urgent as they were.
func (e *Engine) Save(least Urgency, write func(State) error) error {
	for _, t := range e.all() {
		var state State
		var urgency Urgency
		e.with(t, func() {
			if urgency = t.save; t.hasOpen.Load() {
				urgency = max(urgency, Due)
			}
			if urgency >= least {
				state = State{Key: t.key, Snapshot: t.detector.Snapshot(), HasOpen: t.hasOpen.Load(), Unread: t.unread}
				t.save, t.unread = saved, false
			}
		})
		if state.Snapshot == nil {
			continue
		}
		if err := write(state); err != nil {
			e.with(t, func() { t.save, t.unread = max(t.save, urgency), state.Unread })
			return err
		}
	}
	return nil
}
