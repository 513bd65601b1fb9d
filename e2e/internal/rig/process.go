package rig

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

// A Process is a program that runs until the end of a test at most.
type Process struct {
	t      *testing.T
	cmd    *exec.Cmd
	output string // the file with its standard output and error
	ended  chan struct{}
}

// Run starts a command. Its output is shown if the test fails.
func Run(t *testing.T, cmd *exec.Cmd) *Process {
	t.Helper()
	p := &Process{t: t, cmd: cmd, output: filepath.Join(t.TempDir(), "output"), ended: make(chan struct{})}
	file, err := os.Create(p.output)
	require.NoError(t, err)
	defer file.Close()
	cmd.Stdout, cmd.Stderr = file, file
	require.NoError(t, cmd.Start())
	go func() {
		_ = cmd.Wait() // Wait reports the exit code.
		close(p.ended)
	}()
	t.Cleanup(func() {
		p.Kill()
		if t.Failed() {
			t.Logf("%s wrote:\n%s", cmd, p.Output())
		}
	})
	return p
}

// Output returns what the process has written so far.
func (p *Process) Output() string {
	p.t.Helper()
	text, err := os.ReadFile(p.output)
	require.NoError(p.t, err)
	return string(text)
}

// AwaitOutput waits for the nth match of a regular expression in the output, and returns it with its submatches.
func (p *Process) AwaitOutput(pattern string, n int) []string {
	p.t.Helper()
	re := regexp.MustCompile(pattern)
	var matches [][]string
	Await(p.t, "output that matches "+pattern, func() bool {
		ended := p.hasEnded()
		matches = re.FindAllStringSubmatch(p.Output(), n)
		return len(matches) == n || ended
	})
	require.Len(p.t, matches, n, "the process ended before it wrote %s", pattern)
	return matches[n-1]
}

// Wait waits for the process to end, and returns its exit code.
func (p *Process) Wait() int {
	p.t.Helper()
	Await(p.t, "the end of "+p.cmd.Path, p.hasEnded)
	return p.cmd.ProcessState.ExitCode()
}

// Stop sends SIGTERM and expects a clean exit.
func (p *Process) Stop() {
	p.t.Helper()
	require.NoError(p.t, p.cmd.Process.Signal(syscall.SIGTERM))
	require.Zero(p.t, p.Wait(), "exit code")
}

// Kill sends SIGKILL.
func (p *Process) Kill() {
	_ = p.cmd.Process.Kill() // It may have ended already.
	<-p.ended
}

func (p *Process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}
