package window

import "slices"

// Size estimates the window's memory in bytes.
func (w *Window) Size() int {
	size := 768 + w.lineBytes + (w.peak-len(w.lines))*64 + w.sources.bytes
	for _, active := range w.active {
		size += 32 + 4*cap(active.Users)
	}
	return size
}

// Shrink frees up to bytes among the lines that at most worth users have had, the oldest first. Lines of trouble or of a topic
// are worth more. Then it thins large samples. It returns the number of lines that it forgot.
func (w *Window) Shrink(worth float64, bytes int) int {
	before := len(w.lines)
	w.drop(func(l *Line) bool {
		if bytes <= 0 || w.worthOf(l) > worth {
			return false
		}
		bytes -= l.size
		return true
	})
	if worth >= 16 && bytes > 0 {
		w.thin(max(16, int(16*troubleSample/2/worth)))
	}
	if worth >= 64 && w.sources.bytes > w.lineBytes {
		w.sources = sources{}
	}

	w.open = slices.DeleteFunc(w.open, func(l *Line) bool { return l.size == 0 })
	w.compact()
	return before - len(w.lines)
}

func (w *Window) worthOf(l *Line) float64 {
	users := float64(int(l.open.count) * l.open.Level.Weight())
	for sample := range l.Since(0) {
		users += float64(sample.Len())
	}
	if l.Trouble {
		users *= 4
	}
	if l.Shape != nil && l.Shape.Tag != 0 {
		users *= 16
	}
	return users
}

// thin halves every sample of more than limit users.
func (w *Window) thin(limit int) {
	for _, l := range w.lines {
		if len(l.users) > limit {
			if int(l.open.count) > limit {
				l.halveOpen()
			}
			l.halveAbove(limit)
			w.lineBytes += l.resize()
		}
	}
	for i := range w.active {
		if active := &w.active[i]; len(active.Users) > limit {
			active.Halve()
			active.Users = slices.Clone(active.Users)
		}
	}
}
