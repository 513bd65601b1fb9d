package burst

import "slices"

const (
	// A feature with fewer than rareUsers is too little known to tell its own clumps, and stands for those never seen.
	rareUsers = 200
	// A burst of one or two quanta with at most blipUsers was a clump too, though it is kept out of the baseline.
	blipUsers = 32
	// It takes clumps on clumpOccasions within clumpQuanta to call them usual, so that one outage does not.
	clumpOccasions = 6
	clumpQuanta    = 720
	// chanceClump is what users who come one by one add to the size, when a few of them happen to come close together.
	chanceClump = 2
)

// clumpRecord keeps the largest clumps in which rare features of one class have come and gone.
// Where visitors repeat a word of their own, such as a product's name, every new shape comes as a clump.
// Its layout is part of the stored format.
type clumpRecord [2 * clumpOccasions]clump

type clump struct {
	Key     uint64
	Quantum int64
	Size    float32
}

// note takes the size of a feature's clumps. A feature has one entry at most, and so has a pair of quanta.
func (r *clumpRecord) note(key uint64, size float32, quantum int64) {
	least := &r[0]
	for i := range r {
		c := &r[i]
		if c.Key == key || c.Quantum/2 == quantum/2 {
			least = c
			break
		}
		if c.sizeAt(quantum) < least.sizeAt(quantum) {
			least = c
		}
	}
	if size > least.sizeAt(quantum) {
		*least = clump{key, quantum, size}
	}
}

func (c *clump) sizeAt(quantum int64) float32 {
	if quantum-c.Quantum > clumpQuanta {
		return 0
	}
	return c.Size
}

// usual returns the size of clump to expect of a feature with no history: what the largest reach beyond chance, and at least 1.
func (r *clumpRecord) usual(quantum int64) float32 {
	var sizes [len(r)]float32
	for i := range r {
		sizes[i] = r[i].sizeAt(quantum)
	}
	slices.Sort(sizes[:])
	return max(1, sizes[len(sizes)-clumpOccasions]-chanceClump)
}

// classes tells terms from shapes, and trouble from routine.
const classes = 4

func (f *Feature) class() (class int) {
	if f.Trouble {
		class += 2
	}
	if f.Shape {
		class++
	}
	return class
}

// noteClumps notes a rare feature that has just fallen idle, or whose burst has turned out to be a blip.
func (t *Table) noteClumps(f *Feature) {
	switch {
	case f.Learned > rareUsers:
	case !f.listed && f.Learned >= 1:
		t.Clumps[f.class()].note(f.Key, f.Clumps/f.Learned, t.Quantum)
	case f.Bursting && t.Quantum-f.Hot == Lag/2 && f.Hot-f.Since < 2 && f.Recent() <= blipUsers:
		t.Clumps[f.class()].note(f.Key, float32(f.Recent()), t.Quantum)
	}
}

// clumpOf returns the size of the clumps in which a feature's users come: its own, as far as its history tells.
func (t *Table) clumpOf(f *Feature) float64 {
	usual := t.usualClump[f.class()]
	weight := usual * usual // the users that it takes to know better: a few clumps
	return float64(max(1, (f.Clumps+usual*weight)/(f.Learned+weight)))
}
