package digest

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
	"github.com/logtopics/logtopicsprocessor/internal/core/wire"
)

// Limits on a digest's parts. The writer cuts what is longer, and the reader refuses it.
const (
	maxCells      = 4096
	maxWords      = 64
	maxWordBytes  = 128
	maxNameBytes  = 768
	maxTextBytes  = message.MaxExampleBytes
	maxAttributes = 64
	maxRecords    = 1 << 30
	maxLevel      = 20
	// maxParts bounds the strings and shares of one digest, each of which takes more memory than bytes.
	maxParts = 1 << 17
)

// Encode returns cells as digests, numbered from h.Number on.
func Encode(h Header, cells []*cell.Cell) (digests [][]byte) {
	for ; len(cells) > 0; h.Number++ {
		w := writer{sources: map[uint64]int{}}
		w.Hash(h.Agent)
		w.Int(h.Number)
		w.Bool(h.Microblog)
		w.Int(int64(h.Quantum))
		w.Hash(h.Reading)
		for n := 0; n < maxCells && len(cells) > 0 && len(w.Data) < fullBytes && w.parts < maxParts/4; n++ {
			w.cell(cells[0])
			cells = cells[1:]
		}
		digests = append(digests, pack(w.Data))
	}
	return digests
}

// Decode reads a digest. It keeps no reference to data.
func Decode(data []byte) (*Digest, error) {
	plain, err := unpack(data)
	if err != nil {
		return nil, err
	}
	r := reader{Reader: wire.Reader{Data: plain}}
	d := &Digest{Header: Header{Agent: r.Hash(), Number: r.Int(), Microblog: r.Bool(), Quantum: time.Duration(r.Int()), Reading: r.Hash()}}
	for r.Require(d.Quantum > 0); len(r.Data) > 0; {
		d.Cells = append(d.Cells, r.cell(int64(max(1, d.Quantum))))
		r.Require(len(d.Cells) <= maxCells && r.parts <= maxParts)
	}
	if !r.Done() {
		return nil, fmt.Errorf("%w: its content makes no sense", ErrDamaged)
	}
	return d, nil
}

type writer struct {
	wire.Writer
	sources map[uint64]int
	parts   int
}

type reader struct {
	wire.Reader
	sources []*cell.Source
	parts   int
}

func (w *writer) cell(c *cell.Cell) {
	w.line(c.Line)
	w.Int(c.First)
	w.Int(c.Last - c.First)
	w.Len(min(c.Records, maxRecords))
	w.text(c.CountedBy, maxNameBytes)
	w.users(c.Users)
	w.users(c.Traces)
	w.Len(len(c.Shares))
	for _, s := range c.Shares {
		w.source(s.Source)
		w.Len(min(s.Records, maxRecords))
	}
	w.text(c.Example, maxTextBytes)
	w.Len(len(c.Samples))
	for _, s := range c.Samples {
		w.Int(int64(s.User))
		w.text(s.Title, maxTextBytes)
	}
	w.Len(len(c.TraceIDs))
	for _, id := range c.TraceIDs {
		w.Data = append(w.Data, id[:]...)
	}
	w.parts += len(c.Shares)
}

func (r *reader) cell(quantum int64) *cell.Cell {
	c := &cell.Cell{Line: r.line(), First: r.Int()}
	c.Last, c.Records, c.CountedBy = c.First+r.Int(), r.UpTo(maxRecords), r.String(maxNameBytes)
	c.Step, c.Users, c.Traces = c.First/quantum, r.users(cell.MaxUsers(c.Line)), r.users(cell.MaxTraces)
	r.Require(c.First > 0 && c.Last <= math.MaxInt64/2 && c.Last/quantum == c.Step && c.Records > 0 && len(c.Users.Users) <= c.Records)
	c.Shares = make([]cell.Share, r.Len(cell.MaxShares))
	for i := range c.Shares {
		c.Shares[i] = cell.Share{Source: r.source(), Records: r.UpTo(c.Records)}
	}
	c.Example = r.String(maxTextBytes)
	for range r.Len(cell.MaxSamples) {
		c.Samples = append(c.Samples, cell.Sample{User: uint32(r.Int()), Title: r.String(maxTextBytes)})
	}
	for range r.Len(cell.MaxTraceIDs) {
		var id [16]byte
		copy(id[:], r.Bytes(len(id)))
		c.TraceIDs = append(c.TraceIDs, id)
	}
	r.parts += len(c.Shares)
	return c
}

