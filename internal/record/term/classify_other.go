//go:build !amd64 || purego

package term

func classify(blocks []block, text []byte) { classifyPortable(blocks, text) }
