package fit

import (
	"errors"
	"io"
	"time"

	"github.com/klauspost/compress/snappy"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/batch"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/spool"
	"github.com/logtopics/logtopicsprocessor/internal/host/config"
)

const (
	// sampleRecords is the number of records from which their density is judged.
	sampleRecords = 20_000
	spoolMemory   = 32 << 20
)

// Ahead is a source whose beginning has been read already. As it judges by the records alone,
// a file gets the same settings whether it is plain, compressed or piped.
type Ahead struct {
	source batch.Source
	times  times
	ended  bool // the source has no more

	spool  *spool.Spool
	sizes  []int // of the batches in the spool that Next has not returned
	offset int64
}

// ReadAhead reads until it is plain whether the settings of cfg suit the records. The caller closes the result.
func ReadAhead(source batch.Source, cfg *config.Config) (*Ahead, error) {
	a := &Ahead{source: source, spool: spool.New(spoolMemory)}
	usual := config.DetectorSettings(cfg)
	if usual.QuantumRecords > 0 || cfg.Quantum != nil && cfg.LearningPeriod != nil {
		return a, nil
	}
	window, enough := usual.Quantum*time.Duration(usual.Window), enoughFor(usual.LearningPeriod)
	if cfg.LearningPeriod != nil {
		enough = 0
	}
	for !a.ended && (a.times.records < sampleRecords || a.times.covered(window) < enough) {
		if err := a.readBatch(); err != nil {
			return nil, errors.Join(err, a.Close())
		}
	}
	return a, nil
}

func (a *Ahead) readBatch() error {
	logs, err := a.source.Next()
	if a.ended = errors.Is(err, io.EOF); a.ended {
		return nil
	}
	if err != nil {
		return err
	}
	a.times.add(logs)
	encoded, err := new(plog.ProtoMarshaler).MarshalLogs(logs)
	if err != nil {
		return err
	}
	size, err := a.spool.Write(snappy.Encode(nil, encoded))
	a.sizes = append(a.sizes, size)
	return err
}

// Next returns the source's batches from its first.
func (a *Ahead) Next() (plog.Logs, error) {
	if len(a.sizes) == 0 {
		if err := a.Close(); err != nil {
			return plog.Logs{}, err
		}
		return a.source.Next()
	}
	packed := make([]byte, a.sizes[0])
	if _, err := a.spool.ReadAt(packed, a.offset); err != nil {
		return plog.Logs{}, err
	}
	a.sizes, a.offset = a.sizes[1:], a.offset+int64(len(packed))
	encoded, err := snappy.Decode(nil, packed)
	if err != nil {
		return plog.Logs{}, err
	}
	return new(plog.ProtoUnmarshaler).UnmarshalLogs(encoded)
}

// Close drops what was read ahead. It leaves the source open.
func (a *Ahead) Close() error { return a.spool.Close() }
