package settings

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/host/config"
)

const several = `
processors:
  log_topics: {min_users: 5}
  log_topics/strict: {min_users: 6}
  log_topics_other: {}
connectors:
  log_topics: {min_users: 7}
`

func load(t *testing.T, content string, from Sources) (*config.Config, error) {
	t.Helper()
	from.File = filepath.Join(t.TempDir(), "collector.yaml")
	require.NoError(t, os.WriteFile(from.File, []byte(content), 0o600))
	return Load(from)
}

func TestNoSettingsGiveTheDefaults(t *testing.T) {
	cfg, err := Load(Sources{})
	require.NoError(t, err)
	assert.Equal(t, config.Default(), cfg)

	cfg, err = load(t, "connectors:\n  log_topics/empty:\n", Sources{})
	require.NoError(t, err)
	assert.Equal(t, config.Default(), cfg)
}

func TestOnlyTheComponentIsExpanded(t *testing.T) {
	t.Setenv("LEAST_USERS", "9")
	cfg, err := load(t, `
exporters:
  otlp: {headers: {token: "${vault:unreachable}"}}
processors:
  transform: {statements: &words [heartbeat]}
  log_topics:
    min_users: ${env:LEAST_USERS}
    window: ${env:UNSET_WINDOW:-12}
    ignore_terms: *words
    storage: file_storage
    mute: [{pattern: "backup$$", until: 2027-03-01}, {fingerprint: "0123456789012345"}]
`, Sources{})
	require.NoError(t, err)
	assert.Equal(t, 9, cfg.MinUsers)
	assert.Equal(t, 12, cfg.Window)
	assert.Equal(t, []string{"heartbeat"}, cfg.IgnoreTerms)
	assert.Equal(t, []config.Mute{{Pattern: "backup$", Until: time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC)}, {Fingerprint: "0123456789012345"}}, cfg.Mute)
}

func TestComponentPicksOneOfSeveral(t *testing.T) {
	for component, want := range map[string]int{"processors::log_topics": 5, "log_topics/strict": 6, "connectors::log_topics": 7} {
		cfg, err := load(t, several, Sources{Component: component})
		require.NoError(t, err)
		assert.Equal(t, want, cfg.MinUsers)
	}
}

func TestOverridesWin(t *testing.T) {
	cfg, err := load(t, "processors: {log_topics: {min_users: 5, window: 9, quantum_records: 100, ignore_terms: [a, b]}}",
		Sources{Overrides: []string{"min_users=6", "min_users=7", "quantum=2s", "learning_period=0", "ignore_terms=[c]"}})
	require.NoError(t, err)
	want := config.Default()
	want.MinUsers, want.Window, want.Quantum, want.LearningPeriod, want.IgnoreTerms = 7, 9, new(2*time.Second), new(time.Duration(0)), []string{"c"}
	assert.Equal(t, want, cfg)
}

func TestAnAgentsSettingsDetect(t *testing.T) {
	cfg, err := load(t, "connectors: {log_topics: {mode: digest, min_users: 5}}", Sources{Overrides: []string{"mute=[{pattern: backup}]"}})
	require.NoError(t, err)
	assert.Equal(t, config.ModeDetect, cfg.Mode)
	assert.Equal(t, 5, cfg.MinUsers)
}

func TestErrorsNameTheWayOut(t *testing.T) {
	const plain = "processors: {log_topics: {}}"
	for _, c := range []struct {
		content string
		from    Sources
		want    string
	}{
		{several, Sources{}, "set --component to one of connectors::log_topics, processors::log_topics, processors::log_topics/strict"},
		{plain, Sources{Component: "log_topics/typo"}, "set --component to one of processors::log_topics"},
		{"processors: {batch: {}}", Sources{}, "it has no log_topics under processors or connectors"},
		{"2026-03-02 a log line", Sources{}, "it is not a collector's configuration"},
		{"processors: {log_topics: 5}", Sources{}, "collector.yaml"},
		{"processors: {log_topics: {min_user: 5}}", Sources{}, "min_user"},
		{plain, Sources{Overrides: []string{"window"}}, "it must be key=value"},
		{plain, Sources{Overrides: []string{"quantum="}}, "it must be key=value"},
		{plain, Sources{Overrides: []string{"mode=digest"}}, "the command always detects"},
		{plain, Sources{Overrides: []string{"window=1"}}, "window is 1; it must be from 2"},
	} {
		_, err := load(t, c.content, c.from)
		require.ErrorContains(t, err, c.want)
	}
	_, err := Load(Sources{Component: "log_topics"})
	require.ErrorContains(t, err, "--config")
}
