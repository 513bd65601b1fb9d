package gauge

import (
	"maps"
	"slices"

	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.opentelemetry.io/collector/pdata/pmetric"

	"github.com/logtopics/logtopicsprocessor/internal/host/emit"
	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

// Metrics returns a partition's samples as gauges.
func Metrics(key partition.Key, samples []Sample) pmetric.Metrics {
	metrics := pmetric.NewMetrics()
	rm := metrics.ResourceMetrics().AppendEmpty()
	key.PutAttributes(rm.Resource().Attributes())
	sm := rm.ScopeMetrics().AppendEmpty()
	sm.Scope().SetName(emit.ScopeName)
	open := addGauge(sm, "logtopics.topics.open", "{topic}", "Topics that are open.")
	users := addGauge(sm, "logtopics.topic.users", "{user}", "Users that an open topic touches in the window.")
	info := addGauge(sm, "logtopics.topic.info", "", "1 for the present title of an open topic.")

	// Prometheus makes no labels of a resource, so without these the series of two partitions would collide.
	labels := key.Labels()
	names := slices.Sorted(maps.Keys(labels))
	for _, sample := range samples {
		for _, p := range sample.points {
			dest := users
			if p.fingerprint == "" {
				dest = open
			} else if p.title != "" {
				dest = info
			}
			dp := dest.AppendEmpty()
			dp.SetTimestamp(pcommon.NewTimestampFromTime(sample.time))
			dp.SetIntValue(int64(p.value))
			dp.SetFlags(pmetric.DefaultDataPointFlags.WithNoRecordedValue(p.ended))
			p.putLabels(dp.Attributes())
			for _, name := range names {
				dp.Attributes().PutStr(name, labels[name])
			}
		}
	}
	sm.Metrics().RemoveIf(func(m pmetric.Metric) bool { return m.Gauge().DataPoints().Len() == 0 })
	return metrics
}

func addGauge(sm pmetric.ScopeMetrics, name, unit, description string) pmetric.NumberDataPointSlice {
	m := sm.Metrics().AppendEmpty()
	m.SetName(name)
	m.SetUnit(unit)
	m.SetDescription(description)
	return m.SetEmptyGauge().DataPoints()
}

func (s series) putLabels(dest pcommon.Map) {
	dest.PutStr("severity", s.severity)
	if s.fingerprint != "" {
		dest.PutStr("fingerprint", s.fingerprint)
	}
	if s.service != "" {
		dest.PutStr("service", s.service)
	}
	if s.title != "" {
		dest.PutStr("title", s.title)
	}
}
