package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/batch"
	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/host/config"
	"github.com/logtopics/logtopicsprocessor/internal/host/engine"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
	"github.com/logtopics/logtopicsprocessor/internal/report/jsonl"
	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

// queuedBatches is how far reading may run ahead of detection.
const queuedBatches = 8

// detect feeds all records to the processor's engine. One goroutine reads while another detects.
func (a *analysis) detect(source batch.Source, cfg *config.Config, recorder *recap.Recorder) (engine.Stats, error) {
	ctx, stop := context.WithCancelCause(context.Background())
	defer stop(nil)
	report := func(key partition.Key, events []topic.Event) {
		recorder.Report(key, events)
		for i := 0; a.json && i < len(events); i++ {
			if err := jsonl.WriteEvent(a.std.out, key, &events[i]); err != nil {
				stop(err)
			}
		}
	}
	watch := func(key partition.Key, q detector.Quantum) {
		recorder.Watch(key, q)
		a.ledger.Watch(key, q)
	}
	e, err := engine.New(cfg, component.TelemetrySettings{Logger: bugLogger(a.std.err)}, engine.Hooks{Report: report, Watch: watch, Explain: a.explain})
	if err != nil {
		return engine.Stats{}, err
	}

	batches := make(chan plog.Logs, queuedBatches)
	var detection sync.WaitGroup
	detection.Go(func() {
		for logs := range batches {
			for t := range batch.Times(logs) {
				recorder.Count(t)
			}
			e.Feed(ctx, logs)
		}
	})
	for ctx.Err() == nil {
		logs, err := source.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			stop(err)
			break
		}
		batches <- logs
	}
	close(batches)
	detection.Wait()
	e.Flush()
	return e.Stats(), context.Cause(ctx)
}

// bugLogger passes on the engine's errors. What it has to say besides is in its Stats.
func bugLogger(w io.Writer) *zap.Logger {
	return zap.New(zapcore.NewCore(zapcore.NewJSONEncoder(zap.NewProductionEncoderConfig()), zapcore.AddSync(w), zap.ErrorLevel))
}

// uncounted returns a note for each reason why records took no part in detection.
func uncounted(stats *engine.Stats) (notes []string) {
	for outcome, reason := range [len(stats.Records)]string{
		engine.Empty:          "with no words, or only ids and numbers",
		engine.Backfill:       "that came over 2,160 quanta (6 hours at 10s) after later ones",
		engine.Filtered:       "meeting none of the conditions",
		engine.OwnEvent:       "written by log_topics itself",
		engine.PartitionLimit: "for whose partitions there was no room; raise max_partitions and memory_limit_mib with --set",
		engine.Digest:         "holding a digest that is repeated, damaged or made under other settings",
		engine.LateDigest:     "in digests that came too late",
		engine.Failed:         "on which detection failed; please report the error above as a bug",
	} {
		if n := stats.Records[outcome]; n > 0 && reason != "" {
			notes = append(notes, fmt.Sprintf("Read but not counted: %s %s.", words.Count(n, "record"), reason))
		}
	}
	if stats.Evictions > 0 {
		notes = append(notes, "Rare lines were forgotten to stay within the memory limit; --set memory_limit_mib=N raises it.")
	}
	return notes
}
