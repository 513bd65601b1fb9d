package burst

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
)

// storedFeature is a feature in the stored format, in which all numbers are little-endian and nothing is padded.
type storedFeature struct {
	Key     uint64
	History history
	Rate    float32
}

type storedTable struct {
	Totals     totals
	RateQuanta float64
}

// Append appends the baseline in its stored form. It holds no text: features are known by their keys.
func (t *Table) Append(dst []byte) []byte {
	dst, _ = binary.Append(dst, binary.LittleEndian, &storedTable{t.totals, t.rateQuanta}) // fails only on types of no fixed size
	dst = slices.Grow(dst, len(t.all)*binary.Size(storedFeature{}))
	for _, f := range t.all {
		if f.Learned > 0 || f.Bursting || f.Runs.Users > 0 {
			dst = f.append(dst)
		}
	}
	return dst
}

// append appends a storedFeature. It does without the reflection of binary.Append, as the caller holds up the data path.
func (f *Feature) append(dst []byte) []byte {
	runs := &f.Runs
	dst = binary.LittleEndian.AppendUint64(dst, f.Key)
	dst = appendBools(dst, f.Shape, f.Trouble, f.Bursting)
	dst = appendInts(dst, f.Since, f.Hot)
	dst = appendFloats(dst, f.Learned, f.Skipped+f.heldExposure, f.Clumps)
	dst = appendFloats(appendInts(dst, runs.Start, runs.End), runs.Users)
	dst = appendBools(dst, runs.OnTime, runs.Excused, runs.Proven)
	dst = appendInts(appendFloats(dst, runs.LastUsers), runs.LastStart)
	dst = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(dst, uint32(runs.Length)), uint32(runs.Interval))
	return appendFloats(dst, f.rate)
}

func appendBools(dst []byte, values ...bool) []byte {
	for _, v := range values {
		if dst = append(dst, 0); v {
			dst[len(dst)-1] = 1
		}
	}
	return dst
}

func appendInts(dst []byte, values ...int64) []byte {
	for _, v := range values {
		dst = binary.LittleEndian.AppendUint64(dst, uint64(v))
	}
	return dst
}

func appendFloats(dst []byte, values ...float32) []byte {
	for _, v := range values {
		dst = binary.LittleEndian.AppendUint32(dst, math.Float32bits(v))
	}
	return dst
}

var errDamaged = errors.New("its baseline makes no sense")

// Load fills an empty table from what Append wrote.
func (t *Table) Load(data []byte) error {
	var head storedTable
	n, err := binary.Decode(data, binary.LittleEndian, &head)
	t.totals, t.rateQuanta = head.Totals, head.RateQuanta
	if err != nil || t.Quantum < 0 || t.Quantum > math.MaxInt64/2 || !areCounts(t.Exposure, t.Users, t.Volume, t.Active, t.Quanta, t.rateQuanta) {
		return errDamaged
	}
	for _, record := range t.Clumps {
		if slices.ContainsFunc(record[:], func(c clump) bool { return !areCounts(c.Size) }) {
			return errDamaged
		}
	}
	for data = data[n:]; len(data) > 0; data = data[n:] {
		var stored storedFeature
		n, err = binary.Decode(data, binary.LittleEndian, &stored)
		h := &stored.History
		if err != nil || t.byKey[stored.Key] != nil || h.Since < 0 || h.Since > t.Quantum || h.Hot < 0 || h.Hot > t.Quantum ||
			!areCounts(h.Learned, h.Skipped, h.Clumps, h.Runs.Users, h.Runs.LastUsers, stored.Rate) {
			return errDamaged
		}
		f := t.Feature(stored.Key, h.Shape, h.Trouble)
		if f.history, f.rate = *h, stored.Rate; f.Bursting {
			t.list(f)
		}
	}
	return nil
}

func areCounts[T float32 | float64](values ...T) bool {
	for _, v := range values {
		if v < 0 || v > 1e30 || math.IsNaN(float64(v)) {
			return false
		}
	}
	return true
}
