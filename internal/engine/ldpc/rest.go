package ldpc

import (
	"math"
	"math/bits"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// Columns of high degree have most of the edges, and are certain long before the others. So a column whose bits are
// all settled rests: its guess moves into the syndrome, and sweeps skip its edges. Its beliefs and its messages stay
// as they were. If a sweep then fails to lower the unmet checks, some guess may be wrong, so every column wakes for
// good, and goes on from where it stopped.

// These gave the least time for frames of about 2^20 bits, at rates from 0.5% to 5%.
const (
	settledLead = 12 * kernel.BeliefUnit // how much more certain a settled bit is than it was at first
	restShare   = 3                      // columns go to rest once they have more than 1 in so many of the edges
)

// sampleStride is the distance between the columns from which that share is estimated.
const sampleStride = 32

// A rest is a decoder's record of the columns that rest.
type rest struct {
	awake     *kernel.Subgraph
	isAwake   []uint8  // 1 or 0 for each column
	syndrome  []uint32 // of the guesses of the resting columns
	remaining []uint32 // the syndrome that this leaves for the others
	settled   int16    // the certainty from which a bit is settled, or 0 if no column may rest
	unmet     int      // in the last sweep
}

func (s *Schedule) newRest() rest {
	return rest{
		awake: s.graph.NewSubgraph(), isAwake: make([]uint8, s.Columns),
		syndrome: make([]uint32, s.Rows), remaining: make([]uint32, s.Rows),
	}
}

func (r *rest) clear() {
	r.awake.Clear()
	clear(r.isAwake)
	clear(r.syndrome)
	clear(r.remaining)
}

func (d *Decoder) startResting(prior int16) {
	d.rest.wake()
	d.rest.settled, d.rest.unmet = prior+settledLead, math.MaxInt
}

func (r *rest) wake() {
	r.awake.Fill()
	for column := range r.isAwake {
		r.isAwake[column] = 1
	}
	clear(r.syndrome)
}

// IsResting reports whether the next sweep skips any column. Until none is skipped, the decoder has not done its best.
func (d *Decoder) IsResting() bool { return d.rest.awake.Edges() < len(d.edges) }

func (d *Decoder) wakeUnlessFewer(unmet int) {
	if unmet >= d.rest.unmet && d.IsResting() {
		d.rest.wake()
		d.rest.settled = 0
	}
	d.rest.unmet = unmet
}

func (d *Decoder) isWorthResting() bool {
	edges := 0
	for column := 0; column < d.Columns && d.rest.settled > 0; column += sampleStride {
		if d.guess(column, column+1); d.mayRest(column) {
			edges += sampleStride * len(d.edgesOf(column))
		}
	}
	return restShare*edges > d.rest.awake.Edges()
}

// mayRest reports whether a column is awake, and has no bit in doubt.
func (d *Decoder) mayRest(column int) bool {
	return d.guesses[column][1]|uint32(d.rest.isAwake[column]^1) == 0
}

func (d *Decoder) restSettledColumns() {
	d.guess(0, d.Columns)
	for column := range d.Columns {
		if !d.mayRest(column) {
			continue
		}
		d.rest.isAwake[column] = 0
		if errors := d.errorsIn(column); errors != 0 {
			for _, e := range d.edgesOf(column) {
				d.rest.syndrome[e.row] ^= bits.RotateLeft32(errors, -int(e.shift))
			}
		}
	}
	d.rest.awake.Keep(d.rest.isAwake)
}
