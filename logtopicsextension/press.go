package logtopicsextension

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"time"
)

// After writing a document, the press rests for restFactor times as long, up to maxRest.
const (
	restFactor = 4
	maxRest    = 2 * time.Second
)

// document is an answer that all its readers share.
type document struct {
	contentType string
	write       func(io.Writer) error

	// These belong to the press.
	begun  time.Time
	packed []byte
}

// press writes one document at a time and rests in between, so that any number of readers take only a part of one core,
// and of the detectors' time. No reader gets a document that is older than its request.
type press struct {
	turn   chan struct{}
	rested time.Time
}

func newPress() *press { return &press{turn: make(chan struct{}, 1)} }

// print returns a document in gzip. Nothing changes the bytes afterwards.
func (p *press) print(ctx context.Context, d *document) ([]byte, error) {
	asked := time.Now()
	select {
	case p.turn <- struct{}{}:
		defer func() { <-p.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if d.begun.After(asked) {
		return d.packed, nil
	}
	select {
	case <-time.After(time.Until(p.rested)):
	case <-ctx.Done():
		return nil, ctx.Err()
	}

	begun := time.Now()
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	err := errors.Join(d.write(packer), packer.Close())
	p.rested = time.Now().Add(min(restFactor*time.Since(begun), maxRest))
	if err != nil {
		return nil, err
	}
	d.begun, d.packed = begun, packed.Bytes()
	return d.packed, nil
}
