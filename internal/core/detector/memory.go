package detector

// Size estimates the heap bytes of the detector's whole state.
func (d *Detector) Size() int {
	return 1024 + d.clock.Size() + d.table.Size() + d.window.Size() + d.finder.Graph.Size() + d.tracker.Size() + d.traces.size()
}

// Shrink forgets the lines and terms that fewest users have had, and thins samples, until Size is at most bytes
// or only the open topics are left.
func (d *Detector) Shrink(bytes int) {
	if d.traces.size() > bytes/4 {
		d.traces = new(traces)
	}
	for worth := 1.0; d.Size() > bytes && worth < 1<<40; worth *= 4 {
		// The graph is rebuilt from the window with the next quantum. Edges between posts that no longer burst are lost.
		if worth >= 16 && d.finder.Graph.Size() > bytes/4 {
			d.finder.Graph.Update(nil, nil)
		}
		// Lines hold their terms, so terms that are free already go first, then lines, then the terms that those held.
		d.stats.Evictions += int64(d.table.Shrink(worth, d.Size()-bytes))
		if over := d.Size() - bytes; over > 0 {
			d.stats.Evictions += int64(d.window.Shrink(worth, over))
			d.stats.Evictions += int64(d.table.Shrink(worth, d.Size()-bytes))
		}
	}
}
