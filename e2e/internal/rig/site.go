package rig

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"time"

	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/plog"
)

// Lengths of traffic that suit the default settings.
const (
	Quantum   = 10 * time.Second
	ToLearn   = 12 * time.Minute
	ToOpen    = time.Minute
	ToResolve = 7 * time.Minute
)

// Lines that a Site logs only in a fault. They have no word in common.
const (
	PaymentFault = "payment gateway refused handshake: certificate expired"
	DiskFault    = "cannot append journal segment: disk quota exceeded"
)

const (
	siteUsers = 200
	siteHosts = 4
)

var routine = []string{
	"listed products from the catalogue",
	"added item to basket",
	"search returned results",
	"rendered account page",
}

// A Site makes up the logs of a web site, a batch for each quantum. Each record is a request with a trace of its own.
type Site struct {
	// Environment is the resource attribute deployment.environment.name, unless it is empty.
	Environment string

	now    time.Time
	random *rand.Rand
}

// NewSite returns a site whose logs are the same in every run.
func NewSite() *Site {
	return &Site{now: time.Date(2026, time.March, 2, 9, 0, 0, 0, time.UTC), random: rand.New(rand.NewPCG(1, 2))}
}

// Healthy returns the next stretch of logs, with routine lines only.
func (s *Site) Healthy(length time.Duration) []plog.Logs {
	return s.Failing(length, "")
}

// Failing returns the next stretch of logs, in which a request in each second fails with a line.
func (s *Site) Failing(length time.Duration, line string) []plog.Logs {
	var batches []plog.Logs
	for range length / Quantum {
		logs := plog.NewLogs()
		for range Quantum / time.Second {
			records := s.addResource(logs)
			for range 2 {
				s.addRecord(records, plog.SeverityNumberInfo, routine[s.random.IntN(len(routine))])
			}
			if line != "" {
				s.addRecord(records, plog.SeverityNumberError, line)
			}
			s.now = s.now.Add(time.Second)
		}
		batches = append(batches, logs)
	}
	return batches
}

func (s *Site) addResource(logs plog.Logs) plog.LogRecordSlice {
	rl := logs.ResourceLogs().AppendEmpty()
	resource := rl.Resource().Attributes()
	resource.PutStr("service.name", "shop")
	resource.PutStr("host.name", fmt.Sprint("web-", s.random.IntN(siteHosts)))
	if s.Environment != "" {
		resource.PutStr("deployment.environment.name", s.Environment)
	}
	return rl.ScopeLogs().AppendEmpty().LogRecords()
}

func (s *Site) addRecord(records plog.LogRecordSlice, severity plog.SeverityNumber, body string) {
	var trace pcommon.TraceID
	binary.BigEndian.PutUint64(trace[:], s.random.Uint64())
	lr := records.AppendEmpty()
	lr.SetTimestamp(pcommon.NewTimestampFromTime(s.now))
	lr.SetSeverityNumber(severity)
	lr.SetTraceID(trace)
	lr.Body().SetStr(body)
	lr.Attributes().PutStr("user.id", fmt.Sprint("u", s.random.IntN(siteUsers)))
}
