package filter

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component/componenttest"
	"go.opentelemetry.io/collector/pdata/plog"
)

func TestSelects(t *testing.T) {
	rl := plog.NewResourceLogs()
	rl.Resource().Attributes().PutStr("service.name", "payment")
	sl := rl.ScopeLogs().AppendEmpty()
	lr := sl.LogRecords().AppendEmpty()
	lr.SetSeverityNumber(plog.SeverityNumberWarn)
	lr.Body().SetStr("card declined")

	const failing = `ParseJSON(log.body)["a"] == 1`
	for name, test := range map[string]struct {
		conditions []string
		want       bool
	}{
		"no conditions":          {nil, true},
		"met":                    {[]string{"log.severity_number >= SEVERITY_NUMBER_WARN"}, true},
		"not met":                {[]string{"log.severity_number >= SEVERITY_NUMBER_ERROR"}, false},
		"path without a context": {[]string{`IsMatch(body, "declined")`}, true},
		"any one is enough":      {[]string{"false", `resource.attributes["service.name"] == "payment"`}, true},
		"a failure is not met":   {[]string{failing}, false},
		"a failure stops none":   {[]string{failing, "true"}, true},
	} {
		t.Run(name, func(t *testing.T) {
			f, err := New(test.conditions, componenttest.NewNopTelemetrySettings())
			require.NoError(t, err)
			assert.Equal(t, test.want, f.Selects(t.Context(), rl, sl, lr))
		})
	}
}
