package main

import (
	"math"
	"math/rand/v2"
	"slices"
)

// The constants of the synthetic stream. They were fixed before any score was computed: do not tune them to one.
const (
	vocabulary = 50_000
	population = 200_000

	phrases     = 300  // words that habitually come together, such as "happy birthday"
	phraseShare = 0.25 // of the chatter

	newsWords = 100 // words that many events use, such as "police"
	newsShare = 0.2 // of an event's words

	splitShare = 0.2 // of the users of an event, who spread their words over two posts

	postsPerAdvertisement = 20_000
	advertisementPosts    = 150
	advertisementShare    = 0.15
)

// A density is how often events begin. The paper's event-specific trace has three times the events of its time-window trace.
type density struct {
	name          string
	postsPerEvent int
}

var densities = []density{{"sparse", 2100}, {"dense", 700}}

type post struct {
	user  int
	words []string
}

// A story is a planted event or advertisement. Its times are positions in the stream.
type story struct {
	advertisement bool
	start, end    int
	peak          float64 // its largest share of the posts
	words         []storyWord
}

type storyWord struct {
	text   string
	chance float64 // that a user of the story has it
	from   int
}

// share returns the share of the posts that are about the story. An event builds up for a third of its life, and then winds down.
func (s *story) share(at int) float64 {
	if s.advertisement {
		return s.peak
	}
	age := float64(at-s.start) / float64(s.end-s.start)
	return s.peak * min(3*age, 1.5*(1-age))
}

func (s *story) has(text string) bool {
	return slices.ContainsFunc(s.words, func(w storyWord) bool { return w.text == text })
}

type stream struct {
	density
	posts   []post
	stories []*story // by start
}

// count returns the number of planted events and advertisements.
func (s *stream) count() (events, advertisements int) {
	for _, planted := range s.stories {
		if planted.advertisement {
			advertisements++
		}
	}
	return len(s.stories) - advertisements, advertisements
}

// spell returns the word of a rank. Three in ten get an ending that makes them no noun.
func spell(rank int) string {
	const consonants, vowels = "bdgkmnprstvz", "aeiou"
	var word []byte
	for n := rank; len(word) < 6; n /= len(consonants) * len(vowels) {
		word = append(word, consonants[n%len(consonants)], vowels[n/len(consonants)%len(vowels)])
	}
	return string(word) + [10]string{"ly", "ing", "ed"}[rank%10]
}

type generator struct {
	*rand.Rand
	wordRank, userRank, phraseRank *rand.Zipf

	words, news []string
	phrases     [][]string
}

func newGenerator(seed uint64) *generator {
	r := rand.New(rand.NewPCG(seed, 0))
	g := &generator{
		Rand:       r,
		wordRank:   rand.NewZipf(r, 1.1, 30, vocabulary-1), // the offset stands for the stop words, which are gone
		userRank:   rand.NewZipf(r, 1.1, 2000, population-1),
		phraseRank: rand.NewZipf(r, 1.1, 3, phrases-1),
	}
	for rank := range vocabulary {
		g.words = append(g.words, spell(rank))
	}
	for range newsWords {
		g.news = append(g.news, g.words[g.between(100, 1000)])
	}
	for range phrases {
		phrase := []string{g.words[g.IntN(2000)], g.words[g.IntN(2000)]}
		if g.IntN(10) == 0 {
			phrase = append(phrase, g.words[g.IntN(2000)])
		}
		g.phrases = append(g.phrases, phrase)
	}
	return g
}

// between returns a number from least to most, both included.
func (g *generator) between(least, most int) int { return least + g.IntN(most-least+1) }

func (g *generator) rareWord() string { return g.words[g.between(2000, vocabulary-1)] }

// event plants an event that is over before the stream is. A third of its words come up only on the way, as "5.9" does in Figure 1.
func (g *generator) event(posts int) *story {
	length := g.between(2000, 12_000)
	s := &story{start: g.IntN(posts - length), peak: 0.02 * math.Pow(6, g.Float64())}
	s.end = s.start + length
	for size := g.between(5, 10); len(s.words) < size; {
		w := storyWord{text: g.rareWord(), chance: 0.3 + 0.5*g.Float64()}
		if g.Float64() < newsShare {
			w.text = g.news[g.IntN(newsWords)]
		}
		if len(s.words) >= size-size/3 {
			w.from = s.start + g.IntN(length/2)
		}
		if !s.has(w.text) {
			s.words = append(s.words, w)
		}
	}
	return s
}

// advertisement plants a sudden burst in which many accounts send the same words.
func (g *generator) advertisement(posts int) *story {
	s := &story{advertisement: true, start: g.IntN(posts - advertisementPosts), peak: advertisementShare}
	s.end = s.start + advertisementPosts
	for range g.between(5, 8) {
		s.words = append(s.words, storyWord{text: g.rareWord(), chance: 1})
	}
	return s
}

func (g *generator) filler(words []string, n int) []string {
	for range n {
		words = append(words, g.words[g.wordRank.Uint64()])
	}
	return words
}

func (g *generator) chatter() post {
	words := g.filler(nil, g.between(3, 10))
	if g.Float64() < phraseShare {
		words = append(words, g.phrases[g.phraseRank.Uint64()]...)
	}
	return post{int(g.userRank.Uint64()), words}
}

// about returns what one user posts about a story.
func (g *generator) about(s *story, at int) []post {
	var words []string
	for _, w := range s.words {
		if at >= w.from && g.Float64() < w.chance {
			words = append(words, w.text)
		}
	}
	if s.advertisement {
		return []post{{population + at, words}}
	}
	user, words := int(g.userRank.Uint64()), g.filler(words, g.between(1, 4))
	g.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
	if half := len(words) / 2; half > 0 && g.Float64() < splitShare {
		return []post{{user, words[:half]}, {user, words[half:]}}
	}
	return []post{{user, words}}
}

// next returns the posts of the next user, who writes about one of the stories or chatters.
func (g *generator) next(stories []*story, at int) []post {
	draw := g.Float64()
	for _, s := range stories {
		if s.start <= at && at < s.end {
			if draw -= s.share(at); draw < 0 {
				return g.about(s, at)
			}
		}
	}
	return []post{g.chatter()}
}

// generate returns a synthetic stream. posts must be at least postsPerAdvertisement.
func generate(d density, posts int, seed uint64) *stream {
	g, s := newGenerator(seed), &stream{density: d}
	for range posts / d.postsPerEvent {
		s.stories = append(s.stories, g.event(posts))
	}
	for range posts / postsPerAdvertisement {
		s.stories = append(s.stories, g.advertisement(posts))
	}
	slices.SortStableFunc(s.stories, func(a, b *story) int { return a.start - b.start })
	for len(s.posts) < posts {
		s.posts = append(s.posts, g.next(s.stories, len(s.posts))...)
	}
	s.posts = s.posts[:posts]
	return s
}
