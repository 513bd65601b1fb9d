// Package testlogs makes the logs of a small shop, for the tests of the components.
package testlogs

import (
	"context"
	"crypto/sha256"
	"fmt"
	"iter"
	"time"

	"go.opentelemetry.io/collector/client"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/host/config"
)

// Start is the time of second 0.
var Start = time.Date(2026, 3, 2, 14, 0, 0, 0, time.UTC)

// The course of the shop's day, in seconds, for a detector with Config.
const (
	FaultStart = 240
	FaultOpen  = 280 // the topic has opened by now
	FaultEnd   = 300
	Calm       = 600 // it has resolved by now
)

// Fault is the line of the usual fault.
const Fault = "connection refused by redis pool"

// Config returns the defaults, with a learning period that is over before FaultStart.
func Config() *config.Config {
	cfg := config.Default()
	cfg.LearningPeriod = new(3 * time.Minute)
	return cfg
}

// Shop is a source of logs. The zero Shop has no tenant and no fault.
type Shop struct {
	Tenant string // the resource attribute "tenant"
	Fault  string // the ERROR line of four requests a second, from FaultStart to FaultEnd
}

var routine = [...]string{"listing products for category", "basket updated with item", "order accepted for delivery"}

// Second returns the records of one second: those of ten requests, and of the fault.
func (s Shop) Second(second int) plog.Logs {
	logs := plog.NewLogs()
	web := s.service(logs, "web")
	for request := range 10 {
		add(web, second, request, plog.SeverityNumberInfo, routine[request%len(routine)])
	}
	if s.Fault != "" && second >= FaultStart && second < FaultEnd {
		payment := s.service(logs, "payment")
		for request := range 4 {
			add(payment, second, request, plog.SeverityNumberError, s.Fault)
		}
	}
	return logs
}

// Seconds yields the records of each second in [from, to).
func (s Shop) Seconds(from, to int) iter.Seq[plog.Logs] {
	return func(yield func(plog.Logs) bool) {
		for second := from; second < to; second++ {
			if !yield(s.Second(second)) {
				return
			}
		}
	}
}

func (s Shop) service(logs plog.Logs, name string) plog.LogRecordSlice {
	rl := logs.ResourceLogs().AppendEmpty()
	rl.Resource().Attributes().PutStr("service.name", name)
	if s.Tenant != "" {
		rl.Resource().Attributes().PutStr("tenant", s.Tenant)
	}
	return rl.ScopeLogs().AppendEmpty().LogRecords()
}

func add(records plog.LogRecordSlice, second, request int, severity plog.SeverityNumber, body string) {
	lr := records.AppendEmpty()
	lr.SetTimestamp(pcommon.NewTimestampFromTime(Start.Add(time.Duration(second) * time.Second)))
	lr.SetSeverityNumber(severity)
	lr.SetTraceID(Trace(second, request))
	lr.Body().SetStr(body)
	lr.Attributes().PutStr("user.id", fmt.Sprint("customer-", (second*10+request)%997))
}

// Trace returns the trace id of a request. Requests 0 to 3 of a second meet the fault.
func Trace(second, request int) pcommon.TraceID {
	sum := sha256.Sum256(fmt.Append(nil, second, request))
	return pcommon.TraceID(sum[:16])
}

// Word returns a different word of eight letters for each n below 100 million.
func Word(n int) string {
	const consonants, vowels = "bcdfghjklmnpqrstvwxz", "aeiouy"
	word := []byte("zzzzzzzz")
	for i := range word {
		letters := consonants
		if i%2 == 1 {
			letters = vowels
		}
		word[i], n = letters[n%len(letters)], n/len(letters)
	}
	return string(word)
}

// Records yields all records of the batches.
func Records(batches ...plog.Logs) iter.Seq[plog.LogRecord] {
	return func(yield func(plog.LogRecord) bool) {
		for _, logs := range batches {
			for _, rl := range logs.ResourceLogs().All() {
				for _, sl := range rl.ScopeLogs().All() {
					for _, lr := range sl.LogRecords().All() {
						if !yield(lr) {
							return
						}
					}
				}
			}
		}
	}
}

// Events returns the attributes of the topic events among the batches.
func Events(batches ...plog.Logs) (events []map[string]any) {
	for lr := range Records(batches...) {
		if lr.EventName() == "logtopics.topic" {
			events = append(events, lr.Attributes().AsRaw())
		}
	}
	return events
}

// Life returns the states of the events, less the updates.
func Life(events []map[string]any) (states []string) {
	for _, e := range events {
		if state := e["logtopics.state"].(string); state != "updated" {
			states = append(states, state)
		}
	}
	return states
}

// WithHeader returns ctx as a receiver makes it for a request with that header.
func WithHeader(ctx context.Context, name string, values ...string) context.Context {
	return client.NewContext(ctx, client.Info{Metadata: client.NewMetadata(map[string][]string{name: values})})
}
