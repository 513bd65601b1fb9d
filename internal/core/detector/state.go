package detector

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
)

// The stored format, in which all numbers are little-endian:
//
//	magic, version (4 bytes), header, topics (JSON), baseline (binary), CRC-32C of all before it (4 bytes)
//
// The baseline knows terms and shapes by their hashes, so a change in how those are made is a change of format too.
const (
	magic         = "logtopics state\n"
	formatVersion = 1
)

type header struct {
	Microblog      bool
	Quantum        int64
	QuantumRecords int64
	Reading        uint64
	Age, LastEnd   int64
	TopicsBytes    uint32
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Snapshot returns the baseline and the open topics. It holds no user id, example or trace id.
func (d *Detector) Snapshot() []byte {
	s, topics := &d.settings, d.tracker.Append(nil)
	data := binary.LittleEndian.AppendUint32([]byte(magic), formatVersion)
	data, _ = binary.Append(data, binary.LittleEndian, // fails only on types of no fixed size
		header{s.Microblog, int64(s.Quantum), int64(s.QuantumRecords), s.Reading, int64(d.age), d.lastEnd, uint32(len(topics))})
	data = d.table.Append(append(data, topics...))
	return binary.LittleEndian.AppendUint32(data, crc32.Checksum(data, castagnoli))
}

// Restore returns a detector that goes on from a snapshot, with an empty window.
// A snapshot that is whole but does not fit the settings gives both an error and a detector,
// which learns afresh and has resolved the snapshot's open topics.
func Restore(s Settings, data []byte) (*Detector, error) {
	body, err := unwrap(data)
	if err != nil {
		return nil, err
	}
	var h header
	n, err := binary.Decode(body, binary.LittleEndian, &h)
	if err != nil || int64(h.TopicsBytes) > int64(len(body)-n) || min(h.Age, h.LastEnd) < 0 || max(h.Age, h.LastEnd) > math.MaxInt64/4*3 {
		return nil, errors.New("the state is damaged: its header makes no sense")
	}
	stored := s
	stored.Microblog, stored.QuantumRecords, stored.Reading = h.Microblog, int(h.QuantumRecords), h.Reading
	if stored.Quantum = time.Duration(h.Quantum); stored.Quantum <= 0 {
		return nil, errors.New("the state is damaged: its quantum makes no sense")
	}

	d := New(stored)
	d.age, d.lastEnd = time.Duration(h.Age), h.LastEnd
	topics, baseline := body[n:][:h.TopicsBytes], body[n:][h.TopicsBytes:]
	if err = d.table.Load(baseline); err == nil {
		err = d.tracker.Load(topics, time.Unix(0, h.LastEnd).UTC())
	}
	if err != nil {
		return nil, fmt.Errorf("the state is damaged: %w", err)
	}
	if err = stored.misfit(s); err != nil {
		d.Abandon()
		fresh := New(s)
		fresh.events = d.TakeEvents()
		return fresh, err
	}
	if h.LastEnd > 0 {
		d.clock.Resume(h.LastEnd)
	}
	return d, nil
}

// Abandon resolves all open topics with the reason no_data, for a detector that will get no more messages.
func (d *Detector) Abandon() {
	d.events = d.tracker.Abandon(d.events, topic.Moment{Time: d.lastEnd, Age: d.age})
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
func unwrap(data []byte) ([]byte, error) {
	const head, tail = len(magic) + 4, 4
	if len(data) < head+tail || string(data[:len(magic)]) != magic {
		return nil, errors.New("the state is damaged: it does not begin as log_topics state does")
	}
	if version := binary.LittleEndian.Uint32(data[len(magic):]); version > formatVersion {
		return nil, fmt.Errorf("the state has format version %d, from a newer release; this one reads up to version %d", version, formatVersion)
	}
	end := len(data) - tail
	if crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, errors.New("the state is damaged: its checksum does not match")
	}
	return data[head:end], nil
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
