// Demo plays the recording through the built collector and prints the topics. Run it with `make demo`.
package main

import (
	"bufio"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"

	"go.opentelemetry.io/collector/pdata/plog"
)

const (
	collectorPath = "bin/otelcol-logtopics"
	configPath    = "demo/collector.yaml"
	recordingPath = "demo/recording.jsonl.gz"

	// patience ends a run in which records have gone missing.
	patience = 3 * time.Minute
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "demo:", err)
		os.Exit(1)
	}
}

func run() error {
	total, err := countLines(recordingPath)
	if err != nil {
		return fmt.Errorf("%w; run `make demo` at the top of the checkout", err)
	}
	fmt.Printf("Playing %s through %s. Times are UTC.\n", recordingPath, configPath)

	ctx, release := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer release()
	ctx, stop := context.WithTimeout(ctx, patience)
	defer stop()
	collector := exec.CommandContext(ctx, collectorPath, "--config", configPath)
	collector.Cancel = func() error { return collector.Process.Signal(os.Interrupt) }
	collector.WaitDelay = time.Minute
	collector.Stderr = os.Stderr
	output, err := collector.StdoutPipe()
	if err != nil {
		return err
	}
	if err := collector.Start(); err != nil {
		return fmt.Errorf("%w; build it with `make collector`", err)
	}

	// The collector sends its last events as it stops, so the output is read to its end.
	r := report{out: os.Stdout}
	err = readBatches(output, func(logs plog.Logs) {
		if r.add(logs); r.records >= total {
			stop()
		}
	})
	stop()
	if exit := collector.Wait(); !errors.Is(exit, context.Canceled) {
		err = errors.Join(err, exit)
	}
	fmt.Printf("\nRecords in: %d. Records out: %d. Topics: %d.\n", total, r.records, r.topics)
	if r.records != total {
		err = errors.Join(err, errors.New("the collector stopped before every record was through"))
	}
	return err
}

func countLines(path string) (int, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	text, err := gzip.NewReader(file)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", path, err)
	}
	n, lines := 0, bufio.NewScanner(text)
	for lines.Scan() {
		n++
	}
	return n, lines.Err()
}

// readBatches decodes what the file exporter writes: a batch of OTLP JSON on each line.
func readBatches(output io.Reader, consume func(plog.Logs)) error {
	var decoder plog.JSONUnmarshaler
	lines := bufio.NewScanner(output)
	lines.Buffer(nil, 64<<20)
	for lines.Scan() {
		logs, err := decoder.UnmarshalLogs(lines.Bytes())
		if err != nil {
			return fmt.Errorf("the collector's output is not OTLP JSON: %w", err)
		}
		consume(logs)
	}
	return lines.Err()
}
