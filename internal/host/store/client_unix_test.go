//go:build unix

package store

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/testkit/storetest"
)

func TestAFaultInMappedMemoryIsAnError(t *testing.T) {
	empty, err := os.Create(filepath.Join(t.TempDir(), "empty"))
	require.NoError(t, err)
	defer empty.Close()
	beyondTheEnd, err := syscall.Mmap(int(empty.Fd()), 0, os.Getpagesize(), syscall.PROT_READ, syscall.MAP_SHARED)
	require.NoError(t, err)
	defer func() { require.NoError(t, syscall.Munmap(beyondTheEnd)) }()

	memory := storetest.New()
	s, _ := open(t, memory)
	memory.Break(func() error { return errors.New(string(beyondTheEnd[:8])) })
	require.ErrorIs(t, s.Save(t.Context(), "", nil, false, 0), errCrashed)
	memory.Break(nil)
	save(t, s, "", false, false)
}