func (w *writer) line(l *message.Line) {
	w.Hash(l.Key)
	w.text(l.Service, maxNameBytes)
	w.Len(int(l.Severity))
	w.Len(int(l.Band))
	w.Len(l.Status)
	w.Bool(l.Vague)
	w.texts(l.Words, maxWords, maxWordBytes)
	w.Len(max(0, l.Cause-max(0, len(l.Words)-maxWords)))
	w.text(l.Title, maxTextBytes)
	w.Hash(l.Fingerprint)
	w.Bool(l.V1.Trouble)
	w.Hash(l.V1.Shape)
	w.texts(l.V1.Terms, maxWords, maxWordBytes)
}

func (r *reader) line() *message.Line {
	l := &message.Line{
		Key: r.Hash(), Service: r.String(maxNameBytes), Severity: int32(r.UpTo(message.MaxSeverity)),
		Band: message.Band(r.UpTo(int(message.Trouble))), Status: r.UpTo(999), Vague: r.Bool(), Words: r.texts(maxWords, maxWordBytes),
	}
	l.Cause, l.Title, l.Fingerprint = r.UpTo(len(l.Words)), r.String(maxTextBytes), r.Hash()
	l.V1 = message.V1{Trouble: r.Bool(), Shape: r.Hash(), Terms: r.texts(maxWords, maxWordBytes)}
	r.Require(l.Key != 0 && l.Severity > 0 && (len(l.Words) > 0 || l.Status != 0))
	return l
}

func (w *writer) source(s *cell.Source) {
	place, known := w.sources[s.ID]
	if w.Len(place); known {
		return
	}
	w.sources[s.ID] = len(w.sources) + 1
	if w.Hash(s.ID); len(w.Data) > brimBytes || w.parts > maxParts/2 {
		s = new(cell.Source)
	}
	w.text(s.Service, maxNameBytes)
	w.texts(s.Attributes, maxAttributes, maxNameBytes)
}

func (r *reader) source() *cell.Source {
	if place := r.UpTo(len(r.sources)); place > 0 {
		return r.sources[place-1]
	}
	s := &cell.Source{ID: r.Hash(), Service: r.String(maxNameBytes), Attributes: r.texts(maxAttributes, maxNameBytes)}
	r.sources = append(r.sources, s)
	return s
}

// users are written as the gaps between their sorted hashes.
func (w *writer) users(s userset.Set) {
	w.Len(min(int(s.Level), maxLevel))
	w.Len(len(s.Users))
	var last uint32
	for _, user := range s.Users {
		w.Int(int64(user - last))
		last = user
	}
}

func (r *reader) users(limit int) userset.Set {
	s := userset.Set{Level: userset.Level(r.UpTo(maxLevel)), Users: make([]uint32, r.Len(limit))}
	var user int64
	for i := range s.Users {
		gap := r.Int()
		if user += gap; gap == 0 && i > 0 || user > int64(s.Level.Max()) {
			r.Require(false)
			break
		}
		s.Users[i] = uint32(user)
	}
	return s
}

func (w *writer) text(s string, limit int) {
	w.String(strings.ToValidUTF8(s[:min(len(s), limit)], ""))
}

func (w *writer) texts(list []string, n, limit int) {
	list = list[:min(len(list), n)]
	w.Len(len(list))
	for _, s := range list {
		w.text(s, limit)
	}
	w.parts += len(list)
}

func (r *reader) texts(n, limit int) []string {
	list := r.Strings(n, limit)
	for _, s := range list {
		r.Require(s != "")
	}
	r.parts += len(list)
	r.Require(r.parts <= maxParts)
	return list
}
