package syndrome

import (
	"math/bits"

	"github.com/privamp/privamp/internal/engine/ldpc"
)

// An order deals a group's bits out to its frames, so that errors in bursts or with a period look independent.
//
// The group is 32 lanes of equal length, and a lane has a cell for each column, with one bit for each frame. A
// column takes one cell of each lane. The lanes are shifted against each other, or a period would fill whole columns.
type order struct {
	columns []uint32 // the column at each place
	turns   []uint16 // how far a cell's bits are turned among the frames, and a place's lanes in its column
	shifts  [ldpc.Lanes]int
}

func newOrder(columns int, random *ldpc.Random) order {
	o := order{columns: make([]uint32, columns), turns: make([]uint16, columns)}
	for i := range columns {
		other := random.Below(i + 1)
		o.columns[i] = o.columns[other]
		o.columns[other] = uint32(i)
		o.turns[i] = uint16(random.Below(1 << 16))
	}
	for lane := range o.shifts {
		o.shifts[lane] = random.Below(columns)
	}
	return o
}

// rotation returns the bit of a place's column that lane 0 goes to.
func (o *order) rotation(place int) int { return int(o.turns[place] >> 11) }

// A deal is the order for a group of so many frames.
type deal struct {
	*order
	frames   int
	laneBits int
	residues []uint8 // the turns modulo frames
}

func (o *order) deal(frames int) *deal {
	d := &deal{order: o, frames: frames, laneBits: len(o.turns) * frames, residues: make([]uint8, len(o.turns))}
	for i, turn := range o.turns {
		d.residues[i] = uint8(uint32(turn) % uint32(frames))
	}
	return d
}

// A frame is one of a group's.
type frame struct {
	*deal
	index int
}

// bit returns the bit of the group that a place takes from a lane. Both the place and the cell turn it, so that
// neither a column nor a cell's counterparts in the other lanes favour one frame.
func (f frame) bit(place, lane int) uint {
	cell := wrap(place+f.shifts[lane], len(f.residues))
	turned := wrap(wrap(f.index+int(f.residues[place]), f.frames)+int(f.residues[cell]), f.frames)
	return uint(lane*f.laneBits + cell*f.frames + turned)
}

// wrap returns i modulo n, for i below 2n.
func wrap(i, n int) int { return int(min(uint(i), uint(i-n))) }

// scatter sets the group's bits for those that are set in the columns, and returns their number. Nearly each lies
// in a cache line of its own, which another thread wrote last. So they are set in batches, whose misses overlap.
func (f frame) scatter(group []byte, columns []uint32) (count int) {
	var room [1024]uint32
	defer clear(room[:])
	batch := room[:0]
	for place, column := range f.columns {
		for word := bits.RotateLeft32(columns[column], -f.rotation(place)); word != 0; word &= word - 1 {
			batch = append(batch, uint32(f.bit(place, bits.TrailingZeros32(word))))
		}
		if len(batch) > len(room)-ldpc.Lanes || place == len(f.columns)-1 {
			for _, bit := range batch {
				group[bit/8] |= 0x80 >> (bit % 8)
			}
			count, batch = count+len(batch), room[:0]
		}
	}
	return count
}

// padding sets the bits of the columns that lie past so many bits of the group.
func (f frame) padding(columns []uint32, keyBits int) {
	for place, column := range f.columns {
		var word uint32
		for lane := keyBits / f.laneBits; lane < ldpc.Lanes; lane++ {
			if f.bit(place, lane) >= uint(keyBits) {
				word |= 1 << lane
			}
		}
		columns[column] = bits.RotateLeft32(word, f.rotation(place))
	}
}
