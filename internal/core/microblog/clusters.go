package microblog

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/graph"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// keyword is a node of the active graph.
type keyword struct {
	cells []*cell.Cell
	users userset.Set
}

// cluster is a short-cycle cluster, with the posts and users behind it.
type cluster struct {
	graph.Cluster
	edges []uint64 // they tell which cluster of the last quantum it was
	users userset.Set
	posts []post // those that fit best first
	need  int    // the keywords that a post must have to belong to it
}

// post is the cells of one text.
type post struct {
	cells           []*cell.Cell
	keywords, users int
}

// clusters is the paper's section 3. The graph gets the keywords that burst now, and keeps those that it has
// until they are stale: absent from the whole window. It returns the clusters, the highest rank first.
func (j *Judge) clusters() (clusters []*cluster) {
	words := j.window.bursting(j.settings.MinUsers)
	high, isHigh := len(words), map[string]bool{}
	for _, word := range words {
		isHigh[word] = true
	}
	for _, word := range j.inGraph {
		if !isHigh[word] && j.Graph.Has(xxhash.Sum64String(word)) {
			words = append(words, word)
		}
	}
	j.inGraph = words[:min(len(words), graph.MaxNodes)]

	var (
		keywords []*keyword
		nodes    []graph.Node
	)
	for i, word := range j.inGraph {
		if cells := j.window.cellsOf(word); len(cells) > 0 {
			k := &keyword{cells, cell.UsersOf(cells)}
			seen := j.window.latest().keywords[word] != nil
			nodes = append(nodes, graph.Node{ID: xxhash.Sum64String(word), Term: word, Users: &k.users, Bursting: i < high, Seen: seen, Origin: len(keywords)})
			keywords = append(keywords, k)
		}
	}
	j.Graph.Update(nodes, nil)

	for _, found := range j.Graph.Clusters() {
		own := make([]*keyword, len(found.Nodes))
		for i, node := range found.Nodes {
			own[i] = keywords[node.Origin]
		}
		clusters = append(clusters, clusterOf(found, own))
	}
	return clusters
}

func clusterOf(found graph.Cluster, keywords []*keyword) *cluster {
	c := &cluster{Cluster: found, users: usersOfTwo(keywords), need: 2}
	for _, e := range found.Edges {
		c.edges = append(c.edges, e.A.ID+bits.RotateLeft64(e.B.ID, 17))
	}
	counts, index := map[*cell.Cell]int{}, map[uint64]int{}
	for _, k := range keywords {
		for _, one := range k.cells {
			i, known := index[one.Line.Key]
			if !known {
				i, index[one.Line.Key], c.posts = len(c.posts), len(c.posts), append(c.posts, post{})
			}
			p := &c.posts[i]
			if counts[one]++; counts[one] == 1 {
				p.cells, p.users = append(p.cells, one), p.users+one.Users.Len()
			}
			p.keywords = max(p.keywords, counts[one])
		}
	}
	// Where most users have spread the keywords over several posts, one is enough for a post to belong.
	whole := slices.DeleteFunc(slices.Clone(c.posts), func(p post) bool { return p.keywords < 2 })
	if cells := cellsOf(whole); len(cells) > 0 && 2*cell.UsersOf(cells).Len() > c.users.Len() {
		c.posts = whole
	} else {
		c.need = 1
	}
	slices.SortStableFunc(c.posts, func(a, b post) int { return cmp.Or(cmp.Compare(b.keywords, a.keywords), cmp.Compare(b.users, a.users)) })
	return c
}

func cellsOf(posts []post) (cells []*cell.Cell) {
	for _, p := range posts {
		cells = append(cells, p.cells...)
	}
	return cells
}

// usersOfTwo returns the users who have at least two of the keywords, in one post or in several.
func usersOfTwo(keywords []*keyword) userset.Set {
	union := userset.NewUnion()
	defer union.Free()
	seen := map[uint32]bool{}
	var again []uint32
	for _, k := range keywords {
		again = again[:0]
		for _, user := range k.users.Users {
			if seen[user] {
				again = append(again, user)
			}
			seen[user] = true
		}
		union.Add(k.users.Level, again)
	}
	return union.Set()
}
