package ldpc

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/memory"
)

// A Decoder finds errors by layered belief propagation. It sees only their syndrome, so its time and addresses
// depend on the errors alone.
type Decoder struct {
	*Schedule
	tier              kernel.Tier
	beliefs, messages []int16
	guesses           []kernel.Guess
	rest              rest
}

// DecoderBytes returns the memory of a Decoder.
func DecoderBytes(columns, edges int) int64 {
	return (2*Lanes+17)*int64(columns) + (2*Lanes+8)*int64(edges)
}

// NewDecoder returns one for a thread.
func (s *Schedule) NewDecoder(tier kernel.Tier) *Decoder {
	allocate := func(n int) []int16 { return unsafe.Slice((*int16)(unsafe.Pointer(&memory.Words(n / 4)[0])), n) }
	return &Decoder{
		Schedule: s, tier: tier, beliefs: allocate(Lanes * s.Columns), messages: allocate(Lanes * len(s.edges)),
		guesses: make([]kernel.Guess, s.Columns), rest: s.newRest(),
	}
}

// Use changes to another code of the same [Ladder]. The decoder must then be started again.
func (d *Decoder) Use(s *Schedule) {
	if s != d.Schedule {
		d.rest.clear()
		d.Schedule, d.rest = s, s.newRest()
	}
}

func (d *Decoder) column(i int) *[Lanes]int16 { return (*[Lanes]int16)(d.beliefs[Lanes*i:]) }

// Start believes that each bit is wrong at this rate, except for those that are set in known.
func (d *Decoder) Start(errorRate float64, known []uint32) {
	// This is the kernel's own logarithm, which is straight between powers of two.
	odds := float32(errorRate / (1 - errorRate))
	belief := int16(127*kernel.BeliefUnit - math.Float32bits(odds)>>16)
	prior := [Lanes]int16(slices.Repeat([]int16{belief}, Lanes))
	for column := range d.Columns {
		*d.column(column) = prior
	}
	for column, mask := range known {
		for mask = bits.RotateLeft32(mask, -int(d.turns[column])); mask != 0; mask &= mask - 1 {
			d.column(column)[bits.TrailingZeros32(mask)] = math.MaxInt16
		}
	}
	clear(d.messages)
	d.startResting(belief)
}

// Sweep updates the beliefs once, and returns how many checks it found unmet on its way.
func (d *Decoder) Sweep(syndrome []uint32) int {
	r := &d.rest
	if d.isWorthResting() {
		d.restSettledColumns()
	}
	for row, word := range syndrome {
		r.remaining[row] = word ^ r.syndrome[row]
	}
	unmet := d.tier.UpdateChecks(r.awake, d.beliefs, d.messages, r.remaining)
	d.wakeUnlessFewer(unmet)
	return unmet
}

// guess brings the guesses of a range of columns up to date.
func (d *Decoder) guess(from, to int) {
	d.tier.Guess(d.guesses[from:to], d.beliefs[Lanes*from:Lanes*to], d.rest.settled)
}

func (d *Decoder) errorsIn(column int) uint32 {
	return bits.RotateLeft32(d.guesses[column][0], int(d.turns[column]))
}

// Errors sets the bits of each column that are now believed to be wrong.
func (d *Decoder) Errors(columns []uint32) {
	d.guess(0, d.Columns)
	for column := range columns {
		columns[column] = d.errorsIn(column)
	}
}

// Clear zeroes all that depends on the errors.
func (d *Decoder) Clear() {
	clear(d.beliefs)
	clear(d.messages)
	clear(d.guesses)
	d.rest.clear()
}
