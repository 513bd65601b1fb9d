package burst

import "math"

// bar is what it takes to burst: ratio times the expected users, and so much surprise.
type bar struct{ ratio, surprise float64 }

var (
	troubleBar = bar{4, 11}
	routineBar = bar{8, 18}
	// raisedBar holds a feature back from the baseline.
	raisedBar = bar{1.5, 3}
	onsetBar  = bar{4, 2}
	// ongoingBar keeps a burst alive while it has half its level, and fadingBar below that.
	ongoingBar = bar{2.5, 3.5}
	fadingBar  = bar{2.5, 8}
)

// knownSurprise is the surprise that a well-known feature needs beyond a new one. It gets a chance to be unlucky
// in every quantum, all day, where a new one has had none.
const knownSurprise = 7

// slowSurprise is what a rise that takes longer than the lag needs on top: any rare line looks like one now and then.
const slowSurprise = 2

// lowTraffic is the part of the usual exposure below which a rise in share must also be a rise in numbers.
const lowTraffic = 0.75

// spans[i] is the exposure of the last i+1 quanta.
type spans [Lag]float64

func (t *Table) spans() (s spans) {
	var sum float64
	for i := range s {
		sum += t.pending[t.slot(i)].exposure
		s[i] = sum
	}
	return s
}

func (t *Table) slot(age int) int64 { return (t.Quantum + Lag - int64(age)) % Lag }

func (t *Table) barOf(f *Feature) bar {
	b := routineBar
	if f.Trouble {
		b = troubleBar
	}
	b.surprise += knownSurprise * float64(f.Learned/(f.Learned+3))
	return b
}

// burstLength returns the number of latest quanta over which the feature is most surprising, or 0 if none clears its bar.
// Without distinct, a user counts once in each quantum, which can only overstate.
func (t *Table) burstLength(f *Feature, spans *spans, distinct *[Lag + 1]int) (length int64) {
	bar, best := t.barOf(f), 0.0
	try := func(users, exposure float64, quanta int64, span int) {
		if distinct != nil {
			users = min(users, float64(distinct[span]))
		}
		if users >= float64(t.settings.MinUsers) {
			if surplus := t.clears(f, bar, users, exposure, quanta); surplus > best {
				best, length = surplus, quanta
			}
		}
	}
	var users float64
	for age := range Lag {
		if n := f.recent[t.slot(age)]; n > 0 {
			users += float64(n)
			try(users, spans[age], int64(age+1), age)
		}
	}
	if f.heldUsers > 0 {
		bar.surprise += slowSurprise
		try(users+float64(f.heldUsers), spans[Lag-1]+float64(f.heldExposure), Lag+int64(f.heldQuanta), Lag)
	}
	return length
}

// withOnset lengthens a burst by the quanta before it that were above the baseline too, though less surprising.
func (t *Table) withOnset(f *Feature, spans *spans, length int64) int64 {
	var users float64
	for age := length; age < Lag; age++ {
		n := float64(f.recent[t.slot(int(age))])
		if users += n; n > 0 && t.clears(f, onsetBar, users, spans[age]-spans[length-1], age+1-length) > 0 {
			users, length = 0, age+1
		}
	}
	return length
}

// raised reports whether the feature is above its baseline, though not by enough for a burst.
func (t *Table) raised(f *Feature, spans *spans) bool {
	users, exposure := f.Recent(), spans[Lag-1]
	if users == 0 || users < raisedBar.ratio*t.Share(f)*exposure {
		return false
	}
	return t.clears(f, raisedBar, users, exposure, Lag) > 0 ||
		t.clears(f, raisedBar, users+float64(f.heldUsers), exposure+float64(f.heldExposure), Lag+int64(f.heldQuanta)) > 0
}

// goesOn reports whether the quanta since a burst was last hot show that it has not ended.
func (t *Table) goesOn(f *Feature, spans *spans) bool {
	if f.recent[t.slot(0)] == 0 {
		return false
	}
	var users float64
	for age := range min(Lag, t.Quantum-f.Hot) {
		users += float64(f.recent[t.slot(int(age))])
		bar, share := ongoingBar, float32(users/spans[age])
		if share < f.level/2 {
			bar = fadingBar
		}
		if t.clears(f, bar, users, spans[age], age+1) > 0 {
			f.level += (share - f.level) / 4
			return true
		}
	}
	return false
}

// Exceeds reports whether users, summed over the quanta from since on, are as many times the baseline as a burst needs.
func (t *Table) Exceeds(f *Feature, users float64, since int64) bool {
	exposure := t.ExposureSince(since)
	return users >= t.barOf(f).ratio*t.Share(f)*exposure &&
		surprise(users, exposure, float64(f.Learned), t.historyOf(f)) >= troubleBar.surprise/2
}

// clears returns the surprise of so many users in the latest quanta if they clear the bar, and else 0.
func (t *Table) clears(f *Feature, b bar, users, exposure float64, quanta int64) float64 {
	learned, history := float64(f.Learned), t.historyOf(f)
	if users*history < b.ratio*learned*exposure {
		return 0
	}
	s := surprise(users, exposure, learned, history)
	// When users leave for the night, whatever goes on without them, such as health checks, gains share.
	if exposure*t.Quanta < lowTraffic*t.Exposure*float64(quanta) {
		s = min(s, surprise(users, float64(quanta), float64(f.rate), t.rateQuanta))
	}
	// Users who come in clumps are that much less evidence.
	s /= t.clumpOf(f)
	if s < b.surprise {
		return 0
	}
	return s
}

// surprise is the log-likelihood ratio for a rise from a rate of before in history to one of now in exposure.
// With a long history it tends to n ln(n/e) − (n − e); with a short one it is smaller, as the baseline is less sure.
func surprise(now, exposure, before, history float64) float64 {
	if now*history <= before*exposure || exposure <= 0 {
		return 0
	}
	pooled := (now + before) / (exposure + history)
	s := now * math.Log(now/exposure/pooled)
	if before > 0 {
		s += before * math.Log(before/history/pooled)
	}
	return s
}
