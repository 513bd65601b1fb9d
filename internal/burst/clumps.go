package burst

import "slices"

const (
	// A shape with fewer than rareUsers is too little known to tell its own clumps, and stands for those never seen.
	rareUsers = 200
	// It takes clumps on clumpOccasions within clumpQuanta to call them usual, so that one outage does not.
	clumpOccasions = 6
	clumpQuanta    = 720
)

// clumpRecord keeps the largest clumps in which rare shapes of one band have come and gone with no burst.
// Where visitors repeat a word of their own, such as a product's name, every new shape comes as a clump.
// Its layout is part of the stored format.
type clumpRecord [2 * clumpOccasions]clump

type clump struct {
	Key     uint64
	Quantum int64
	Size    float32
}

// note takes a shape that has just fallen idle. A shape has one entry at most, and so has a pair of quanta.
func (r *clumpRecord) note(f *Feature, quantum int64) {
	if f.Learned < 1 || f.Learned > rareUsers {
		return
	}
	least := &r[0]
	for i := range r {
		c := &r[i]
		if c.Key == f.Key || c.Quantum/2 == quantum/2 {
			least = c
			break
		}
		if c.sizeAt(quantum) < least.sizeAt(quantum) {
			least = c
		}
	}
	if size := f.Clumps / f.Learned; size > least.sizeAt(quantum) {
		*least = clump{f.Key, quantum, size}
	}
}

func (c *clump) sizeAt(quantum int64) float32 {
	if quantum-c.Quantum > clumpQuanta {
		return 0
	}
	return c.Size
}

// usual returns the size of clump to expect of a feature with no history: half of what the largest reach, and at least 1.
func (r *clumpRecord) usual(quantum int64) float32 {
	var sizes [len(r)]float32
	for i := range r {
		sizes[i] = r[i].sizeAt(quantum)
	}
	slices.Sort(sizes[:])
	return max(1, sizes[len(sizes)-clumpOccasions]/2)
}

func (f *Feature) band() int {
	if f.Trouble {
		return 1
	}
	return 0
}

// clumpOf returns the size of the clumps in which a feature's users come: its own, as far as its history tells.
func (t *Table) clumpOf(f *Feature) float64 {
	usual := t.usualClump[f.band()]
	weight := usual * usual // the users that it takes to know better: a few clumps
	return float64(max(1, (f.Clumps+usual*weight)/(f.Learned+weight)))
}
