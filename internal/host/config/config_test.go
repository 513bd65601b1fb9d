package config

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/confmap"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/record"
)

// load reads a component's section as a collector does.
func load(t *testing.T, yaml string) (*Config, error) {
	t.Helper()
	retrieved, err := confmap.NewRetrievedFromYAML([]byte("{" + yaml + "}"))
	require.NoError(t, err)
	conf, err := retrieved.AsConf()
	require.NoError(t, err)
	cfg := Default()
	if err := conf.Unmarshal(cfg); err != nil {
		return nil, err
	}
	return cfg, confmap.Validate(cfg)
}

func TestAKeyThatIsSetOverridesThePreset(t *testing.T) {
	for yaml, test := range map[string]struct {
		preset func() detector.Settings
		change func(*detector.Settings)
	}{
		"":                        {detector.Logs, func(*detector.Settings) {}},
		"preset: microblog":       {detector.Microblog, func(*detector.Settings) {}},
		"learning_period: 0s":     {detector.Logs, func(s *detector.Settings) { s.LearningPeriod = 0 }},
		"quantum_records: 50":     {detector.Logs, func(s *detector.Settings) { s.QuantumRecords = 50 }},
		"correlation: minhash":    {detector.Logs, func(s *detector.Settings) { s.MinHash = true }},
		"include_examples: false": {detector.Logs, func(s *detector.Settings) { s.OmitExamples = true }},
		"ignore_terms: [healthz]": {detector.Logs, func(s *detector.Settings) {
			s.Reading = 0xff325db0cff4541c // stored state depends on this hash
		}},
		"window: 6, min_users: 9, min_correlation: 0.5, normal_after: 1h": {detector.Logs, func(s *detector.Settings) {
			s.Window, s.MinUsers, s.MinCorrelation, s.NormalAfter = 6, 9, 0.5, time.Hour
		}},
		"preset: microblog, quantum: 1m, learning_period: 5m": {detector.Microblog, func(s *detector.Settings) {
			s.Quantum, s.QuantumRecords, s.LearningPeriod = time.Minute, 0, 5*time.Minute
		}},
	} {
		t.Run(yaml, func(t *testing.T) {
			cfg, err := load(t, yaml)
			require.NoError(t, err)
			want := test.preset()
			test.change(&want)
			assert.Equal(t, want, DetectorSettings(cfg))
		})
	}
}

func TestAPresetChosenInGoApplies(t *testing.T) {
	cfg := Default()
	cfg.Preset = "microblog"
	require.NoError(t, cfg.Validate())
	assert.Equal(t, detector.Microblog(), DetectorSettings(cfg))
	assert.True(t, ReadOptions(cfg).Microblog)
}

func TestAListReplacesTheDefault(t *testing.T) {
	cfg, err := load(t, "user_attributes: [account], text_attributes: [detail]")
	require.NoError(t, err)
	assert.Equal(t, record.Options{UserAttributes: []string{"account"}, TextAttributes: []string{"detail"}}, ReadOptions(cfg))

	cfg, err = load(t, "user_attributes: []")
	require.NoError(t, err)
	assert.Empty(t, ReadOptions(cfg).UserAttributes)
}

func TestUntilIsADateOrATimeQuotedOrNot(t *testing.T) {
	midnight := time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC)
	for until, want := range map[string]time.Time{
		`null`:                        {},
		`2027-03-01`:                  midnight,
		`"2027-03-01"`:                midnight,
		`2027-03-01T08:00:00Z`:        midnight.Add(8 * time.Hour),
		`"2027-03-01T08:00:00+02:00"`: midnight.Add(6 * time.Hour),
	} {
		t.Run(until, func(t *testing.T) {
			cfg, err := load(t, "mute: [{pattern: 'cache mis+', until: "+until+"}, {fingerprint: 00ff00ff00ff00ff}]")
			require.NoError(t, err)
			mutes := DetectorSettings(cfg).Mutes
			require.Len(t, mutes, 2)
			assert.Equal(t, want, mutes[0].Until.UTC())
			assert.Equal(t, "cache mis+", mutes[0].Pattern.String())
			assert.Equal(t, "00ff00ff00ff00ff", mutes[1].Fingerprint)
			assert.Nil(t, mutes[1].Pattern)
		})
	}
}

