package format

import (
	"slices"
	"strings"
)

// column is what a sample holds under one key.
type column struct {
	key, name string // as written and as folded
	values    []string
	inner     bool // only found within an unwrapped body
	loose     bool // only found in prose
}

// share returns the part of the column's values that pass a test.
func (c *column) share(test func(value string) bool) float64 {
	passed := 0
	for _, value := range c.values {
		if test(value) {
			passed++
		}
	}
	return float64(passed) / float64(len(c.values))
}

// census is a sample of peeled items, and their columns in the order in which they first occur.
type census struct {
	items   []item
	columns []*column
}

// takeCensus peels a copy of each item as the layout now stands.
func (l *Layout) takeCensus(items []item) census {
	c := census{items: slices.Clone(items)}
	byKey := map[string]*column{}
	for i := range c.items {
		it := &c.items[i]
		it.fields = slices.Clone(it.fields)
		l.peel(it)
		for j, f := range it.fields {
			if !present(f.raw) {
				continue
			}
			col := byKey[f.key]
			if col == nil {
				col = &column{key: strings.Clone(f.key), name: fold(strings.TrimPrefix(f.key, l.holder)), inner: true, loose: true}
				byKey[f.key], c.columns = col, append(c.columns, col)
			}
			col.values = append(col.values, f.value())
			col.inner, col.loose = col.inner && j >= it.outer, col.loose && f.loose
		}
	}
	return c
}

// named returns the columns, other than loose ones, that have one of names and pass a test, in the order of names.
func (c census) named(names []string, test func(*column) bool) []string {
	var keys []string
	for _, name := range names {
		for _, col := range c.columns {
			if col.name == name && !col.loose && (test == nil || test(col)) {
				keys = append(keys, col.key)
			}
		}
	}
	return keys
}

// endingIn returns the first column that passes a test and whose key, or its last parts, has one of
// names: ctx.user.id is a user.id.
func (c census) endingIn(names []string, test func(*column) bool) []string {
	best, bestRank := []string(nil), len(names)
	for _, col := range c.columns {
		for rest, more := col.key, true; more; _, rest, more = strings.Cut(rest, ".") {
			if rank := slices.Index(names, fold(rest)); rank >= 0 && rank < bestRank && test(col) {
				best, bestRank = []string{col.key}, rank
			}
		}
	}
	return best
}

// find returns the column with the given key or, failing that, with the same folded name.
func (c census) find(key string) *column {
	i := slices.IndexFunc(c.columns, func(col *column) bool { return col.key == key })
	if i < 0 {
		name := fold(key)
		i = slices.IndexFunc(c.columns, func(col *column) bool { return col.name == name })
	}
	if i < 0 {
		return nil
	}
	return c.columns[i]
}

// has reports whether there is a column for each key, as written.
func (c census) has(keys ...string) bool {
	return !slices.ContainsFunc(keys, func(key string) bool {
		col := c.find(key)
		return col == nil || col.key != key
	})
}

// count returns the number of items that pass a test.
func (c census) count(test func(*item) bool) (n int) {
	for i := range c.items {
		if test(&c.items[i]) {
			n++
		}
	}
	return n
}
