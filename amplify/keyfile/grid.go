package keyfile

import (
	"github.com/privamp/privamp/internal/sniff"

	"github.com/privamp/privamp/amplify/internal/scan"
)

// gridSamples is how many measured values are compared with each other.
const gridSamples = 1024

// A grid holds the first levels of measured values, to tell whether the step is finer than the instrument's.
type grid struct{ levels []uint64 }

func (g *grid) add(level uint64) {
	if g.levels == nil {
		g.levels = make([]uint64, 0, gridSamples) // so that it never moves, and leaves no copies
	}
	g.levels = append(g.levels, level)
}

// isCoarse reports whether many levels come again, while no two are neighbours.
//
// With the right step, noise is about twice as likely to fall beside an earlier level as on it. So minRepeats repeats
// without a neighbour have a probability near 3^-32, or 2^-50. A clipped signal repeats its two limits, so more levels
// than those must repeat.
func (g *grid) isCoarse() bool {
	const minRepeats, limits = 32, 2
	var neighbours, repeats, repeatedLevels uint
	for i, level := range g.levels {
		var equals uint
		for _, earlier := range g.levels[:i] {
			equals += sniff.IsZero(level - earlier)
			neighbours |= sniff.IsZero((level - earlier + 1) &^ 2) // the difference is -1 or 1
		}
		repeats += 1 - sniff.IsZero(uint64(equals))
		repeatedLevels += sniff.IsZero(uint64(equals ^ 1))
	}
	return scan.IsBelow(minRepeats-1, int64(repeats))&scan.IsBelow(limits, int64(repeatedLevels))&^neighbours == 1
}

func (g *grid) clear() {
	clear(g.levels)
	g.levels = nil
}