func TestAConfigSurvivesBeingPrinted(t *testing.T) {
	cfg, err := load(t, "quantum: 5s, storage: file_storage/a, mute: [{pattern: a, until: 2027-03-01}, {pattern: b}]")
	require.NoError(t, err)
	printed, again := confmap.New(), Default()
	require.NoError(t, printed.Marshal(cfg))
	require.NoError(t, printed.Unmarshal(again))
	assert.Equal(t, cfg.Mute, again.Mute)
	assert.Equal(t, cfg.Quantum, again.Quantum)
	assert.Equal(t, cfg.Storage, again.Storage)
	assert.NoError(t, again.Validate())
}

func TestAWrongSettingIsNamedWithItsValueAndTheWayOut(t *testing.T) {
	for yaml, want := range map[string]string{
		"preset: tweets":                          `preset is "tweets"; it must be logs or microblog`,
		"mode: agent":                             `mode is "agent"; it must be detect or digest`,
		"mode: digest, tag_records: true":         "tag_records is set, but mode digest",
		"mode: digest, mute: [{pattern: a}]":      "move it to the detector",
		"mode: digest, storage: file_storage":     `storage is "file_storage", but mode digest has nothing to store`,
		"mode: digest, quantum_records: 9":        "set quantum instead",
		"mode: digest, preset: microblog":         "set quantum instead",
		"quantum: 10":                             "quantum is 10ns; it must be from 100ms to 24h, written with its unit",
		"quantum: 0s":                             "quantum is 0s; it must",
		"quantum: 25h":                            "quantum is 25h0m0s; it must",
		"quantum_records: 0":                      "quantum_records is 0; it must be at least 1",
		"quantum: 5s, quantum_records: 9":         "quantum is 5s and quantum_records is 9; a quantum is either",
		"window: 1":                               "window is 1; it must be from 2 to 1000",
		"window: 1001":                            "window is 1001; it must",
		"min_users: 1":                            "min_users is 1; it must be at least 2",
		"min_correlation: 20":                     "min_correlation is 20; it must be above 0 and at most 1",
		"min_correlation: 0":                      "min_correlation is 0; it must",
		"min_correlation: .nan":                   "min_correlation is NaN; it must",
		"correlation: cosine":                     `correlation is "cosine"; it must be exact or minhash`,
		"learning_period: -1m":                    "learning_period is -1m0s; it must",
		"learning_period: 600":                    "learning_period is 600ns; it must be a positive time with its unit",
		"normal_after: 0s":                        "normal_after is 0s; it must be at least 1s",
		"memory_limit_mib: 0":                     "memory_limit_mib is 0; it must be from 1",
		"memory_limit_mib: 268435456":             "memory_limit_mib is 268435456; it must",
		"max_partitions: 0":                       "max_partitions is 0; it must be at least 1",
		"user_attributes: [id, '']":               `user_attributes[1] is ""; fill it in`,
		"text_attributes: [' ']":                  `text_attributes[0] is " "; fill it in`,
		"ignore_terms: [cache miss]":              `ignore_terms[0] is "cache miss"; a term is one word`,
		"partition_by: [team, team]":              `partition_by[1] is "team", which the list already has`,
		"metadata_keys: [x-org, X-Org]":           `metadata_keys[1] is "X-Org", which the list already has`,
		"conditions: ['true', 'body ==']":         `conditions[1] is "body =="; it must be an OTTL log condition`,
		`conditions: ['span.name == "a"']`:        "conditions[0] is",
		"mute: [{until: 2027-03-01}]":             "mute[0]: it has neither a fingerprint nor a pattern",
		"mute: [{fingerprint: abc}]":              `mute[0]: fingerprint is "abc"; it must be the 16`,
		"mute: [{fingerprint: 1234567890123456}]": "in quotes",
		"mute: [{fingerprint: abc, pattern: x}]":  "make them two entries",
		"mute: [{pattern: '('}]":                  `mute[0]: pattern is "("; it must be a regular expression`,
		"mute: [{pattern: a, until: soon}]":       `until is "soon"; it must be a date`,
		"mute: [{pattern: a, til: 2027-03-01}]":   "invalid keys: til",
		"min_user: 4":                             "invalid keys: min_user",
	} {
		t.Run(yaml, func(t *testing.T) {
			_, err := load(t, yaml)
			assert.ErrorContains(t, err, want)
		})
	}
}

func TestAllWrongSettingsAreReportedAtOnce(t *testing.T) {
	_, err := load(t, "window: 0, min_users: 0")
	require.ErrorContains(t, err, "window is 0")
	require.ErrorContains(t, err, "min_users is 0")
}
