package term

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func termsOfPost(text string) (terms []string) {
	s := NewScanner(NewKeys(nil, nil))
	s.Begin(Facts{})
	s.ScanPost(text)
	for _, t := range NewDescriber(true, nil).Describe(s.Text, s.Words, 0).Terms {
		terms = append(terms, t.Text)
	}
	return terms
}

func TestScanPost(t *testing.T) {
	for text, want := range map[string]string{
		"A 5.9 earthquake struck eastern Turkey.":    "5.9 earthquake struck eastern turkey",
		"RT @News_Desk: #Jobs alert, #jobs#retail #": "@news_desk #jobs alert #retail",
		"Apple hits $500B; 1,200 staff at 10:30.":    "apple hits 500b 1,200 staff 10:30",
		"It’s Turkey’s 'worst' day, isn't it":        "turkey worst day",
		"ERROR: warning lifted":                      "error warning lifted",
		"photo:https://t.co/Ab1 (www.example.com)":   "photo",
		"pic.example.com/Ab1 snow/rain 5.9/10":       "snow rain 5.9 10",
		"Éruption🌋ВУЛКАН \x1b[31mash\xff":            "éruption вулкан ash",
		"東京地震":                              "東京 京地 地震",
		"ありがとう":                             "ありがとう",
		strings.Repeat("ha", 40) + " funny": "funny",
		"":                                  "",
	} {
		assert.Equal(t, want, strings.Join(termsOfPost(text), " "), "%q", text)
	}
}

func TestScanPostMakesCleanTermsOfAnyText(t *testing.T) {
	pieces := []string{"#", "@", "'", "’", "'s", ".", ":", "/", "://", "www.", "5", "Ab", "É", "地", " ", "\xff", "\x1b["}
	random := rand.New(rand.NewPCG(1, 0))
	for range 2000 {
		var text string
		for range random.IntN(12) {
			text += pieces[random.IntN(len(pieces))]
		}
		for _, term := range termsOfPost(text) {
			assert.Regexp(t, `^[#@]?[a-zé地0-9]+(['.:][a-zé地0-9]+)*$`, term, "%q", text)
		}
	}
}

func TestScanPostAllocatesNothing(t *testing.T) {
	s := NewScanner(NewKeys(nil, nil))
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		s.Reset()
		s.Begin(Facts{})
		s.ScanPost("It’s a 5.9 #earthquake https://t.co/Ab1")
	}))
}

func TestMayBeNoun(t *testing.T) {
	for _, noun := range strings.Fields("earthquake turkey #winning @daily king bed table shooting italy землетрясение") {
		assert.True(t, MayBeNoun(noun), noun)
	}
	for _, other := range strings.Fields("5.9 really feeling landed wonderful famous terrible awesome went") {
		assert.False(t, MayBeNoun(other), other)
	}
}
