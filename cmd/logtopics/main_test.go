package main

import (
	"errors"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/report/words"
)

func TestTopicIsPrinted(t *testing.T) {
	got := command(faulty.String())
	assert.Equal(t, exitOK, got.status)
	assert.Regexp(t, `^1 topic in 2,400 records, 2026-03-02 14:00:00 to 14:19:59 UTC \(19m59s\)

 1\. ERROR     connection refused .*redis pool
    when      2026-03-02 14:14:00 to 14:15:59 \(1m59s\), ended
    users     120 users at the peak, 0 expected
    services  shop
    terms     .*redis.*
    example   connection refused by redis pool
    rank      [\d,]+, fingerprint [0-9a-f]{16}
$`, got.stdout)
	assert.Contains(t, got.stderr, "Reading standard input as JSON Lines")
	assert.Contains(t, got.stderr, `user      field "user_id"`)
	assert.NotContains(t, got.stderr, "Note:")
}

func TestJSONEndsInASummary(t *testing.T) {
	got := command("a title\n"+faulty.String(), "--json")
	events, summary := got.lines(t)
	assert.Contains(t, got.stderr, "1 record had no time")
	assert.Equal(t, map[string]any{"records": 2401.0, "undated": 1.0, "from": "2026-03-02T14:00:00Z", "to": "2026-03-02T14:19:59.5Z"}, summary)
	require.NotEmpty(t, events)
	assert.Equal(t, "opened", events[0]["state"])
	assert.Equal(t, "resolved", events[len(events)-1]["state"])

	assert.JSONEq(t, `{"summary": {"records": 0, "undated": 0, "from": null, "to": null}}`, command("", "--json").stdout)
}

func TestManyFilesOfOneKindAreDescribedOnce(t *testing.T) {
	var paths []string
	for _, digit := range "1234567" {
		paths = append(paths, writeFile(t, "app"+string(digit)+".log", "2026-03-02 14:00:0"+string(digit)+" all is well\n"))
	}
	stderr := command("", paths...).stderr
	assert.Equal(t, 1, strings.Count(stderr, "Reading "), stderr)
	assert.Contains(t, stderr, "app5.log and 2 more as text")
}

func TestFailOnTopic(t *testing.T) {
	assert.Equal(t, exitTopic, command(faulty.String(), "--fail-on-topic").status)
	assert.Equal(t, exitTopic, command(faulty.String(), "--fail-on-topic", "--json").status)
	assert.Equal(t, exitOK, command(calm.String(), "--fail-on-topic").status)
}

func TestWrongCalls(t *testing.T) {
	log := writeFile(t, "shop.log", calm.String())
	folder := filepath.Dir(log)
	for want, args := range map[string][]string{
		"unknown flag: --colour; logtopics --help lists the flags": {"--colour"},
		`as it is, write pool \(eu`:                                {"--explain", "pool (eu"},
		"--top is 0":                                               {"--top", "0"},
		"--html needs the name of a file":                          {"--html", "--json"},
		"is not named like a page":                                 {"--html", log},
		"a folder; name a file":                                    {"--html", folder},
		"cannot write the report":                                  {"--html", filepath.Join(folder, "missing", "report.html")},
		"min_users is 1":                                           {"--min-users", "1"},
		"missing unit":                                             {"--quantum", "10"},
		"--timezone is":                                            {"--timezone", "Mars/Olympus"},
		"missing.log":                                              {filepath.Join(folder, "missing.log")},
		"found no time":                                            {writeFile(t, "notes.txt", "nothing here\nis dated\n")},
	} {
		t.Run(want, func(t *testing.T) {
			got := command("", append(args, log)...)
			assert.Equal(t, exitError, got.status)
			assert.Contains(t, got.stderr, want)
			assert.Empty(t, got.stdout)
		})
	}
	assert.Equal(t, calm.String(), readFile(t, log))
}

func TestFailedRunLeavesTheReportAlone(t *testing.T) {
	old := writeFile(t, "report.html", "last week's")
	fresh := filepath.Join(t.TempDir(), "report.html")
	for _, path := range []string{old, fresh} {
		assert.Equal(t, exitError, command("nothing is dated\n", "--html", path).status)
	}
	assert.Equal(t, "last week's", readFile(t, old))
	assert.NoFileExists(t, fresh)

	assert.Equal(t, exitOK, command(faulty.String(), "--html", old).status)
	assert.Contains(t, readFile(t, old), "<h1>1 topic in 2,400 records</h1>")
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("disk full") }

func TestOutputThatCannotBeWrittenFails(t *testing.T) {
	for _, args := range [][]string{{"--fail-on-topic"}, {"--json"}} {
		var stderr strings.Builder
		assert.Equal(t, exitError, run(args, streams{strings.NewReader(faulty.String()), fullDisk{}, &stderr}))
		assert.Contains(t, stderr.String(), "disk full")
	}
}

func TestWhyNothingStoodOut(t *testing.T) {
	few := faulty
	few.Users = 3
	for want, got := range map[string]outcome{
		"There was nothing to read":                        command(""),
		"before 2026-03-02 14:10:00 was learned as normal": command(calm.String()),
		"end within the learning period of 1h":             command(faulty.String(), "--learning-period", "1h"),
		"takes 4 users, and no quantum had more than 3":    command(few.String(), "--user-field", "user_id"),
		"unless the settings mute it":                      command(faulty.String(), "--set", "mute=[{pattern: redis}]"),
		"No record meets the conditions":                   command(faulty.String(), "--set", `conditions=['log.body == "none"']`),
		"All records have the same time":                   command(strings.Repeat("2026-03-02 14:00:00 all is well\n", 50)),
	} {
		assert.Contains(t, got.stdout, "No topic in ")
		assert.Contains(t, got.stdout, want)
	}
}

