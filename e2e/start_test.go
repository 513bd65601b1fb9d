package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

func TestWrongConfigurationStopsTheStart(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		name, config string
		want         []string
	}{
		{
			"value out of range",
			"processors: {log_topics: {min_correlation: 20}}",
			[]string{"processors::log_topics", "min_correlation is 20", "above 0 and at most 1"},
		},
		{
			"in the connector",
			"connectors: {log_topics: {preset: tweets}}",
			[]string{"connectors::log_topics", `preset is "tweets"`, "logs or microblog"},
		},
		{
			"time without a unit",
			"processors: {log_topics: {quantum: 10}}",
			[]string{"quantum is 10ns", "with its unit (10s)"},
		},
		{
			"misspelt key",
			"processors: {log_topics: {min_user: 3}}",
			[]string{"log_topics", "invalid keys: min_user"},
		},
		{
			"storage that is not running",
			"processors: {log_topics: {storage: file_storage}}",
			[]string{`storage is "file_storage"`, "list it in service::extensions"},
		},
		{
			"metrics from an agent",
			`{connectors: {log_topics: {mode: digest}}, service: {pipelines: {logs: {exporters: [log_topics]}, metrics: {receivers: [log_topics]}}}}`,
			[]string{`"log_topics" feeds a metrics pipeline`, "move that pipeline to the detector"},
		},
		{
			"second logs pipeline",
			`{processors: {log_topics: {}}, service: {pipelines: {logs: {processors: [log_topics]}, logs/2: {processors: [log_topics]}}}}`,
			[]string{`"log_topics" is in more than one logs pipeline`, "such as log_topics/second"},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			config := rig.ParseConfig(t, test.config)
			config.Complete(t)
			collector := rig.Run(t, rig.Default.Command(t, nil, "--config", config.Write(t)))
			assert.Equal(t, 1, collector.Wait(), "exit code")
			for _, want := range test.want {
				assert.Contains(t, collector.Output(), want)
			}
		})
	}
}
