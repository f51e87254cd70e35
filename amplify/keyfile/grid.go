package keyfile

import (
	"github.com/privamp/privamp/internal/sniff"

	"github.com/privamp/privamp/amplify/internal/scan"
)

// gridSamples is how many measured values are compared with each other.
const gridSamples = 1024

// A grid follows the first levels of measured values, to tell whether the step is finer than the instrument's.
type grid struct {
	levels     []uint64
	repeats    uint // of levels between the lowest and the highest, since a clipped signal repeats those two
	neighbours uint // 1 once two levels are one step apart
}

func (g *grid) add(level uint64) {
	if g.levels == nil {
		g.levels = make([]uint64, 0, gridSamples) // so that it never moves, and leaves no copies
	}
	var equal, lower, higher uint
	for _, earlier := range g.levels {
		equal |= sniff.IsZero(level - earlier)
		lower |= scan.IsBelow(int64(earlier), int64(level))
		higher |= scan.IsBelow(int64(level), int64(earlier))
		g.neighbours |= sniff.IsZero((level - earlier + 1) &^ 2) // the difference is -1 or 1
	}
	g.repeats += equal & lower & higher
	g.levels = append(g.levels, level)
}

// isCoarse reports whether many levels have come again, while no two are neighbours.
//
// With the right step, noise is about twice as likely to fall beside an earlier level as on it. So minRepeats repeats
// before the first neighbour have a probability near 3^-32, or 2^-50.
func (g *grid) isCoarse() bool {
	const minRepeats = 32
	return scan.IsBelow(minRepeats-1, int64(g.repeats))&^g.neighbours == 1
}

func (g *grid) clear() {
	clear(g.levels)
	*g = grid{}
}
