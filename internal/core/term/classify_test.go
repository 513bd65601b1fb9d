package term

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzClassify(f *testing.F) {
	every := make([]byte, 256)
	for i := range every {
		every[i] = byte(i)
		f.Add([]byte{byte(i)})
	}
	f.Add(every)
	f.Fuzz(func(t *testing.T, text []byte) {
		n := len(text)/blockSize + 1
		text = append(slices.Clip(text), spaces...)[:n*blockSize]
		twin, got, want := slices.Clone(text), make([]block, n), make([]block, n)
		require.Equal(t, classifyPortable(want, twin), classify(got, text))
		require.Equal(t, want, got)
		require.True(t, bytes.Equal(twin, text))
	})
}

func BenchmarkClassify(b *testing.B) {
	text, blocks := []byte(strings.Repeat("12:00:00 WARN took=85ms, retried", 16)), make([]block, 8)
	b.Run("native", func(b *testing.B) {
		for b.Loop() {
			classify(blocks, text)
		}
	})
	b.Run("portable", func(b *testing.B) {
		for b.Loop() {
			classifyPortable(blocks, text)
		}
	})
}
