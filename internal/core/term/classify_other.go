//go:build !amd64 || purego

package term

func classify(blocks []block, text []byte) bool { return classifyPortable(blocks, text) }
