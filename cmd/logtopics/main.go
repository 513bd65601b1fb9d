// Command logtopics finds incidents in log files, with the detector of the log_topics processor.
// docs/cli.md is its manual.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/terminal"
)

// The exit statuses.
const (
	exitOK    = 0
	exitTopic = 1
	exitError = 2
)

// streams are the standard ones.
type streams struct {
	in       io.Reader
	out, err io.Writer
}

func main() {
	os.Exit(run(os.Args[1:], streams{os.Stdin, os.Stdout, os.Stderr}))
}

func run(args []string, std streams) int {
	status, err := dispatch(args, std)
	if err != nil {
		terminal.New(std.err).Error(err)
		return exitError
	}
	return status
}

func dispatch(args []string, std streams) (status int, err error) {
	o, err := parseFlags(args)
	switch {
	case err != nil:
		return exitError, err
	case o.help:
		_, err = io.WriteString(std.out, usage())
		return exitOK, err
	case o.version:
		_, err = fmt.Fprintln(std.out, "logtopics", version())
		return exitOK, err
	case len(o.paths) == 0 && terminal.IsTerminal(std.in):
		return exitError, errors.New("name the files or folders to read, or pipe logs in; logtopics --help has examples")
	}
	opened, err := analyse(o, std)
	if opened > 0 && o.failOnTopic {
		return exitTopic, err
	}
	return exitOK, err
}

// version returns the module's version, which Go takes from the tag or the commit that was built.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
