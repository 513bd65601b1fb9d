package term

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestClassifyAgreesWithThePortableCode(t *testing.T) {
	random, text := rand.New(rand.NewPCG(1, 0)), make([]byte, 64*blockSize)
	for i := range text {
		text[i] = byte(random.UintN(256))
	}
	want, got := make([]block, 64), make([]block, 64)
	classifyPortable(want, text)
	classify(got, text)
	assert.Equal(t, want, got)
}

func TestStencils(t *testing.T) {
	var s Stencil
	for pad := range 2*blockSize + 2 {
		lead := strings.Repeat(" ", pad)
		assert.Equal(t, s.Hash(lead+"08:00:01 job abcdef-dead-7712 took 15 ms"), s.Hash(lead+"19:59:59 job 7c9e66-7425-face took 99 ms"), pad)
		for _, pair := range [][2]string{{"ipv4 up", "ipv6 up"}, {"12 failed", "12 bailed"}, {"code 0", "code 1"}, {"job 12 up", "job 12 on"}} {
			assert.NotEqual(t, s.Hash(lead+pair[0]), s.Hash(lead+pair[1]), pair)
		}
	}
	assert.NotEqual(t, s.Hash(strings.Repeat("x", MaxStencilBytes)), s.Hash(strings.Repeat("x", MaxStencilBytes-1)+"y"))
}

func TestOutlines(t *testing.T) {
	var o Outline
	hash := func(text string) uint64 {
		o.Set(text)
		return o.Hash
	}
	for pad := range blockSize + 2 {
		lead := strings.Repeat(" ", pad)
		assert.Equal(t, hash(lead+"08:00:01 job ab12cd-dead-77 took 5 ms"), hash(lead+"9:59:59.1 job 7c9e6679-7425-face took 12345 ms"))
		for _, pair := range [][2]string{{"ipv4 up", "ipv6 up"}, {"12:failed", "12:bailed"}, {"error 1.5", "error 15"}, {"job 1 up", "job 1 on"}} {
			assert.NotEqual(t, hash(lead+pair[0]), hash(lead+pair[1]), pair)
		}
	}
	o.Set(strings.Repeat("1 ", MaxOutlineBytes/2))
	assert.Len(t, o.Runs, maxRuns)
}
