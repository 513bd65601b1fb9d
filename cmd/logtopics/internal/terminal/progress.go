package terminal

import (
	"time"

	"github.com/schollz/progressbar/v3"
)

// patience is how long work goes on before it gets a bar.
const patience = 500 * time.Millisecond

// Progress is a bar that shows on a terminal only, and only on long work.
type Progress struct {
	screen *Screen
	due    time.Time
	bar    *progressbar.ProgressBar
}

// Progress returns a bar that has not been drawn.
func (s *Screen) Progress() *Progress {
	return &Progress{screen: s, due: time.Now().Add(patience)}
}

// Set moves the bar to done of total bytes. The total is -1 if it is not known.
func (p *Progress) Set(done, total int64) {
	if !p.screen.live || total == 0 || time.Now().Before(p.due) {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(p.screen.w),
			progressbar.OptionSetDescription("Reading"),
			progressbar.OptionShowBytes(true),
			progressbar.OptionSetWidth(min(max(p.screen.width-50, 5), 40)),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetSpinnerChangeInterval(0), // else a goroutine draws it
			progressbar.OptionUseANSICodes(true),
		)
	}
	if total > 0 {
		done = min(done, total-1) // a full bar would stay on the screen
	}
	_ = p.bar.Set64(done) // a bar that cannot be drawn is no reason to stop
}

// Clear takes the bar off the screen until the next Set.
func (p *Progress) Clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
