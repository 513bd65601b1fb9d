// Package story plays seeded, made-up traffic to a detector, for tests that read like the incidents they describe.
package story

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/record"
)

// Start is when every story begins.
var Start = time.Date(2026, time.March, 30, 9, 0, 0, 0, time.UTC)

// Identity is what the records of a story say about their user.
type Identity string

// The ways of telling users apart.
const (
	UserIDs   Identity = "user ids"
	Traces    Identity = "traces"
	Anonymous Identity = "anonymous"
)

// Behavior is something that happens in every request.
type Behavior func(r *Request)

// World is a system that serves requests, and the detector that reads its logs.
type World struct {
	*rand.Rand
	Detector *detector.Detector
	Events   []topic.Event
	Now      time.Time

	Identity Identity
	Users    int     // how many there are to make requests
	Rate     float64 // requests a second
	Usual    []Behavior
	// EverySecond, if set, runs before each second's requests.
	EverySecond func()
	// Arrival, if set, says when a line that was written at a time reaches the collector.
	Arrival func(from Place, written time.Time) time.Time
	// Skew is that of all hosts' clocks.
	Skew time.Duration
	// Wall, if set, is the collector's wall time throughout, as in a replay. Else it keeps pace with the story.
	Wall time.Time
	// Fleet, if set, counts the lines in the detector's place.
	Fleet *Fleet

	reader    *record.Reader
	pending   map[int64][]Line // by the second in which they arrive
	records   []plog.LogRecord
	resources map[Place]pcommon.Resource
}

// New returns a shop with 2,000 users who make 5 requests a second.
func New(seed uint64, settings detector.Settings) *World {
	return &World{
		Rand: rand.New(rand.NewPCG(seed, 1)), Detector: detector.New(settings), Now: Start,
		Identity: UserIDs, Users: 2000, Rate: 5, Usual: []Behavior{Shop},
		reader:  record.New(record.Options{UserAttributes: record.DefaultUserAttributes()}),
		pending: map[int64][]Line{}, resources: map[Place]pcommon.Resource{},
	}
}

// Place is the resource that a line comes from.
type Place struct{ Service, Version, Pod string }

// Line is a log record.
type Line struct {
	Place
	Severity plog.SeverityNumber
	Body     string
	Delay    time.Duration // after the request
	Skew     time.Duration // of its host's clock
	// Edit, if set, has the last word on the record.
	Edit func(plog.LogRecord)

	request *Request
}

// Request is one request of a user.
type Request struct {
	*World
	User  int
	Trace [16]byte
	At    time.Time
}

// NewRequest returns a request of a user within the present second.
func (w *World) NewRequest(user int) *Request {
	r := &Request{World: w, User: user, At: w.Now.Add(time.Duration(w.Int64N(int64(time.Second))))}
	binary.BigEndian.PutUint64(r.Trace[8:], w.Uint64())
	return r
}

// Log logs a line.
func (r *Request) Log(line Line) {
	line.request, line.Skew = r, line.Skew+r.Skew
	due := r.At.Add(line.Delay)
	if r.Arrival != nil {
		due = r.Arrival(line.Place, due)
	}
	second := max(due.Unix(), r.Now.Unix())
	r.pending[second] = append(r.pending[second], line)
}

// Info logs a line at INFO.
func (r *Request) Info(service, body string) {
	r.Log(Line{Place: Place{Service: service}, Severity: plog.SeverityNumberInfo, Body: body})
}

// Warn logs a line at WARN.
func (r *Request) Warn(service, body string) {
	r.Log(Line{Place: Place{Service: service}, Severity: plog.SeverityNumberWarn, Body: body})
}

// Error logs a line at ERROR.
func (r *Request) Error(service, body string) {
	r.Log(Line{Place: Place{Service: service}, Severity: plog.SeverityNumberError, Body: body})
}

// Chance returns true with the probability p.
func (w *World) Chance(p float64) bool { return w.Float64() < p }

// Name returns one of countless made-up words.
func (w *World) Name() string {
	name := make([]byte, 7)
	for i := range name {
		name[i] = byte('g' + w.IntN(20))
	}
	return string(name)
}

// Fault logs an error in a share of the requests.
func Fault(share float64, service, body string) Behavior {
	return func(r *Request) {
		if r.Chance(share) {
			r.Error(service, body)
		}
	}
}

var pages = [...]string{"home", "home", "search", "search", "product", "product", "cart", "checkout"}

