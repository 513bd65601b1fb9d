package detector

// Size estimates the heap bytes of the detector's whole state.
func (d *Detector) Size() int {
	return 512 + d.clock.Size() + d.counter.Size() + d.agents.Size() + d.judge.Size() + d.traces.size()
}

// Shrink forgets what matters least, until Size is at most bytes or only the open topics are left.
func (d *Detector) Shrink(bytes int) {
	if d.traces.size() > bytes/4 {
		d.traces = new(traces)
	}
	if d.agents.Size() > bytes/4 {
		d.agents.Keep(bytes / 8 / 128)
	}
	if d.Size() > bytes {
		if d.counter.Forget(); d.counter.Size() > bytes/4 {
			d.Flush()
			d.counter.Forget()
		}
	}
	if over := d.Size() - bytes; over > 0 {
		d.stats.Evictions += int64(d.judge.Shrink(over))
	}
}
