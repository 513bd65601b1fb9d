package engine

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// ErrMisfit marks the error of restoring a state that is whole, but was learned under other settings.
var ErrMisfit = errors.New("the settings have changed")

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
	// Heard is the wall time of the partition's last record in Unix nanoseconds, or 0 if none has come.
	Heard int64
	// Unread says that storage may hold a state that Hooks.Load did not restore, and that must not be overwritten.
	Unread bool
	// Unresolved says that the open topics of that state are still to be resolved.
	Unresolved bool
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
			if d, err = detector.Restore(settings, snapshot); d != nil && err != nil {
				err = fmt.Errorf("%w: %w", ErrMisfit, err)
			}
			return err
		})
	}
	restored := d != nil && !t.unread
	if d == nil {
		d, t.unresolved = detector.New(settings), t.unread
	}
	e.install(t, d)
	stats := d.Stats()
	e.announceStart(t.key, &stats, restored)
	e.publish(t) // the ends of a misfit's topics
}

// Abandon resolves the open topics of a saved state that no detector goes on from.
// It returns the state without them, or nil if it is damaged or does not fit the settings.
func (e *Engine) Abandon(key partition.Key, snapshot []byte) []byte {
	defer e.containPanic()
	d, err := detector.Restore(e.settingsOf(key), snapshot)
	if d == nil {
		return nil
	}
	d.Abandon()
	events := d.TakeEvents()
	if t := e.find([]byte(key)); t != nil {
		// A write that seemed to fail may have stored the very topics that are going on.
		e.with(t, func() {
			for _, open := range t.detector.Open() {
				events = slices.DeleteFunc(events, func(end topic.Event) bool { return end.ID == open.ID })
			}
		})
	}
	if len(events) > 0 {
		e.hooks.Report(key, events)
	}
	if err != nil {
		return nil
	}
	return d.Snapshot()
}

// Yield leaves to other collectors the partitions that they have saved, and had a record of, since this one did.
// rivals gives their State.Heard. Such a partition is no longer saved and, once it has had no record for quiet,
// is freed with its topics left open.
func (e *Engine) Yield(rivals map[partition.Key]int64, quiet time.Duration) {
	now := e.hooks.Now()
	for _, t := range e.all() {
		heard, contested := rivals[t.key]
		t.mu.Lock()
		t.superseded = contested && t.written && heard >= t.heard
		if t.superseded && now.Sub(time.Unix(0, t.heard)) >= quiet {
			e.logger.Info("Another collector has taken the partition over", t.key.Field())
			e.freeLocked(t)
		}
		t.mu.Unlock()
	}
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
			if urgency >= least && !t.superseded {
				state = State{Key: t.key, Snapshot: t.detector.Snapshot(), HasOpen: t.hasOpen.Load(), Heard: t.heard, Unread: t.unread, Unresolved: t.unresolved}
				t.save = saved
			}
		})
		if state.Snapshot == nil {
			continue
		}
		if err := write(state); err != nil {
			e.with(t, func() { t.save = max(t.save, urgency) })
			return err
		}
		e.with(t, func() { t.written, t.unread, t.unresolved = true, false, false })
	}
	return nil
}
