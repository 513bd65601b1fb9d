package story

import (
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/digest"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
)

// Fleet is agents behind a load balancer, which send digests to a world's detector.
type Fleet struct {
	// Carry, if set, says after which delays an agent's next digest arrives. With two it comes twice.
	Carry func(agent int) []time.Duration
	// Tap, if set, sees each digest as it leaves.
	Tap func([]byte)
	// Repeated counts the digests that the detector knew already.
	Repeated int

	settings detector.Settings
	random   *rand.Rand // apart from the world's, so that a fleet changes no story
	agents   []*detector.Digester
	stopped  [][]byte
	underway []parcel
}

type parcel struct {
	data []byte
	due  time.Time
}

// NewFleet returns so many agents, or nil for none.
func NewFleet(agents int, settings detector.Settings) *Fleet {
	if agents == 0 {
		return nil
	}
	f := &Fleet{settings: settings, random: rand.New(rand.NewPCG(1, 2))}
	for range agents {
		f.agents = append(f.agents, detector.NewDigester(settings, f.random.Uint64()))
	}
	return f
}

// Restart stops an agent, which sends what it has, and starts another in its place.
func (f *Fleet) Restart(agent int) {
	f.agents[agent].Flush()
	f.stopped = append(f.stopped, f.agents[agent].TakeDigests()...)
	f.agents[agent] = detector.NewDigester(f.settings, f.random.Uint64())
}

func (f *Fleet) observe(b *message.Batch, now time.Time) {
	f.agents[f.random.IntN(len(f.agents))].Observe(b, now)
}

// forward hands the detector the digests whose time has come. It panics on one that is refused, as no story has a damaged one.
func (f *Fleet) forward(d *detector.Detector, now time.Time) {
	for i, agent := range f.agents {
		agent.Tick(now)
		for _, data := range append(f.stopped, agent.TakeDigests()...) {
			delays := []time.Duration{0}
			if f.Carry != nil {
				delays = f.Carry(i)
			}
			for _, delay := range delays {
				f.underway = append(f.underway, parcel{data, now.Add(delay)})
			}
			if f.Tap != nil {
				f.Tap(data)
			}
		}
		f.stopped = nil
	}
	f.underway = slices.DeleteFunc(f.underway, func(p parcel) bool {
		if p.due.After(now) {
			return false
		}
		in, err := digest.Decode(p.data)
		if err == nil {
			_, err = d.ObserveDigest(in, now)
		}
		if errors.Is(err, detector.ErrRepeated) {
			f.Repeated++
		} else if err != nil {
			panic(err)
		}
		return true
	})
}
