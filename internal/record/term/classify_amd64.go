//go:build !purego

package term

// classify is classifyPortable in SSE2, which every amd64 processor has.
//
//go:noescape
func classify(blocks []block, text []byte)