func TestShortAndSparseLogsShowTheirFault(t *testing.T) {
	for flags, log := range map[string]shop{
		"--quantum 1s --learning-period 39s":     {Length: 2 * time.Minute, Pause: 50 * time.Millisecond, Fault: fault},
		"--quantum 2m --learning-period 2h":      {Length: 24 * time.Hour, Pause: time.Minute - time.Second, Fault: fault},
		"--quantum 100ms --learning-period 3.3s": {Length: 10 * time.Second, Pause: 5 * time.Millisecond, Fault: fault},
	} {
		t.Run(flags, func(t *testing.T) {
			fitted := command(log.String())
			assert.Contains(t, fitted.stderr, "so these apply: "+flags+".")
			assert.Contains(t, fitted.stdout, "1 topic in ")
			assert.Contains(t, fitted.stdout, fault)

			told := command(log.String(), strings.Fields(flags)...)
			assert.NotContains(t, told.stderr, "Note:")
			assert.Equal(t, fitted.stdout, told.stdout, "the note's flags repeat the run")
		})
	}
}

func TestCollectorSettingsAreNotFitted(t *testing.T) {
	short := shop{Length: 2 * time.Minute, Pause: 100 * time.Millisecond, Fault: fault}
	got := command(short.String(), "--config", writeFile(t, "collector.yaml", "processors:\n  log_topics:\n"))
	assert.Contains(t, got.stdout, "end within the learning period of 10m")
}

func TestTimesAreShownInTheChosenZone(t *testing.T) {
	got := command(faulty.String(), "--timezone", "Europe/Berlin")
	assert.Contains(t, got.stdout, "2026-03-02 15:00:00 to 15:19:59 CET")
	assert.Contains(t, got.stdout, "2026-03-02 15:14:00 to 15:15:59")
}

func TestControlCharactersAreNeverPrinted(t *testing.T) {
	const controls = "\x1b]0;title\x07 \u009b2J \u202e \x7f\r"
	log := faulty
	log.Fault = "connection " + controls + " refused by redis pool"
	path := writeFile(t, "shop\x1b[2J.log", strings.ReplaceAll(log.String(), `"shop"`, `"shop\u001b[2J\u0085"`))
	for _, args := range [][]string{{path}, {path, "--json"}, {path + "\x07"}} {
		got := command("", args...)
		assert.False(t, strings.ContainsFunc(got.stdout+got.stderr, func(r rune) bool { return r != '\n' && words.IsControl(r) }), "%+v", got)
	}
	assert.Contains(t, command("", path).stdout, `\u009b2J \u202e \x7f\r`)
	events, _ := command("", path, "--json").lines(t)
	assert.Contains(t, events[0]["examples"].([]any)[0], "\u009b2J \u202e \x7f\r", "JSON escapes them, and loses nothing")
}

func TestRecordsThatAreNotCountedAreNoted(t *testing.T) {
	got := command(faulty.String(), "--set", `conditions=['log.severity_number < 17']`)
	assert.Contains(t, got.stderr, "Read but not counted: 120 records meeting none of the conditions.")
}

func TestVersion(t *testing.T) {
	assert.Regexp(t, `^logtopics \S+\n$`, command("", "--version").stdout)
}

func TestHelpAndManualHaveEveryFlag(t *testing.T) {
	help, manual := command("", "-h").stdout, readFile(t, "../../docs/cli.md")
	for _, group := range new(options).flagGroups() {
		group.VisitAll(func(f *pflag.Flag) {
			assert.Contains(t, help, "\n  --"+f.Name+" ")
			assert.Contains(t, manual, "`--"+f.Name)
		})
	}
	examples := regexp.MustCompile(`(?m)^ +logtopics ([^|\n]*)`).FindAllStringSubmatch(help+manual, -1)
	require.NotEmpty(t, examples)
	for _, example := range examples {
		_, err := parseFlags(strings.Fields(example[1]))
		require.NoError(t, err, example[0])
	}
}

func TestProcessorAndConnectorLinkNothingOfTheCommandOrThePage(t *testing.T) {
	packagesOf := func(roots ...string) string {
		list := exec.CommandContext(t.Context(), "go", append([]string{"list", "-deps"}, roots...)...)
		list.Stderr = t.Output()
		out, err := list.Output()
		require.NoError(t, err)
		return string(out)
	}
	own, components := packagesOf(".", "../../logtopicsextension"), packagesOf("../..", "../../logtopicsconnector")
	for _, library := range []string{
		"cmd/logtopics", "github.com/spf13/pflag", "github.com/schollz/progressbar", "github.com/klauspost/compress/zstd", "github.com/rivo/uniseg",
		"gonum.org/v1/plot", "golang.org/x/term", "golang.org/x/text/message", "confmap/provider", "time/tzdata",
		"internal/report", "html/template", "logtopicsextension", "config/confighttp",
	} {
		assert.Contains(t, own, library)
		assert.NotContains(t, components, library)
	}
}
