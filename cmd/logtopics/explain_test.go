package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestExplainNamesTheRule(t *testing.T) {
	few := faulty
	few.Users = 3
	for want, got := range map[string]outcome{
		`reported  in topic [0-9a-f]{16} \(\d+ records\): at its height \d+ users`: command(faulty.String(), "--explain", "REDIS pool"),
		`quiet     muted`:          command(faulty.String(), "--explain", "redis", "--set", "mute=[{pattern: redis}]"),
		`quiet     still learning`: command(faulty.String(), "--explain", "redis", "--learning-period", "1h"),
		`quiet     too few users \(120 records\): at its height 3 users`: command(few.String(), "--explain", "redis", "--user-field", "user_id"),
	} {
		assert.Contains(t, got.stdout, "matches 1 kind of line, with 120 of 2,400 records")
		assert.Contains(t, got.stdout, "example   "+fault)
		assert.Regexp(t, want, got.stdout)
	}
	assert.Contains(t, command(faulty.String(), "--explain", "basket").stdout, "no more than usual")
	assert.Contains(t, command(faulty.String(), "--explain", "postgres").stdout, "matches no line")
}

func TestExplainRefusesSettingsUnderWhichNothingCouldMatch(t *testing.T) {
	for setting, want := range map[string]string{"include_examples=false": "add --set include_examples=true", "preset=microblog": "judges terms"} {
		got := command(faulty.String(), "--explain", "redis", "--set", setting)
		assert.Equal(t, exitError, got.status)
		assert.Contains(t, got.stderr, want)
	}
}

func TestExplainLeavesJSONAsItIs(t *testing.T) {
	got := command(faulty.String(), "--json", "--explain", "redis")
	assert.Equal(t, command(faulty.String(), "--json").stdout, got.stdout)
	assert.Contains(t, got.stderr, "matches 1 kind of line")
}
