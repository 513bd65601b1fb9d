// Evaluate repeats section 7 of the paper on synthetic streams, and prints the results beside the paper's.
// docs/evaluation.md explains them.
package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"text/tabwriter"

	"golang.org/x/sync/errgroup"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
)

func main() {
	posts := flag.Int("posts", 140_000, "the length of each stream")
	seed := flag.Uint64("seed", 1, "the seed of the streams")
	plotFile := flag.String("plot", "../../docs/images/sweeps.png", "the `file` for the plots of the sweeps")
	flag.Parse()
	if err := evaluate(os.Stdout, *posts, *seed, *plotFile); err != nil {
		fmt.Fprintln(os.Stderr, "evaluate:", err)
		os.Exit(1)
	}
}

// A study is all runs on one stream.
type study struct {
	nominal, minHash *run
	sweeps           [len(sweeps)][]score
}

func evaluate(w io.Writer, posts int, seed uint64, plotFile string) error {
	if posts < postsPerAdvertisement {
		return fmt.Errorf("-posts is %d; it must be at least %d, to have room for an advertisement", posts, postsPerAdvertisement)
	}
	var streams []*stream
	for _, d := range densities {
		s := generate(d, posts, seed)
		events, advertisements := s.count()
		fmt.Fprintf(w, "Synthetic stream %q, seed %d: %d posts, %d events, %d advertisements\n", s.name, seed, posts, events, advertisements)
		streams = append(streams, s)
	}
	return present(w, conduct(streams, detector.Microblog()), plotFile)
}

// present prints the tables and writes the plots. The timed runs happen here, one at a time.
func present(w io.Writer, studies []*study, plotFile string) error {
	for _, tabulate := range []func([]*study) table{
		schemesTable, overlapTable, recallTable, spuriousTable, sweepsTable, graphTable, minHashTable, updatesTable, throughputTable,
	} {
		if err := tabulate(studies).write(w); err != nil {
			return err
		}
	}
	return plotSweeps(studies, plotFile)
}

// conduct makes all runs that are not timed, on all cores.
func conduct(streams []*stream, nominal detector.Settings) (studies []*study) {
	var jobs errgroup.Group
	jobs.SetLimit(runtime.GOMAXPROCS(0))
	start := func(job func()) { jobs.Go(func() error { job(); return nil }) }
	for _, s := range streams {
		st, minHash := new(study), nominal
		studies, minHash.MinHash = append(studies, st), true
		start(func() { st.minHash = newRun(s, minHash) })
		st.nominal = newRun(s, nominal)
		for i, sw := range sweeps {
			st.sweeps[i] = make([]score, len(sw.values))
			for j, value := range sw.values {
				start(func() { st.sweeps[i][j] = sw.scoreAt(value, st.nominal) })
			}
		}
	}
	_ = jobs.Wait() // no job fails
	return studies
}

// A table has rows of cells that tabs separate. The first row is the heading.
type table struct {
	title string
	rows  []string
}

func newTable(title string, headings ...string) table {
	return table{title, []string{strings.Join(headings, "\t")}}
}

func (t *table) addf(format string, values ...any) {
	t.rows = append(t.rows, fmt.Sprintf(format, values...))
}

func (t table) write(w io.Writer) error {
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(aligned, "\n%s\n\n%s\n", t.title, strings.Join(t.rows, "\n"))
	return aligned.Flush()
}
