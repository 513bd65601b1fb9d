package detector

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/wire"
)

// The stored format, in which fixed-size numbers are little-endian:
//
//	magic, version (4 bytes), header, topics (JSON), the rest, CRC-32C of all before it (4 bytes)
//
// In version 2 the rest is in the form of package wire: the detector's time, its agents and its baseline. For version 1, see v1.go.
// The baseline knows lines by their keys, so a change in how those are made is a change of format too.
const (
	magic         = "logtopics state\n"
	formatVersion = 2
)

type header struct {
	Microblog      bool
	Quantum        int64
	QuantumRecords int64
	Reading        uint64
	Age, LastEnd   int64
	TopicsBytes    uint32
}

// maxTime leaves room to add to a stored time.
const maxTime = math.MaxInt64 / 4 * 3

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Snapshot returns the baseline and the open topics. It holds no user id, example or trace id, and no words but those of open topics.
func (d *Detector) Snapshot() []byte {
	var rest wire.Writer
	rest.Int(d.tick)
	rest.Int(int64(d.silence))
	rest.Int(d.clock.Now())
	d.agents.Save(&rest)
	s, topics := &d.settings, d.judge.Save(&rest)

	data := binary.LittleEndian.AppendUint32([]byte(magic), formatVersion)
	data, _ = binary.Append(data, binary.LittleEndian, // fails only on types of no fixed size
		header{s.Microblog, int64(s.Quantum), int64(s.QuantumRecords), s.Reading, int64(d.age), min(max(0, d.lastEnd), maxTime), uint32(len(topics))})
	data = append(append(data, topics...), rest.Data...)
	return binary.LittleEndian.AppendUint32(data, crc32.Checksum(data, castagnoli))
}

// Restore returns a detector that goes on from a snapshot, with an empty window.
// A snapshot that is whole but does not fit the settings gives both an error and a detector,
// which learns afresh and has resolved the snapshot's open topics.
func Restore(s Settings, data []byte) (*Detector, error) {
	version, body, err := unwrap(data)
	if err != nil {
		return nil, err
	}
	var h header
	n, err := binary.Decode(body, binary.LittleEndian, &h)
	if err != nil || int64(h.TopicsBytes) > int64(len(body)-n) || min(h.Age, h.LastEnd, h.QuantumRecords) < 0 || max(h.Age, h.LastEnd) > maxTime ||
		h.Quantum < int64(time.Millisecond) || h.Quantum > int64(7*24*time.Hour) {
		return nil, errors.New("the state is damaged: its header makes no sense")
	}
	stored := s
	stored.Microblog, stored.Quantum, stored.QuantumRecords, stored.Reading = h.Microblog, time.Duration(h.Quantum), int(h.QuantumRecords), h.Reading

	d := New(stored)
	d.age, d.lastEnd, d.started = min(time.Duration(h.Age), math.MaxInt64/4), h.LastEnd, -1
	load := d.load
	if version == 1 {
		load = d.upgrade
	}
	if !load(body[n:][:h.TopicsBytes], body[n:][h.TopicsBytes:]) {
		return nil, errors.New("the state is damaged: its topics or its baseline make no sense")
	}
	d.stats.OpenTopics = d.judge.Len()
	if err = stored.misfit(s); err != nil {
		d.Abandon()
		fresh := New(s)
		fresh.teller.Keep(d.TakeEvents())
		return fresh, err
	}
	return d, nil
}

func (d *Detector) load(topics, rest []byte) bool {
	r := &wire.Reader{Data: rest}
	d.tick, d.silence = min(r.Int(), math.MaxInt64/4), time.Duration(min(r.Int(), math.MaxInt64/4))
	d.resume(r.Int())
	d.agents.Load(r)
	return d.judge.Load(topics, r, d.teller.Now) && r.Done()
}

func (d *Detector) resume(present int64) {
	if present > 0 {
		d.clock.Resume(present)
	}
	if d.step = d.clock.Step(); d.settings.QuantumRecords > 0 {
		d.step = d.tick
	}
	d.teller.Now = d.moment(d.step, d.lastEnd)
}

// misfit says why what was learned under s is of no use under now, or returns nil.
func (s Settings) misfit(now Settings) error {
	if s.basis() != now.basis() {
		return fmt.Errorf("the state was learned with %s and does not fit %s", s.basis(), now.basis())
	}
	if s.Reading != now.Reading {
		return errors.New("the state was learned with other conditions, user_attributes, text_attributes or ignore_terms, and does not fit these")
	}
	return nil
}

// unwrap checks the envelope of a snapshot and returns what is in it.
func unwrap(data []byte) (version uint32, body []byte, err error) {
	const head, tail = len(magic) + 4, 4
	if len(data) < head+tail || string(data[:len(magic)]) != magic {
		return 0, nil, errors.New("the state is damaged: it does not begin as log_topics state does")
	}
	if version = binary.LittleEndian.Uint32(data[len(magic):]); version > formatVersion {
		return 0, nil, fmt.Errorf("the state has format version %d, from a newer release; this one reads up to version %d", version, formatVersion)
	}
	end := len(data) - tail
	if crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]) {
		return 0, nil, errors.New("the state is damaged: its checksum does not match")
	}
	return version, data[head:end], nil
}

// basis names the settings that a baseline is only valid under.
func (s Settings) basis() string {
	preset := "logs"
	if s.Microblog {
		preset = "microblog"
	}
	if s.QuantumRecords > 0 {
		return fmt.Sprintf("preset %s and quantum_records %d", preset, s.QuantumRecords)
	}
	return fmt.Sprintf("preset %s and quantum %s", preset, s.Quantum)
}
