// Package spool holds data that may not fit in memory.
package spool

import (
	"bytes"
	"fmt"
	"os"
)

// Spool keeps what is written to it for reading back: in memory up to a limit, then in a temporary file.
type Spool struct {
	limit  int
	size   int64
	memory []byte
	file   *os.File
	linked bool // the file still has a name
}

// New returns a spool that keeps up to limit bytes in memory.
func New(limit int) *Spool { return &Spool{limit: limit} }

// Size returns the number of bytes written.
func (s *Spool) Size() int64 { return s.size }

// Write appends p.
func (s *Spool) Write(p []byte) (int, error) {
	if s.file == nil && len(s.memory)+len(p) <= s.limit {
		s.memory = append(s.memory, p...)
	} else if err := s.spill(p); err != nil {
		return 0, fmt.Errorf("cannot write a temporary file (set TMPDIR to a folder with room): %w", err)
	}
	s.size += int64(len(p))
	return len(p), nil
}

func (s *Spool) spill(p []byte) error {
	if s.file == nil {
		file, err := os.CreateTemp("", "logtopics-")
		if err != nil {
			return err
		}
		// Where an open file can lose its name, not even a kill leaves logs behind.
		s.file, s.linked = file, os.Remove(file.Name()) != nil
		if _, err := file.Write(s.memory); err != nil {
			return err
		}
		s.memory = nil
	}
	_, err := s.file.Write(p)
	return err
}

// ReadAt implements [io.ReaderAt].
func (s *Spool) ReadAt(p []byte, offset int64) (int, error) {
	if s.file != nil {
		return s.file.ReadAt(p, offset)
	}
	return bytes.NewReader(s.memory).ReadAt(p, offset)
}

// Close frees the memory and removes the file.
func (s *Spool) Close() error {
	file, linked := s.file, s.linked
	if *s = (Spool{}); file == nil {
		return nil
	}
	if err := file.Close(); err != nil || !linked {
		return err
	}
	return os.Remove(file.Name())
}
