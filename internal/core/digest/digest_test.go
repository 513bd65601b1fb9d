package digest

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
	"github.com/logtopics/logtopicsprocessor/internal/core/wire"
)

var header = Header{Agent: 7, Number: 3, Quantum: 10 * time.Second, Reading: 9}

func someCell(key uint64) *cell.Cell {
	const step = 170_000_000
	source := &cell.Source{ID: key, Service: "web", Attributes: []string{"k8s.pod.name=web-a"}}
	return &cell.Cell{
		Line: &message.Line{
			Key: key, Service: "web", Severity: message.Error, Band: message.Trouble, Words: []string{"disk", "full"}, Cause: 1,
			Title: "disk <*> is full", Fingerprint: 5, V1: message.V1{Trouble: true, Shape: 6, Terms: []string{"disk", "full"}},
		},
		Step: step, First: step*1e10 + 1, Last: step*1e10 + 9e9, Records: 12, CountedBy: "user.id",
		Users: userset.Set{Level: 1, Users: []uint32{0, 4, 1 << 30}}, Traces: userset.Set{Users: []uint32{8}},
		Shares: []cell.Share{{Source: source, Records: 12}}, Example: "disk 3 is full",
		Samples: []cell.Sample{{User: 4, Title: "disk 3 is full"}}, TraceIDs: [][16]byte{{1}},
	}
}

func TestCellsComeOutAsTheyWentIn(t *testing.T) {
	cells := []*cell.Cell{someCell(1), someCell(2), someCell(1)}
	digests := Encode(header, cells)
	require.Len(t, digests, 1)
	d, err := Decode(digests[0])
	require.NoError(t, err)
	assert.Equal(t, &Digest{header, cells}, d)
}

func TestManyOrLargeCellsMakeSeveralDigestsThatAllCanBeRead(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var cells []*cell.Cell
	for i := range uint64(5000) {
		c := someCell(i + 1)
		for j := uint64(0); i%2000 == 0 && j < cell.MaxShares-1; j++ {
			attributes := make([]string, 64)
			for k := range attributes {
				attributes[k] = strings.Repeat(fmt.Sprint(random.Uint64()), 12)
			}
			c.Shares = append(c.Shares, cell.Share{Source: &cell.Source{ID: i<<16 + j + 9999, Attributes: attributes}, Records: 1})
		}
		cells = append(cells, c)
	}
	count := 0
	for i, data := range Encode(header, cells) {
		d, err := Decode(data)
		require.NoError(t, err)
		assert.Equal(t, int64(i)+header.Number, d.Number)
		count += len(d.Cells)
	}
	assert.Equal(t, len(cells), count)
}

func seal(body []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clone(body), crc32.Checksum(body, castagnoli))
}

func TestADigestThatCannotBeUsedSaysWhy(t *testing.T) {
	good := Encode(header, []*cell.Cell{someCell(1)})[0]
	flipped, newer := slices.Clone(good), slices.Clone(good)
	flipped[len(good)/2] ^= 1
	newer[len(magic)]++
	twoQuanta := someCell(1)
	twoQuanta.Last += int64(time.Minute)
	for name, c := range map[string]struct {
		data []byte
		want error
	}{
		"empty":     {nil, ErrDamaged},
		"cut":       {good[:len(good)-9], ErrDamaged},
		"flipped":   {flipped, ErrDamaged},
		"senseless": {Encode(header, []*cell.Cell{twoQuanta})[0], ErrDamaged},
		"newer":     {newer, ErrNewer},
		"large":     {make([]byte, MaxBytes+1), ErrOversized},
		"a bomb":    {pack(make([]byte, 64*MaxBytes)), ErrOversized},
		"no block":  {seal([]byte(magic + "\x01\x05x")), ErrDamaged},
	} {
		_, err := Decode(c.data)
		assert.ErrorIs(t, err, c.want, name)
	}
}

func TestEachDigestIsAdmittedOnceInAnyOrderAndOverARestart(t *testing.T) {
	for seed := range uint64(20) {
		random, agents, seen := rand.New(rand.NewPCG(seed, 1)), new(Agents), map[Header]bool{}
		for i := range 400 {
			h := Header{Agent: random.Uint64N(3), Number: 1 + random.Int64N(100)}
			require.Equal(t, !seen[h], agents.Admit(h))
			if seen[h] = true; i%97 == 0 {
				var w wire.Writer
				agents.Save(&w)
				agents = new(Agents)
				agents.Load(&wire.Reader{Data: w.Data})
			}
		}
	}
}

// The content is packed here, so that the fuzzer gets past the checksum. What it reads must survive being written again.
func FuzzDecode(f *testing.F) {
	plain, err := unpack(Encode(header, []*cell.Cell{someCell(1), someCell(2)})[0])
	require.NoError(f, err)
	f.Add(plain)
	f.Fuzz(func(t *testing.T, plain []byte) {
		_, _ = Decode(seal(append([]byte(magic+"\x01"), plain...)))
		d, err := Decode(pack(plain))
		if err != nil {
			return
		}
		for _, data := range Encode(d.Header, d.Cells) {
			_, err = Decode(data)
			require.NoError(t, err)
		}
	})
}
