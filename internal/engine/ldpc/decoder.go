package ldpc

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/memory"
)

// A Schedule is a code's edges in the order of decoding. It may be shared among decoders.
type Schedule struct {
	*Code
	graph *kernel.Graph
	turns []uint8 // how far each column's beliefs stand turned between sweeps: its shift in its last row
}

// Schedule returns the code's.
func (c *Code) Schedule() *Schedule {
	degrees, starts := make([]uint32, c.Rows), make([]int, c.Rows+1)
	for _, e := range c.edges {
		degrees[e.row]++
	}
	for row, degree := range degrees {
		starts[row+1] = starts[row] + int(degree)
	}
	byRow := make([]edge, len(c.edges))
	for _, e := range c.edges {
		byRow[starts[e.row]] = e
		starts[e.row]++
	}

	turns, edges := make([]uint8, c.Columns), make([]uint32, len(byRow))
	for _, e := range byRow {
		turns[e.column] = e.shift
	}
	for i, e := range byRow {
		edges[i] = 2*Lanes*e.column + uint32((e.shift-turns[e.column])%Lanes)
		turns[e.column] = e.shift
	}
	return &Schedule{c, kernel.NewGraph(c.Columns, degrees, edges), turns}
}

// A Decoder finds errors by layered belief propagation. It sees only their syndrome, so its time and addresses
// depend on the errors alone.
type Decoder struct {
	*Schedule
	tier              kernel.Tier
	beliefs, messages []int16
}

// DecoderBytes returns the memory of a Decoder.
func DecoderBytes(columns, edges int) int64 { return 2 * Lanes * (2*int64(columns) + int64(edges)) }

// NewDecoder returns one for a thread.
func (s *Schedule) NewDecoder(tier kernel.Tier) *Decoder {
	allocate := func(n int) []int16 { return unsafe.Slice((*int16)(unsafe.Pointer(&memory.Words(n / 4)[0])), n) }
	return &Decoder{s, tier, allocate(2 * Lanes * s.Columns), allocate(Lanes * len(s.edges))}
}

// Start believes that each bit is wrong at this rate, except for those that are set in known.
func (d *Decoder) Start(errorRate float64, known []uint32) {
	// This is the kernel's own logarithm, which is straight between powers of two.
	odds := float32(errorRate / (1 - errorRate))
	belief := int16(127*kernel.BeliefUnit - math.Float32bits(odds)>>16)
	column := slices.Repeat([]int16{belief}, 2*Lanes)
	for beliefs := range slices.Chunk(d.beliefs, len(column)) {
		copy(beliefs, column)
	}
	for column, mask := range known {
		for mask = bits.RotateLeft32(mask, -int(d.turns[column])); mask != 0; mask &= mask - 1 {
			at := 2*Lanes*column + bits.TrailingZeros32(mask)
			d.beliefs[at], d.beliefs[at+Lanes] = math.MaxInt16, math.MaxInt16
		}
	}
	clear(d.messages)
}

// Sweep updates the beliefs once, and returns how many checks it found unmet on its way.
func (d *Decoder) Sweep(syndrome []uint32) int {
	return d.tier.UpdateChecks(d.graph, d.beliefs, d.messages, syndrome)
}

// Errors sets the bits of each column that are now believed to be wrong.
func (d *Decoder) Errors(columns []uint32) {
	for column := range columns {
		var word uint32
		for i, belief := range (*[Lanes]int16)(d.beliefs[2*Lanes*column:]) {
			word |= uint32(uint16(belief)>>15) << i
		}
		columns[column] = bits.RotateLeft32(word, int(d.turns[column]))
	}
}

// Clear zeroes all that depends on the errors.
func (d *Decoder) Clear() {
	clear(d.beliefs)
	clear(d.messages)
}