// Shop is routine traffic, with the warnings and errors that never stop.
func Shop(r *Request) {
	page := pages[r.IntN(len(pages))]
	r.Info("web", "served page "+page+" in "+strconv.Itoa(r.IntN(900))+" ms")
	switch dice := r.Float64(); {
	case page == "checkout" && dice < 0.2:
		r.Warn("payment", "card declined by issuer for order "+strconv.Itoa(10000+r.IntN(1e6)))
	case page == "checkout":
		r.Info("payment", "payment authorized for order "+strconv.Itoa(10000+r.IntN(1e6)))
	case dice < 0.02:
		r.Warn("accounts", "login failed: wrong password")
	case dice < 0.025:
		r.Error("catalog", "thumbnail could not be rendered")
	case dice < 0.026:
		r.Error("web", "client closed the connection early")
	}
}

// Run lets time pass, with these behaviors beside the usual ones.
func (w *World) Run(d time.Duration, behaviors ...Behavior) {
	behaviors = slices.Concat(w.Usual, behaviors)
	for end := w.Now.Add(d); w.Now.Before(end); {
		if w.EverySecond != nil {
			w.EverySecond()
		}
		for range w.poisson(w.Rate) {
			r := w.NewRequest(w.IntN(w.Users))
			for _, behave := range behaviors {
				behave(r)
			}
		}
		w.Now = w.Now.Add(time.Second)
		w.deliver()
	}
}

func (w *World) poisson(mean float64) (n int) {
	if mean > 30 {
		return max(0, int(math.Round(mean+w.NormFloat64()*math.Sqrt(mean))))
	}
	for left := mean - w.ExpFloat64(); left > 0; left -= w.ExpFloat64() {
		n++
	}
	return n
}

// deliver sends the lines of the second that has just passed.
func (w *World) deliver() {
	wall, lines := w.Now, w.pending[w.Now.Unix()-1]
	if delete(w.pending, w.Now.Unix()-1); !w.Wall.IsZero() {
		wall = w.Wall
	}
	used := 0
	for i, line := range lines {
		if used == len(w.records) {
			w.records = append(w.records, plog.NewLogRecord())
		}
		w.reader.SetResource(w.resource(line.Place))
		w.reader.Add(w.fill(w.records[used], line))
		switch used++; {
		case w.Fleet != nil:
			w.Fleet.observe(w.reader.Batch(), wall)
		case w.reader.Full() || i == len(lines)-1:
			w.Detector.Observe(w.reader.Batch(), wall)
		default:
			continue
		}
		w.reader.Reset()
		used = 0
	}
	if w.Fleet != nil {
		w.Fleet.forward(w.Detector, wall)
	}
	w.Detector.Tick(wall)
	w.Events = append(w.Events, w.Detector.TakeEvents()...)
}

// Ignore makes the world's reader leave words out.
func (w *World) Ignore(words ...string) {
	w.reader = record.New(record.Options{UserAttributes: record.DefaultUserAttributes(), IgnoreTerms: words})
}

func (w *World) fill(lr plog.LogRecord, line Line) plog.LogRecord {
	if line.Edit != nil {
		lr = plog.NewLogRecord()
		defer line.Edit(lr)
	}
	lr.SetTimestamp(pcommon.NewTimestampFromTime(line.request.At.Add(line.Delay + line.Skew)))
	lr.SetSeverityNumber(line.Severity)
	lr.Body().SetStr(line.Body)
	switch w.Identity {
	case UserIDs:
		lr.Attributes().PutInt("user.id", int64(1000+line.request.User))
		lr.SetTraceID(line.request.Trace)
	case Traces:
		lr.SetTraceID(line.request.Trace)
	}
	return lr
}

func (w *World) resource(place Place) pcommon.Resource {
	resource, ok := w.resources[place]
	if !ok {
		resource = pcommon.NewResource()
		for _, pair := range [][2]string{{"service.name", place.Service}, {"service.version", place.Version}, {"k8s.pod.name", place.Pod}} {
			if pair[1] != "" {
				resource.Attributes().PutStr(pair[0], pair[1])
			}
		}
		w.resources[place] = resource
	}
	return resource
}

// In returns the events so far that are in a state.
func (w *World) In(state topic.State) (events []topic.Event) {
	for _, e := range w.Events {
		if e.State == state {
			events = append(events, e)
		}
	}
	return events
}

// String lists the events so far.
func (w *World) String() (list string) {
	for _, e := range w.Events {
		list += fmt.Sprintf("\n%9s %.4s %-8s %s %v", e.Time.Sub(Start), e.ID, e.State, e.Body, e.Terms)
	}
	return list
}
