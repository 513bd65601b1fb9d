package burst

import "slices"

// busy is how many times their usual records users must send for it to be more than noise.
const busy = 1.5

// Quantum describes the quantum that closes.
type Quantum struct {
	Step     int64   // its place in time, in quanta
	Users    float64 // the active users
	Volume   float64 // the routine records, less floods
	Learning bool
}

// Close ends the open quantum. It returns the features that may have begun to burst: call Confirm for each.
func (t *Table) Close(q Quantum) (candidates []*Feature) {
	t.Quantum++
	t.bursting = t.bursting[:0]
	if t.settings.NoBaseline {
		t.closeAutomaton()
		return nil
	}
	now := traffic{users: q.Users, volume: q.Volume, exposure: q.Users, active: q.Users}
	if t.Volume > 0 {
		// Busier users have more of every line, so they count as more users.
		now.exposure = max(q.Users, q.Volume*t.Users/t.Volume)
		// The baselines are in units of a usual user, so once that is learned a busy spell must not change it.
		if !q.Learning && now.exposure > busy*q.Users {
			now.users = now.exposure
		}
	}
	t.exposures[t.Quantum%int64(len(t.exposures))] = now.exposure

	// The learning period has no bursts to keep out of the baseline, so it learns with no lag.
	slot, old := t.Quantum%Lag, now
	if !q.Learning {
		old, t.pending[slot] = t.pending[slot], now
	}
	t.learnTraffic(old)
	spans := t.spans()
	for class := range t.Clumps {
		t.usualClump[class] = t.Clumps[class].usual(t.Quantum)
	}

	t.recent = slices.DeleteFunc(t.recent, func(f *Feature) bool {
		users := f.users
		if f.users = 0; users > 0 {
			f.lastSeen = t.Quantum
			if f.Runs.observe(q.Step, users, t.Share(f)*now.exposure, f, t.settings) && !q.Learning {
				users = 0
			}
		}
		if q.Learning {
			t.learn(f, users, old.exposure)
		} else {
			users, f.recent[slot] = f.recent[slot], users
			if t.advance(f, users, old.exposure, &spans) {
				candidates = append(candidates, f)
			}
		}
		if f.Bursting {
			t.bursting = append(t.bursting, f)
		}
		f.listed = f.Bursting || f.heldQuanta > 0 || t.Quantum-f.lastSeen < Lag
		t.noteClumps(f)
		return !f.listed
	})

	if q.Users > 0 {
		if t.sinceSweep++; t.sinceSweep == sweepQuanta {
			t.sinceSweep = 0
			t.sweep(q.Step)
		}
	}
	return candidates
}

// closeAutomaton is the two-state automaton of the paper's section 3.1. The active graph adds the hysteresis.
func (t *Table) closeAutomaton() {
	t.recent = slices.DeleteFunc(t.recent, func(f *Feature) bool {
		if f.Bursting = f.users >= float32(t.settings.MinUsers); f.Bursting {
			f.Hot, t.bursting = t.Quantum, append(t.bursting, f)
		}
		f.recent[0], f.users, f.listed = f.users, 0, f.Bursting
		return !f.listed
	})
	if t.Quantum%int64(t.settings.Window) == 0 {
		t.forget(func(f *Feature) bool { return !f.listed })
	}
}

// advance takes the users of the quantum that has left the lag, and reports whether the feature is a candidate.
func (t *Table) advance(f *Feature, users float32, exposure float64, spans *spans) bool {
	if f.Bursting {
		f.Skipped += float32(exposure)
		f.rate *= rateDecay
		if t.goesOn(f, spans) {
			f.Hot = t.Quantum
		}
		f.Bursting = t.Quantum-f.Hot < t.settings.Lull()
		return false
	}
	if (users > 0 || f.heldQuanta > 0) && f.heldQuanta < maxHeldQuanta && t.raised(f, spans) {
		f.heldUsers, f.heldExposure, f.heldQuanta = f.heldUsers+users, f.heldExposure+float32(exposure), f.heldQuanta+1
		f.heldClumps += t.clumpsIn(f, users, exposure)
	} else {
		t.learnHeld(f)
		t.learn(f, users, exposure)
	}
	return t.burstLength(f, spans, nil) > 0
}

// Confirm starts a candidate's burst if its distinct users bear it out. distinct[i] counts those of the last i+1 quanta;
// the last entry counts those of the whole window.
func (t *Table) Confirm(f *Feature, distinct *[Lag + 1]int) {
	spans := t.spans()
	length := t.burstLength(f, &spans, distinct)
	if length == 0 {
		return
	}
	f.Bursting, f.Since, f.Hot = true, t.Quantum-t.withOnset(f, &spans, length)+1, t.Quantum
	f.level = float32(f.Recent() / max(1, spans[Lag-1]))
	f.Skipped += f.heldExposure
	f.dropHeld()
	t.bursting = append(t.bursting, f)
}
