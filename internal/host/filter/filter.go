// Package filter chooses the records to read by OTTL conditions.
package filter

import (
	"context"
	"fmt"

	"github.com/open-telemetry/opentelemetry-collector-contrib/pkg/ottl"
	"github.com/open-telemetry/opentelemetry-collector-contrib/pkg/ottl/contexts/ottllog"
	"github.com/open-telemetry/opentelemetry-collector-contrib/pkg/ottl/ottlfuncs"
	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/pdata/plog"
	"go.uber.org/zap"
)

type condition = *ottl.Condition[*ottllog.TransformContext]

// Filter selects the records that meet any of its conditions. A nil Filter selects all. It is safe for concurrent use.
type Filter struct {
	conditions []condition
	logger     *zap.Logger
}

// New parses OTTL log conditions, whose paths may leave out the "log." in front. It returns nil if there are none.
func New(conditions []string, set component.TelemetrySettings) (*Filter, error) {
	if len(conditions) == 0 {
		return nil, nil
	}
	parser, err := ottllog.NewParser(ottlfuncs.StandardConverters[*ottllog.TransformContext](), set, ottllog.EnablePathContextNames())
	if err != nil {
		return nil, err
	}
	parsers, err := ottl.NewParserCollection(set, ottl.WithParserCollectionContext(ottllog.ContextName, &parser,
		ottl.WithConditionConverter(func(_ *ottl.ParserCollection[condition], _ ottl.ConditionsGetter, parsed []condition) (condition, error) {
			return parsed[0], nil
		})))
	if err != nil {
		return nil, err
	}
	f := &Filter{logger: set.Logger}
	for i, text := range conditions {
		parsed, err := parsers.ParseConditionsWithContext(ottllog.ContextName, ottl.NewConditionsGetter([]string{text}), true)
		if err != nil {
			return nil, fmt.Errorf("conditions[%d] is %q; it must be an OTTL log condition such as log.severity_number >= SEVERITY_NUMBER_WARN: %w", i, text, err)
		}
		f.conditions = append(f.conditions, parsed)
	}
	return f, nil
}

// Selects reports whether the record is to be read. A condition that fails on it counts as not met.
func (f *Filter) Selects(ctx context.Context, rl plog.ResourceLogs, sl plog.ScopeLogs, lr plog.LogRecord) bool {
	return f == nil || f.meetsAny(ctx, rl, sl, lr)
}

func (f *Filter) meetsAny(ctx context.Context, rl plog.ResourceLogs, sl plog.ScopeLogs, lr plog.LogRecord) bool {
	record := ottllog.NewTransformContext(rl, sl, lr)
	defer record.Close()
	for _, c := range f.conditions {
		met, err := c.Eval(ctx, record)
		if err != nil {
			f.logger.Warn("A condition failed on a record and counts as not met", zap.Stringer("condition", c), zap.Error(err))
		} else if met {
			return true
		}
	}
	return false
}
