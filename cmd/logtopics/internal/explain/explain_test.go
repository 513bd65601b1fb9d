package explain

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
)

var start = time.Date(2026, 3, 2, 14, 0, 0, 0, time.UTC)

func TestVerdictsAddUpByLineAndReason(t *testing.T) {
	var ledger Ledger
	for i, v := range []detector.Verdict{
		{Why: detector.TooFew, Users: 2, Records: 2},
		{Why: detector.Usual, Users: 9, Expected: 2, Records: 10},
		{Topic: "a", Users: 40, Records: 50, Example: "at the peak"},
		{Topic: "a", Users: 30, Records: 20},
		{Why: detector.Usual, Users: 20, Expected: 19, Records: 30},
		{Topic: "b", Users: 12, Records: 5},
	} {
		v.Line, v.Severity = 7, 17
		routine := detector.Verdict{Line: 8, Severity: 9, Why: detector.Usual, Users: 500, Records: 1000}
		ledger.Watch("", detector.Quantum{End: start.Add(time.Duration(i) * time.Minute), Explained: []detector.Verdict{routine, v}})
	}
	lines := ledger.Lines()
	require.Len(t, lines, 2)
	assert.Equal(t, 6117, ledger.Records)

	line := lines[0]
	assert.Equal(t, []any{117, "at the peak", start, start.Add(5 * time.Minute)}, []any{line.Records, line.Example, line.From, line.To})
	var rulings []string
	for _, r := range line.Rulings {
		rulings = append(rulings, fmt.Sprintf("%s%s: %d records, %d users, %d topics", r.Why, r.Topic, r.Records, r.Users, r.Topics))
	}
	assert.Equal(t, []string{
		"too few users: 2 records, 2 users, 0 topics", "no more than usual: 40 records, 9 users, 0 topics", "a: 75 records, 40 users, 2 topics",
	}, rulings)
}

func TestEndlessKindsOfLineLeaveTheTellingOne(t *testing.T) {
	var ledger Ledger
	ledger.Watch("", detector.Quantum{Explained: []detector.Verdict{{Title: "telling", Users: 3, Records: 3}}})
	for line := range uint64(3 * maxLines) {
		ledger.Watch("", detector.Quantum{Explained: []detector.Verdict{{Line: 1 + line, Users: 1, Records: 1}}})
	}
	lines := ledger.Lines()
	assert.LessOrEqual(t, len(lines), maxLines)
	assert.Equal(t, "telling", lines[0].Title)
	assert.True(t, ledger.Forgot)
	assert.Equal(t, 3+3*maxLines, ledger.Records)
}
